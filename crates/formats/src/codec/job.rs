//! What a writer is given, with the checks and the padding that writers share.

use hexdrop_core::address::{Address, Addresses, hex_address, range_text, span_text};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Action, Diagnostic};
use hexdrop_core::image::{Image, Named};
use hexdrop_core::limits::{UNASKED_PADDING, check_size};
use hexdrop_core::number::{self, count};
use hexdrop_core::options::Options;

use super::options::{FILL, RANGE, RECORD_BYTES};
use super::output::Output;

/// When padding is refused, ranges are offered in its place, which keep gaps up to this size.
const WIDEST_KEPT_GAP: u64 = 1 << 20;
const MOST_OFFERED_RANGES: usize = 4;

/// What a writer is to write.
pub struct Job<'a> {
    /// The format's name, for messages.
    pub name: &'static str,
    pub image: &'a Image,
    /// For a format that keeps several files apart, each of them. The first one's is `image`.
    pub files: &'a [Named<'a>],
    pub options: Options,
    /// The start address, after the user's option.
    pub start: Option<Address>,
}

impl Job<'_> {
    pub fn fill(&self) -> u8 {
        self.options.get(&FILL)
    }

    pub fn record_bytes(&self) -> usize {
        self.options.get(&RECORD_BYTES) as usize
    }

    /// Refuses data at or past `end`, with the steps that would help. `what` names the form that is too narrow.
    pub fn check_reach(&self, what: &str, end: u64) -> Result<(), Diagnostic> {
        let extent = self.image.extent();
        let Some(first) = self.image.within(&(end..u64::MAX)).next() else { return Ok(()) };
        let (last, beyond) = (hex_address(end - 1), span_text(&(first.address.get()..extent.end)));
        let mut refusal = Diagnostic::error(
            Code::AddressRange,
            format!("{what} reaches {last}, but there is data in {beyond}."),
        );
        // If some of the data is within reach, moving it is no help unless all then fits.
        if extent.end - extent.start <= end || extent.start >= end {
            refusal =
                refusal.with_step_remedy("Move down to 0", format!("offset -{}", hex_address(extent.start)));
        }
        if extent.start < end {
            refusal =
                refusal.with_step_remedy("Keep only what fits", format!("crop {}", range_text(&(0..end))));
        }

        Err(refusal)
    }

    /// The ranges of data that begin or end inside a word of `size` bytes.
    pub fn split_words(&self, size: u64) -> impl Iterator<Item = Addresses> {
        let is_split =
            move |range: &Addresses| !range.start.is_multiple_of(size) || !range.end.is_multiple_of(size);
        self.image.segments().take_while(move |_| size > 1).map(|segment| segment.range()).filter(is_split)
    }

    /// Refuses such data.
    pub fn check_whole_words(&self, size: u64) -> Result<(), Diagnostic> {
        let mut split = self.split_words(size);
        let Some(range) = split.next() else { return Ok(()) };
        let message = format!("The data at {} is not whole words of {size} bytes.", span_text(&range));
        let step = match split.next() {
            Some(_) if size.is_power_of_two() => format!("align {size} 0xFF"),
            _ => format!(
                "fill {} 0xFF",
                range_text(&(range.start / size * size..range.end.next_multiple_of(size)))
            ),
        };
        Err(Diagnostic::error(Code::Alignment, message).with_step_remedy("Fill up with FF", step))
    }

    /// The byte order in which the input's words were read, if they have `size` bytes.
    pub fn input_word_order(&self, size: usize) -> Option<ByteOrder> {
        self.image.meta.words().filter(|&(own, _)| own == size).map(|(_, order)| order)
    }

    /// A warning if words of `size` bytes in this `order` have other values than the input's words.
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
        if let Some((input, _)) = self.image.meta.words().filter(|&(input, _)| input != size && size > 1) {
            let message = format!("The input has words of {input} bytes, but the output's have {size}.");
            output.say(Diagnostic::warning(Code::NotCarried, message));
        }
    }

    /// Warns if the values of the input's words change, in a format that fixes its words' `size` and `order`.
    pub fn check_fixed_words(&self, size: usize, order: ByteOrder, output: &mut Output) {
        self.check_word_size(size, output);
        let Some(warning) = self.check_word_order(size, order) else { return };
        let can_swap = [2, 4, 8, 16].contains(&size);
        output.say(if can_swap {
            warning.with_step_remedy("Keep their values", format!("swap {size}"))
        } else {
            warning
        });
    }

    /// The size in bytes of the memory that the input describes, if it states a depth.
    pub fn declared_size(&self) -> Option<u64> {
        let meta = &self.image.meta;
        meta.depth?.checked_mul(meta.word_bits?.div_ceil(8).into())
    }

    /// The start address, if it lies below `end`. The output is then taken to carry it.
    pub fn carried_start(&self, end: u64, output: &mut Output) -> Option<u64> {
        let start = self.start.map(Address::get).filter(|&start| start < end);
        output.remarks.carries_start = start.is_some();
        start
    }

    /// The same for a format in which `none` stands for no start address, and so is given in place of one.
    pub fn start_or(&self, none: u64, end: u64, output: &mut Output) -> u64 {
        let start = self.carried_start(end, output).unwrap_or(none);
        output.remarks.carries_start &= start != none;
        start
    }

    /// The start address for a comment, with a warning that nothing will act on it there.
    pub fn commented_start(&self, output: &mut Output) -> Option<Address> {
        let start = self.start?;
        output.remarks.carries_start = true;
        let message = format!("The start address, {start}, is only in a comment.");
        output.say(Diagnostic::warning(Code::NotCarried, message));
        Some(start)
    }

    /// The header, if it has at most `longest` bytes. The output is then taken to carry it.
    pub fn carried_header(&self, longest: usize, output: &mut Output) -> Option<&[u8]> {
        let header = self.image.meta.header.as_deref().filter(|header| header.len() <= longest);
        output.remarks.carries_header = header.is_some();
        header
    }

    /// Refuses an image without data, for a format that cannot be empty.
    pub fn check_not_empty(&self) -> Result<(), Diagnostic> {
        match self.image.size() {
            0 => Err(Diagnostic::error(
                Code::NoData,
                format!("There is no data, and {} needs some.", self.name),
            )),
            _ => Ok(()),
        }
    }

    /// The range of an output without addresses, in whole words, with notes on what that adds and drops.
    pub fn dense_range(&self, word: u64, output: &mut Output) -> Result<Addresses, Diagnostic> {
        let asked = self.options.get(&RANGE);
        let range = asked.clone().unwrap_or(self.image.extent());
        let range = range.start / word * word..range.end.next_multiple_of(word);
        let held = self.image.size_within(&range);
        let padding = range.end - range.start - held;
        let fits = check_size("The output", range.end - range.start);
        if asked.is_none() && padding > UNASKED_PADDING {
            return Err(self.refuse_padding(&range, padding, fits.is_ok()));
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

    pub fn warn_of_data_outside(&self, range: &Addresses, output: &mut Output) {
        if let outside @ 1.. = self.image.size() - self.image.size_within(range) {
            let message =
                format!("The range {} leaves out {} of data.", span_text(range), count(outside, "byte"));
            output.say(Diagnostic::warning(Code::NotCarried, message));
        }
    }

    fn refuse_padding(&self, range: &Addresses, padding: u64, fits: bool) -> Diagnostic {
        let (padding, data) = (count(padding, "byte"), count(self.image.size(), "byte"));
        let message = format!(
            "The output would be {padding} of padding around {data} of data. Over 16 MiB of padding is not written unasked."
        );
        // The ranges that are left when only the wide gaps are cut out.
        let mut groups: Vec<Addresses> = Vec::new();
        for segment in self.image.segments() {
            match groups.last_mut() {
                Some(last) if segment.address.get() - last.end <= WIDEST_KEPT_GAP => {
                    last.end = segment.range().end
                }
                _ => groups.push(segment.range()),
            }
        }
        let mut refusal = Diagnostic::error(Code::Padding, message);
        for group in groups.iter().take(MOST_OFFERED_RANGES).filter(|&group| group != range) {
            refusal =
                refusal.with_remedy(&format!("Only {}", span_text(group)), RANGE.set_to(Some(group.clone())));
        }

        if fits { refusal.with_remedy("Write it all", RANGE.set_to(Some(range.clone()))) } else { refusal }
    }

    /// The ranges that cover the data with whole blocks, with a note on the padding that this takes.
    pub fn padded_blocks(
        &self,
        block: u64,
        why: &str,
        output: &mut Output,
    ) -> Result<Vec<Addresses>, Diagnostic> {
        let ranges = self.image.blocks(block);
        let size = ranges.iter().map(|range| range.end - range.start).sum();
        check_size("The padded data", size)?;
        self.note_padding(size - self.image.size(), why, output);
        Ok(ranges)
    }

    /// The same in whole words, for the style with addresses of a format that also has one without.
    /// `unaddressed` chooses that one, which alone takes a range.
    pub fn addressed_words(
        &self,
        word: u64,
        unaddressed: Action,
        output: &mut Output,
    ) -> Result<Vec<Addresses>, Diagnostic> {
        if self.options.is_given(&RANGE) {
            let refusal =
                Diagnostic::usage("An address range is only for a file without addresses.".to_owned());
            return Err(refusal.with_remedy("Write no addresses", unaddressed));
        }
        self.padded_blocks(word, "to complete the words", output)
    }

    pub fn note_padding(&self, padding: u64, why: &str, output: &mut Output) {
        if padding > 0 {
            let (padding, fill) = (count(padding, "byte"), number::hex(self.fill().into(), 2));
            output.note(Code::Padding, format!("Adds {padding} of {fill} {why}."));
        }
    }

    /// Passes on `range` in rows of `length` bytes with their addresses, padded with the fill byte.
    pub fn rows(&self, range: &Addresses, length: usize, take: &mut dyn FnMut(u64, &[u8])) {
        let (mut row, mut address) = (Vec::with_capacity(length), range.start);
        self.image.dense(range, self.fill(), &mut |mut bytes| {
            while !bytes.is_empty() {
                if row.is_empty()
                    && let Some((whole, later)) = bytes.split_at_checked(length)
                {
                    take(address, whole);
                    (address, bytes) = (address + length as u64, later);
                    continue;
                }
                let (now, later) = bytes.split_at(bytes.len().min(length - row.len()));
                row.extend_from_slice(now);
                if row.len() == length || address + row.len() as u64 == range.end {
                    take(address, &row);
                    address += row.len() as u64;
                    row.clear();
                }
                bytes = later;
            }
        });
    }
}
