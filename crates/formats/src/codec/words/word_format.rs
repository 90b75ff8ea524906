//! Chooses the width and byte order of words, and writes words as text.

use hexdrop_core::address::{ADDRESS_END, AddressRange, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};
use hexdrop_core::text::hex;

use super::number::{append_digits, is_negative, negate, top_byte_mask};
use crate::codec::options::{BYTE_ORDER, ByteOrder, DEPTH, INPUT_BYTE_ORDER, MAX_WORD_BITS, WORD_BITS};
use crate::codec::output::{ByteTemplate, Output};
use crate::codec::reader::Reader;
use crate::codec::write_context::WriteContext;

/// The maximum number of bytes on an output line, unless a single word is larger.
const ROW_BYTES: usize = 16;

/// Returns whether words of `word` bytes are read as little-endian. Adds a note if the byte order is assumed.
pub fn reads_little_endian(reader: &mut Reader, word: usize) -> bool {
    let order = reader.options.get(&INPUT_BYTE_ORDER);
    if word > 1 && order.is_none() {
        let message = "The file does not state its byte order. Each word is read as big-endian.";
        reader.log.push(
            Diagnostic::note(Code::Assumed, message)
                .with_remedy("Read as little-endian", INPUT_BYTE_ORDER.set_to(Some(ByteOrder::Little))),
        );
    }
    reader.meta.word_order = Some(order.unwrap_or(ByteOrder::Big)).filter(|_| word > 1);
    order == Some(ByteOrder::Little)
}

/// The text that is written between the words of a row.
#[derive(Clone, Copy)]
pub struct WordSeparator {
    text: &'static str,
    cell: ByteTemplate,
}

impl WordSeparator {
    pub const SPACE: Self = Self::new(" ");
    pub const COMMA: Self = Self::new(", ");

    const fn new(text: &'static str) -> Self {
        Self { text, cell: ByteTemplate::new("", text) }
    }
}

/// The width and byte order of output words. A word occupies whole bytes of the image, and uses their low bits.
#[derive(Clone, Copy)]
pub struct WordFormat {
    pub bits: u32,
    pub bytes: usize,
    is_little_endian: bool,
}

impl WordFormat {
    /// Unless the user chooses a byte order, words of the input's size keep their values.
    fn new(context: &WriteContext, bits: u32, output: &mut Output) -> Self {
        let bytes = bits.div_ceil(8) as usize;
        let order =
            context.options.get(&BYTE_ORDER).or(context.input_word_order(bytes)).unwrap_or(ByteOrder::Big);
        if let Some(warning) = context.check_word_order(bytes, order) {
            output.report(warning.with_remedy("Keep their values", BYTE_ORDER.set_to(None)));
        }
        Self { bits, bytes, is_little_endian: order == ByteOrder::Little }
    }

    /// Builds the word format from the output options. Returns an error if the data does not fit in such words, and
    /// warns about defaults that do not suit the input.
    pub fn from_options(context: &WriteContext, output: &mut Output) -> Result<Self, Diagnostic> {
        let bits = context.options.get(&WORD_BITS);
        let format = Self::new(context, bits, output);
        let word = format.bytes as u64;
        context.check_address_limit(
            &format!("In whole words of {bits} bits, memory"),
            ADDRESS_END / word * word,
        )?;
        format.check_fit(context)?;

        format.warn_about_byte_order(context, output);
        let meta = &context.image.meta;
        // A user who sets the width expects bytes to be grouped into words, or words to be split into bytes.
        let regroups_words =
            meta.word_layout().is_some_and(|(size, _)| size != format.bytes && format.bytes > 1);
        if let Some(source) = meta
            .word_bits
            .filter(|&source| source != bits && (regroups_words || !context.options.is_given(&WORD_BITS)))
        {
            let source_bits = count(source.into(), "bit");
            let message = format!("The input has words of {source_bits}, but the output's have {bits}.");
            let warning = Diagnostic::warning(Code::NotCarried, message);
            output.report(
                warning.with_remedy(&format!("Write words of {source_bits}"), WORD_BITS.set_to(source)),
            );
        }
        Ok(format)
    }

