//! The input of a format's writer, and the checks and padding that writers share.

use hexdrop_core::address::{Address, AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, RemedyAction};
use hexdrop_core::image::{Image, NamedImage};
use hexdrop_core::limits::{MAX_IMPLICIT_PADDING, check_size};
use hexdrop_core::number::{self, count};
use hexdrop_core::options::Options;
use hexdrop_core::suggested_step::SuggestedStep;

use super::options::{FILL, RANGE, RECORD_BYTES};
use super::output::Output;

/// The error for too much padding suggests smaller ranges. A suggested range includes gaps up to this size.
const MAX_GAP_IN_RANGE: u64 = 1 << 20;
const MAX_SUGGESTED_RANGES: usize = 4;

/// The image and options that a format's writer receives.
pub struct WriteContext<'a> {
    /// The format's name, for messages.
    pub name: &'static str,
    pub image: &'a Image,
    /// All input files, for a format that keeps them separate. `image` is then the image of the first file.
    pub files: &'a [NamedImage<'a>],
    pub options: Options,
    /// The start address, after the user's `start` option has been applied.
    pub start: Option<Address>,
}

impl WriteContext<'_> {
    pub fn fill(&self) -> u8 {
        self.options.get(&FILL)
    }

    pub fn record_bytes(&self) -> usize {
        self.options.get(&RECORD_BYTES) as usize
    }

    /// Returns an error with suggested steps if there is data at or after `end`. `what` is the subject of the message:
    /// the format or field that has this limit.
    pub fn check_address_limit(&self, what: &str, end: u64) -> Result<(), Diagnostic> {
        let extent = self.image.extent();
        let Some(first) = self.image.within(&(end..u64::MAX)).next() else { return Ok(()) };
        let (last, beyond) = (hex_address(end - 1), inclusive_range_text(&(first.address.get()..extent.end)));
        let mut error = Diagnostic::error(
            Code::AddressRange,
            format!("{what} allows addresses up to {last}, but there is data in {beyond}."),
        );
        // If some data is already below the limit, moving the image only helps if all of it then fits.
        if extent.end - extent.start <= end || extent.start >= end {
            let step = SuggestedStep::Move { from: extent.start, to: 0 };
            error = error.with_step_remedy("Move down to 0", step);
        }
        if extent.start < end {
            error = error.with_step_remedy("Keep only what fits", SuggestedStep::Crop(0..end));
        }

        Err(error)
    }

    /// Returns the ranges of data that begin or end inside a word of `size` bytes.
    pub fn unaligned_ranges(&self, size: u64) -> impl Iterator<Item = AddressRange> {
        let is_split =
            move |range: &AddressRange| !range.start.is_multiple_of(size) || !range.end.is_multiple_of(size);
        self.image.segments().take_while(move |_| size > 1).map(|segment| segment.range()).filter(is_split)
    }

    /// Returns an error if any range of data begins or ends inside a word of `size` bytes.
    pub fn check_whole_words(&self, size: u64) -> Result<(), Diagnostic> {
        let mut split = self.unaligned_ranges(size);
        let Some(range) = split.next() else { return Ok(()) };
        let message =
            format!("The data at {} is not whole words of {size} bytes.", inclusive_range_text(&range));
        let step = match split.next() {
            Some(_) if size.is_power_of_two() => SuggestedStep::Align(size),
            _ => SuggestedStep::Fill {
                range: range.start / size * size..range.end.next_multiple_of(size),
                value: 0xFF,
            },
        };
        Err(Diagnostic::error(Code::Alignment, message).with_step_remedy("Fill up with FF", step))
    }

    /// The byte order in which the input's words were read, if they have `size` bytes.
    pub fn input_word_order(&self, size: usize) -> Option<ByteOrder> {
        self.image.meta.word_layout().filter(|&(input_size, _)| input_size == size).map(|(_, order)| order)
    }

    /// Returns a warning if writing words of `size` bytes in this `order` changes the values of the input's words.
    pub fn check_word_order(&self, size: usize, order: ByteOrder) -> Option<Diagnostic> {
        let input = self.input_word_order(size).filter(|&input| input != order)?;
        let message = format!(
            "The words are read as {}-endian but written as {}-endian, so the bytes of each value are reversed.",
            input.word(),
            order.word()
        );
        Some(Diagnostic::warning(Code::Doubtful, message))
    }

    /// Warns if the input's words are regrouped into words of another `size`.
    pub fn check_word_size(&self, size: usize, output: &mut Output) {
        if let Some((input, _)) =
            self.image.meta.word_layout().filter(|&(input, _)| input != size && size > 1)
        {
            let message = format!("The input has words of {input} bytes, but the output's have {size}.");
            output.report(Diagnostic::warning(Code::NotCarried, message));
        }
    }

    /// Warns if the values of the input's words change, in a format that fixes its words' `size` and `order`.
    pub fn check_fixed_words(&self, size: usize, order: ByteOrder, output: &mut Output) {
        self.check_word_size(size, output);
        let Some(warning) = self.check_word_order(size, order) else { return };
        let can_swap = [2, 4, 8, 16].contains(&size);
        output.report(if can_swap {
            warning.with_step_remedy("Keep their values", SuggestedStep::Swap(size))
        } else {
            warning
        });
    }

    /// The size in bytes of the memory that the input describes, if it states a depth.
    pub fn declared_size(&self) -> Option<u64> {
        let meta = &self.image.meta;
        meta.depth?.checked_mul(meta.word_bits?.div_ceil(8).into())
    }

    /// Returns the start address if it is below `end`, and records that the output includes it.
    pub fn start_to_write(&self, end: u64, output: &mut Output) -> Option<u64> {
        let start = self.start.map(Address::get).filter(|&start| start < end);
        output.info.has_start = start.is_some();
        start
    }

    /// Like [`Self::start_to_write`], for a format in which the value `none` means "no start address". Returns `none`
    /// if there is no start address to write.
    pub fn start_or(&self, none: u64, end: u64, output: &mut Output) -> u64 {
        let start = self.start_to_write(end, output).unwrap_or(none);
        output.info.has_start &= start != none;
        start
    }

    /// Returns the start address to write in a comment, and warns that it is only a comment.
    pub fn start_for_comment(&self, output: &mut Output) -> Option<Address> {
        let start = self.start?;
        output.info.has_start = true;
        let message = format!("The start address, {start}, is only in a comment.");
        output.report(Diagnostic::warning(Code::NotCarried, message));
        Some(start)
    }

    /// Returns the header if it has at most `max_length` bytes, and records that the output includes it.
    pub fn header_to_write(&self, max_length: usize, output: &mut Output) -> Option<&[u8]> {
        let header = self.image.meta.header.as_deref().filter(|header| header.len() <= max_length);
        output.info.has_header = header.is_some();
        header
    }

    /// Returns an error if the image has no data. For formats that cannot be empty.
    pub fn check_not_empty(&self) -> Result<(), Diagnostic> {
        match self.image.size() {
            0 => Err(Diagnostic::error(
                Code::NoData,
                format!("There is no data, and {} cannot be empty.", self.name),
            )),
            _ => Ok(()),
        }
    }

    /// Returns the range to write, in whole words, for an output without addresses. Reports any padding that is added
    /// and any data that is omitted.
    pub fn contiguous_range(&self, word: u64, output: &mut Output) -> Result<AddressRange, Diagnostic> {
        let requested = self.options.get(&RANGE);
        let range = requested.clone().unwrap_or(self.image.extent());
        let range = range.start / word * word..range.end.next_multiple_of(word);
        let data_size = self.image.size_within(&range);
        let padding = range.end - range.start - data_size;
        let fits = check_size("The output", range.end - range.start);
        if requested.is_none() && padding > MAX_IMPLICIT_PADDING {
            return Err(self.padding_error(&range, padding, fits.is_ok()));
        }
        fits?;
        self.warn_of_data_outside(&range, output);
        if range.start > 0 {
            let first = hex_address(range.start);
            output.note(
                Code::NotCarried,
                format!("The file has no addresses. Its first byte belongs at {first}."),
            );
        }
        self.note_padding(padding, "to fill the gaps", output);
        Ok(range)
    }

    pub fn warn_of_data_outside(&self, range: &AddressRange, output: &mut Output) {
        if let outside @ 1.. = self.image.size() - self.image.size_within(range) {
            let message = format!(
                "The range {} leaves out {} of data.",
                inclusive_range_text(range),
                count(outside, "byte")
            );
            output.report(Diagnostic::warning(Code::NotCarried, message));
        }
    }

    fn padding_error(&self, range: &AddressRange, padding: u64, fits: bool) -> Diagnostic {
        let (padding, data) = (count(padding, "byte"), count(self.image.size(), "byte"));
        let message = format!(
            "The output would be {padding} of padding around {data} of data. Over 16 MiB of padding needs an explicit range."
        );
        // The ranges that are left when only the wide gaps are cut out.
        let mut groups: Vec<AddressRange> = Vec::new();
        for segment in self.image.segments() {
            match groups.last_mut() {
                Some(last) if segment.address.get() - last.end <= MAX_GAP_IN_RANGE => {
                    last.end = segment.range().end
                }
                _ => groups.push(segment.range()),
            }
        }
        let mut error = Diagnostic::error(Code::Padding, message);
        for group in groups.iter().take(MAX_SUGGESTED_RANGES).filter(|&group| group != range) {
            error = error.with_remedy(
                &format!("Only {}", inclusive_range_text(group)),
                RANGE.set_to(Some(group.clone())),
            );
        }

        if fits { error.with_remedy("Write it all", RANGE.set_to(Some(range.clone()))) } else { error }
    }

    /// Returns the ranges that cover the data with whole blocks, and reports the padding that this needs.
    pub fn padded_blocks(
        &self,
        block: u64,
        why: &str,
        output: &mut Output,
    ) -> Result<Vec<AddressRange>, Diagnostic> {
        let ranges = self.image.blocks(block);
        let size = ranges.iter().map(|range| range.end - range.start).sum();
        check_size("The padded data", size)?;
        self.note_padding(size - self.image.size(), why, output);
        Ok(ranges)
    }

    /// Like [`Self::padded_blocks`] with words as blocks, for a format that can be written with or without addresses.
    /// Use it when writing addresses. The range option only applies without addresses, so the error for that option
    /// suggests `unaddressed`, the action that turns addresses off.
    pub fn addressed_words(
        &self,
        word: u64,
        unaddressed: RemedyAction,
        output: &mut Output,
    ) -> Result<Vec<AddressRange>, Diagnostic> {
        if self.options.is_given(&RANGE) {
            let error =
                Diagnostic::usage("An address range is only for a file without addresses.".to_owned());
            return Err(error.with_remedy("Write no addresses", unaddressed));
        }
        self.padded_blocks(word, "to complete the words", output)
    }

    pub fn note_padding(&self, padding: u64, why: &str, output: &mut Output) {
        if padding > 0 {
            let (padding, fill) = (count(padding, "byte"), number::hex(self.fill().into(), 2));
            output.note(Code::Padding, format!("Adds {padding} of {fill} {why}."));
        }
    }

    /// Calls `on_row` with the address and bytes of each row of `length` bytes in `range`. Gaps get the fill byte.
    pub fn rows(&self, range: &AddressRange, length: usize, on_row: &mut dyn FnMut(u64, &[u8])) {
        let (mut row, mut address) = (Vec::with_capacity(length), range.start);
        self.image.for_each_filled_chunk(range, self.fill(), &mut |mut bytes| {
            while !bytes.is_empty() {
                if row.is_empty()
                    && let Some((whole, rest)) = bytes.split_at_checked(length)
                {
                    on_row(address, whole);
                    (address, bytes) = (address + length as u64, rest);
                    continue;
                }
                let (part, rest) = bytes.split_at(bytes.len().min(length - row.len()));
                row.extend_from_slice(part);
                if row.len() == length || address + row.len() as u64 == range.end {
                    on_row(address, &row);
                    address += row.len() as u64;
                    row.clear();
                }
                bytes = rest;
            }
        });
    }
}
