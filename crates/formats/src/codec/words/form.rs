//! The width and byte order of words.

use hexdrop_core::address::{ADDRESS_END, Addresses, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};
use hexdrop_core::text::hex;

use super::number::{is_negative, negate, spell, top_bits};
use crate::codec::job::Job;
use crate::codec::options::{BYTE_ORDER, ByteOrder, DEPTH, INPUT_BYTE_ORDER, WIDEST_WORD, WORD_BITS};
use crate::codec::output::{Cell, Output};
use crate::codec::reader::Reader;

/// The bytes on a line, unless one word has more.
const ROW: usize = 16;

/// Whether words of more than a byte are read low byte first. Says so if that had to be assumed.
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

/// What stands between the words of a row.
#[derive(Clone, Copy)]
pub struct Separator {
    text: &'static str,
    cell: Cell,
}

impl Separator {
    pub const BLANK: Self = Self::new(" ");
    pub const COMMA: Self = Self::new(", ");

    const fn new(text: &'static str) -> Self {
        Self { text, cell: Cell::new("", text) }
    }
}

/// The width and byte order that an output was asked for. A word takes whole bytes, and uses their low bits.
#[derive(Clone, Copy)]
pub struct WordForm {
    pub bits: u32,
    pub bytes: usize,
    is_little_endian: bool,
}

impl WordForm {
    /// Unless the user chooses a byte order, words of the input's size keep their values.
    fn new(job: &Job, bits: u32, output: &mut Output) -> Self {
        let bytes = bits.div_ceil(8) as usize;
        let order = job.options.get(&BYTE_ORDER).or(job.input_word_order(bytes)).unwrap_or(ByteOrder::Big);
        if let Some(warning) = job.check_word_order(bytes, order) {
            output.say(warning.with_remedy("Keep their values", BYTE_ORDER.set_to(None)));
        }
        Self { bits, bytes, is_little_endian: order == ByteOrder::Little }
    }

    /// Refuses data that such words cannot hold, and warns of defaults that do not suit the input.
    pub fn of(job: &Job, output: &mut Output) -> Result<Self, Diagnostic> {
        let bits = job.options.get(&WORD_BITS);
        let form = Self::new(job, bits, output);
        let word = form.bytes as u64;
        job.check_reach(&format!("In whole words of {bits} bits, memory"), ADDRESS_END / word * word)?;
        form.check_fit(job)?;

        form.warn_of_order(job, output);
        let meta = &job.image.meta;
        // Grouping bytes into words, or splitting words into bytes, is what a user who sets the width expects.
        let regroups_words = meta.words().is_some_and(|(size, _)| size != form.bytes && form.bytes > 1);
        if let Some(source) = meta
            .word_bits
            .filter(|&source| source != bits && (regroups_words || !job.options.is_given(&WORD_BITS)))
        {
            let source_bits = count(source.into(), "bit");
            let message = format!("The input has words of {source_bits}, but the output's have {bits}.");
            let warning = Diagnostic::warning(Code::NotCarried, message);
            output
                .say(warning.with_remedy(&format!("Write words of {source_bits}"), WORD_BITS.set_to(source)));
        }
        Ok(form)
    }

    /// For a format whose words always have so many `bytes`, and whose readers differ on their order.
    pub fn fixed(job: &Job, bytes: usize, output: &mut Output) -> Self {
        let form = Self::new(job, 8 * bytes as u32, output);
        job.check_word_size(bytes, output);
        let is_order_known = job.options.is_given(&BYTE_ORDER) || job.input_word_order(bytes).is_some();
        if !form.warn_of_order(job, output) && !is_order_known {
            let message = "The format does not fix the byte order. The first byte of each word is written as its high byte.";
            let note = Diagnostic::note(Code::Assumed, message);
            output.say(
                note.with_remedy("Make the words little-endian", BYTE_ORDER.set_to(Some(ByteOrder::Little))),
            );
        }
        form
    }

    /// Warns if the default order would reverse a program's words, and says whether it did.
    fn warn_of_order(&self, job: &Job, output: &mut Output) -> bool {
        let meta = &job.image.meta;
        let is_low_first = meta.is_little_endian && meta.swapped != Some(self.bytes as u64);
        let is_reversed = self.bytes > 1 && is_low_first && !job.options.is_given(&BYTE_ORDER);
        if is_reversed {
            let message = "The program is little-endian, but its bytes are made into big-endian words. \
                Its processor would find the bytes of each word reversed.";
            let warning = Diagnostic::warning(Code::Doubtful, message);
            output.say(
                warning.with_remedy("Make them little-endian", BYTE_ORDER.set_to(Some(ByteOrder::Little))),
            );
        }
        is_reversed
    }