    /// Builds the word format for a file format whose words always have `bytes` bytes, but whose byte order differs
    /// between tools.
    pub fn fixed(context: &WriteContext, bytes: usize, output: &mut Output) -> Self {
        let format = Self::new(context, 8 * bytes as u32, output);
        context.check_word_size(bytes, output);
        let is_order_known =
            context.options.is_given(&BYTE_ORDER) || context.input_word_order(bytes).is_some();
        if !format.warn_about_byte_order(context, output) && !is_order_known {
            let message = "The format does not fix the byte order. The first byte of each word is written as its high byte.";
            let note = Diagnostic::note(Code::Assumed, message);
            output.report(
                note.with_remedy("Make the words little-endian", BYTE_ORDER.set_to(Some(ByteOrder::Little))),
            );
        }
        format
    }

    /// Warns if the default byte order would reverse the bytes of a program's words. Returns whether it warned.
    fn warn_about_byte_order(&self, context: &WriteContext, output: &mut Output) -> bool {
        let meta = &context.image.meta;
        let is_program_little_endian =
            meta.is_little_endian && meta.swapped_word_size != Some(self.bytes as u64);
        let is_reversed =
            self.bytes > 1 && is_program_little_endian && !context.options.is_given(&BYTE_ORDER);
        if is_reversed {
            let message = "The program is little-endian, but its bytes are made into big-endian words. \
                Its processor would find the bytes of each word reversed.";
            let warning = Diagnostic::warning(Code::Doubtful, message);
            output.report(
                warning.with_remedy("Make them little-endian", BYTE_ORDER.set_to(Some(ByteOrder::Little))),
            );
        }
        is_reversed
    }

    fn check_fit(&self, context: &WriteContext) -> Result<(), Diagnostic> {
        let (word, max_top_byte) = (self.bytes as u64, top_byte_mask(self.bits));
        let top = if self.is_little_endian { word - 1 } else { 0 };
        let mut bytes = context.image.segments().flat_map(|segment| segment.range().zip(segment.bytes));
        let is_too_wide = |&(address, &byte): &(u64, &u8)| byte > max_top_byte && address % word == top;
        let Some((address, _)) = (max_top_byte < u8::MAX).then(|| bytes.find(is_too_wide)).flatten() else {
            return Ok(());
        };
        let (whole, first) = (8 * self.bytes as u32, hex_address(address - top));
        let message = format!(
            "Each {} is one word, and the one at {first} does not fit in {}.",
            count(word, "byte"),
            count(self.bits.into(), "bit")
        );
        let error = Diagnostic::error(Code::Alignment, message);
        Err(match context.image.meta.word_bits.filter(|source| source.div_ceil(8) != self.bytes as u32) {
            Some(source) => error.with_sentence(&format!(
                "The input is read as words of {source} bits. If they have {}, set the input's bits per word too.",
                self.bits
            )),
            None => error.with_remedy(&format!("Write words of {whole} bits"), WORD_BITS.set_to(whole)),
        })
    }

    /// Returns the depth, in words, of a memory that starts with `range`. Fails if the depth option is too small.
    pub fn depth(
        &self,
        context: &WriteContext,
        range: &AddressRange,
        output: &mut Output,
    ) -> Result<u64, Diagnostic> {
        let (word, needed) = (self.bytes as u64, (range.end - range.start).div_ceil(self.bytes as u64));
        let depth = context.options.get(&DEPTH).map_or(needed, u64::from);
        if depth >= needed {
            output.info.has_depth = true;
            self.warn_about_smaller_depth(context, depth, output);
            return Ok(depth);
        }
        context.check_address_limit(&format!("A depth of {}", grouped(depth)), range.start + depth * word)?;
        Err(Diagnostic::usage(format!(
            "The range has {}, which is more than the depth.",
            count(needed, "word")
        )))
    }