    fn check_fit(&self, job: &Job) -> Result<(), Diagnostic> {
        let (word, most) = (self.bytes as u64, top_bits(self.bits));
        let top = if self.is_little_endian { word - 1 } else { 0 };
        let mut bytes = job.image.segments().flat_map(|segment| segment.range().zip(segment.bytes));
        let is_too_wide = |&(address, &byte): &(u64, &u8)| byte > most && address % word == top;
        let Some((address, _)) = (most < u8::MAX).then(|| bytes.find(is_too_wide)).flatten() else {
            return Ok(());
        };
        let (whole, first) = (8 * self.bytes as u32, hex_address(address - top));
        let message = format!(
            "Each {} is one word, and the one at {first} does not fit in {}.",
            count(word, "byte"),
            count(self.bits.into(), "bit")
        );
        let refusal = Diagnostic::error(Code::Alignment, message);
        Err(match job.image.meta.word_bits.filter(|source| source.div_ceil(8) != self.bytes as u32) {
            Some(source) => refusal.and(&format!(
                "The input is read as words of {source} bits. If they have {}, set the input's bits per word too.",
                self.bits
            )),
            None => refusal.with_remedy(&format!("Write words of {whole} bits"), WORD_BITS.set_to(whole)),
        })
    }

    /// The depth of a memory that begins with `range`, unless the user's is too small for that.
    pub fn depth(&self, job: &Job, range: &Addresses, output: &mut Output) -> Result<u64, Diagnostic> {
        let (word, needed) = (self.bytes as u64, (range.end - range.start).div_ceil(self.bytes as u64));
        let depth = job.options.get(&DEPTH).map_or(needed, u64::from);
        if depth >= needed {
            output.remarks.carries_depth = true;
            self.warn_about_smaller_depth(job, depth, output);
            return Ok(depth);
        }
        job.check_reach(&format!("A depth of {}", grouped(depth)), range.start + depth * word)?;
        Err(Diagnostic::usage(format!(
            "The range has {}, which is more than the depth.",
            count(needed, "word")
        )))
    }

    fn warn_about_smaller_depth(&self, job: &Job, depth: u64, output: &mut Output) {
        let Some(input_size) = job.declared_size().filter(|_| !job.options.is_given(&DEPTH)) else { return };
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
        output.say(match u32::try_from(input_depth) {
            Ok(input_depth) => warning.with_remedy("Keep the input's depth", DEPTH.set_to(Some(input_depth))),
            Err(_) => warning,
        });
    }

    /// Tells of the words of a memory of `depth` that lie in none of the `ranges`.
    pub fn note_unset(&self, depth: u64, ranges: &[Addresses], output: &mut Output) {
        let given: u64 = ranges.iter().map(|range| (range.end - range.start) / self.bytes as u64).sum();
        if given < depth {
            let unset = count(depth - given, "word");
            let message =
                format!("The file gives no value for {unset} of its depth. FPGA tools set those to zero.");
            output.note(Code::Gap, message);
        }
    }

    /// The bytes of the whole words that make a line.
    pub fn row_bytes(&self) -> usize {
        (ROW / self.bytes).max(1) * self.bytes
    }

    /// Writes a row of whole words, with `separator` between them.
    #[inline]
    pub fn write(&self, output: &mut Output, row: &[u8], base: u32, separator: Separator) {
        match (self.bits, base) {
            (8, 16) => output.spaced(row, &separator.cell),
            (bits, 16) if bits.is_multiple_of(8) => self.write_hex(output, row, separator.text.as_bytes()),
            _ => self.write_each(output, row, separator, |word, digits| spell(word, base, self.bits, digits)),
        }
    }

    fn write_hex(&self, output: &mut Output, row: &[u8], separator: &[u8]) {
        for (index, word) in row.chunks_exact(self.bytes).enumerate() {
            let before = if index > 0 { separator } else { b"" };
            output.block(before.len() + 2 * word.len(), |block| {
                let (gap, digits) = block.split_at_mut(before.len());
                gap.iter_mut().zip(before).for_each(|(place, &c)| *place = c);
                let put = |(place, &byte): (&mut [u8; 2], &u8)| *place = hex::pair(byte);
                let pairs = digits.as_chunks_mut().0.iter_mut();
                match self.is_little_endian {
                    true => pairs.zip(word.iter().rev()).for_each(put),
                    false => pairs.zip(word).for_each(put),
                }
            });
        }
    }

    /// The same in decimal, for words in two's complement.
    pub fn write_signed(&self, output: &mut Output, row: &[u8], separator: Separator) {
        self.write_each(output, row, separator, |word, digits| {
            if is_negative(word, self.bits) {
                digits.push(b'-');
                negate(word, self.bits);
            }
            spell(word, 10, self.bits, digits);
        });
    }

    /// `spell_word` gets each word with its low byte first.
    fn write_each(
        &self,
        output: &mut Output,
        row: &[u8],
        separator: Separator,
        spell_word: impl Fn(&mut [u8], &mut Vec<u8>),
    ) {
        let word = &mut [0; WIDEST_WORD as usize / 8][..self.bytes];
        let mut line = Vec::with_capacity(4 * row.len());
        for (index, bytes) in row.chunks_exact(self.bytes).enumerate() {
            word.copy_from_slice(bytes);
            if !self.is_little_endian {
                word.reverse();
            }
            // Only padding can have more.
            word[self.bytes - 1] &= top_bits(self.bits);
            line.extend_from_slice(if index > 0 { separator.text.as_bytes() } else { b"" });
            spell_word(word, &mut line);
        }
        output.bytes(&line);
    }
}