    fn warn_about_smaller_depth(&self, context: &WriteContext, depth: u64, output: &mut Output) {
        let Some(input_size) = context.declared_size().filter(|_| !context.options.is_given(&DEPTH)) else {
            return;
        };
        let input_depth = input_size.div_ceil(self.bytes as u64);
        if depth >= input_depth {
            return;
        }
        let message = format!(
            "The depth shrinks from the input's {} to the {} that the data needs.",
            count(input_depth, "word"),
            grouped(depth)
        );
        let warning = Diagnostic::warning(Code::NotCarried, message);
        output.report(match u32::try_from(input_depth) {
            Ok(input_depth) => warning.with_remedy("Keep the input's depth", DEPTH.set_to(Some(input_depth))),
            Err(_) => warning,
        });
    }

    /// Reports how many words of a memory of `depth` words are not in any of the `ranges`.
    pub fn note_unset_words(&self, depth: u64, ranges: &[AddressRange], output: &mut Output) {
        let given: u64 = ranges.iter().map(|range| (range.end - range.start) / self.bytes as u64).sum();
        if given < depth {
            let unset = count(depth - given, "word");
            let message =
                format!("The file has no value for {unset} of the memory. FPGA tools set those to zero.");
            output.note(Code::Gap, message);
        }
    }

    /// Returns the number of bytes on an output line, which is a whole number of words.
    pub fn row_bytes(&self) -> usize {
        (ROW_BYTES / self.bytes).max(1) * self.bytes
    }

    /// Writes a row of whole words, with `separator` between them.
    #[inline]
    pub fn write(&self, output: &mut Output, row: &[u8], base: u32, separator: WordSeparator) {
        match (self.bits, base) {
            (8, 16) => output.hex_bytes(row, &separator.cell),
            (bits, 16) if bits.is_multiple_of(8) => self.write_hex(output, row, separator.text.as_bytes()),
            _ => self.write_each(output, row, separator, |word, digits| {
                append_digits(word, base, self.bits, digits)
            }),
        }
    }

    fn write_hex(&self, output: &mut Output, row: &[u8], separator: &[u8]) {
        for (index, word) in row.chunks_exact(self.bytes).enumerate() {
            let before = if index > 0 { separator } else { b"" };
            output.block(before.len() + 2 * word.len(), |block| {
                let (gap, digits) = block.split_at_mut(before.len());
                gap.iter_mut().zip(before).for_each(|(target, &c)| *target = c);
                let put = |(target, &byte): (&mut [u8; 2], &u8)| *target = hex::pair(byte);
                let pairs = digits.as_chunks_mut().0.iter_mut();
                match self.is_little_endian {
                    true => pairs.zip(word.iter().rev()).for_each(put),
                    false => pairs.zip(word).for_each(put),
                }
            });
        }
    }

    /// Writes a row of two's complement words in signed decimal, with `separator` between them.
    pub fn write_signed(&self, output: &mut Output, row: &[u8], separator: WordSeparator) {
        self.write_each(output, row, separator, |word, digits| {
            if is_negative(word, self.bits) {
                digits.push(b'-');
                negate(word, self.bits);
            }
            append_digits(word, 10, self.bits, digits);
        });
    }

    /// Writes a row of words. `format_word` receives each word with its low byte first.
    fn write_each(
        &self,
        output: &mut Output,
        row: &[u8],
        separator: WordSeparator,
        format_word: impl Fn(&mut [u8], &mut Vec<u8>),
    ) {
        let word = &mut [0; MAX_WORD_BITS as usize / 8][..self.bytes];
        let mut line = Vec::with_capacity(4 * row.len());
        for (index, bytes) in row.chunks_exact(self.bytes).enumerate() {
            word.copy_from_slice(bytes);
            if !self.is_little_endian {
                word.reverse();
            }
            // Only padding bytes can have bits set above the word width.
            word[self.bytes - 1] &= top_byte_mask(self.bits);
            line.extend_from_slice(if index > 0 { separator.text.as_bytes() } else { b"" });
            format_word(word, &mut line);
        }
        output.bytes(&line);
    }
}
