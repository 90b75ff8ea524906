//! Loads a list of numbers as words. The word width comes from an option, from the file, or from the numbers.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity, Span};
use hexdrop_core::number::count;
use hexdrop_core::printable::excerpt;

use super::cursor::LoadCursor;
use super::fast_path::{LinePattern, LineTemplate, MatchedRow};
use super::lexer::Lexer;
use super::number::NumberToken;
use super::width::WidthStats;
use super::word_format::reads_little_endian;
use crate::codec::listing::{FieldKind, FileFact};
use crate::codec::options::{INPUT_WORD_BITS, MAX_WORD_BITS};
use crate::codec::reader::{ReadMode, Reader};

/// The widths in bits that are suggested as alternatives to an assumed width.
const STANDARD_WIDTHS: [u32; 3] = [16, 32, 64];

/// Whether files of a format normally pad their numbers with leading zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ZeroPadding {
    /// Numbers are normally padded, so a number of a different length may be damaged.
    Usual,
    /// Numbers are normally not padded.
    Rare,
}

/// The width and byte order used to convert numbers to bytes.
#[derive(Clone, Copy)]
struct InputWordFormat {
    /// The maximum number of bits in a number.
    bits: u32,
    /// The number of digits that every number should have, if the list is padded.
    digits: Option<usize>,
    is_little_endian: bool,
}

/// Loads numbers as words of one width, at consecutive addresses.
pub struct WordListLoader {
    pub cursor: LoadCursor,
    /// `None` during the first pass, which only measures the numbers.
    format: Option<InputWordFormat>,
    widths: WidthStats,
    base: u32,
    stated_bits: Option<u32>,
}

impl WordListLoader {
    fn new(address: u64) -> Self {
        Self {
            cursor: LoadCursor::new(Some(address)),
            format: None,
            widths: WidthStats::default(),
            base: 16,
            stated_bits: None,
        }
    }

    /// Calls `parse` twice: first to measure the numbers in the text, then to load them starting at `address`.
    pub fn read(
        reader: &mut Reader,
        address: u64,
        padding: ZeroPadding,
        parse: &dyn Fn(&mut Reader, &mut Self),
    ) {
        let mut measured = Self::new(address);
        let wanted = ReadMode { reference_only: reader.mode.reference_only, ..ReadMode::default() };
        parse(&mut Reader::new(reader.text, reader.options, wanted), &mut measured);
        let Self { widths, base, stated_bits, .. } = measured;
        let known = reader.options.get(&INPUT_WORD_BITS).or(stated_bits);
        let mut list = match known {
            Some(bits) => Self::with_known_width(reader, address, bits),
            None => Self::with_inferred_width(reader, address, &widths, base, padding),
        };
        parse(reader, &mut list);
    }

    pub fn with_known_width(reader: &mut Reader, address: u64, bits: u32) -> Self {
        reader.meta.word_bits = Some(bits);
        reader.facts.push(FileFact::new("Words", count(bits.into(), "bit")));
        let is_little_endian = reads_little_endian(reader, bits.div_ceil(8) as usize);
        Self { format: Some(InputWordFormat { bits, digits: None, is_little_endian }), ..Self::new(address) }
    }

    pub fn with_inferred_width(
        reader: &mut Reader,
        address: u64,
        widths: &WidthStats,
        base: u32,
        padding: ZeroPadding,
    ) -> Self {
        if let Some(bits) = widths.by_value() {
            report_assumed_width(reader, bits, Severity::Warning);
            return Self::with_known_width(reader, address, bits);
        }
        let width = if padding == ZeroPadding::Usual { widths.width() } else { widths.widest() };
        // Single hex digits are more often small byte values than 4-bit words.
        let is_width_clear = width.is_padded && (base, width.digits) != (16, 1);
        let digits = if is_width_clear { width.digits } else { widths.widest().digits };
        let digit_bits = (digits as u32 * base.ilog2()).min(MAX_WORD_BITS);
        let bits = if is_width_clear { digit_bits } else { digit_bits.next_multiple_of(8) };
        if !is_width_clear && width.number_count > 0 {
            let needs_warning = padding == ZeroPadding::Usual && bits > 8;
            report_assumed_width(
                reader,
                bits,
                if needs_warning { Severity::Warning } else { Severity::Note },
            );
        }
        let mut list = Self::with_known_width(reader, address, bits);
        let digits = (is_width_clear && padding == ZeroPadding::Usual).then_some(digits);
        list.format =
            list.format.map(|format| InputWordFormat { bits: bits.next_multiple_of(8), digits, ..format });
        list
    }

    /// Records the word width that the file states.
    pub fn set_stated_width(&mut self, bits: u32) {
        self.stated_bits = Some(bits);
    }

    /// Returns the size of a word in bytes, or 1 while the width is unknown.
    pub fn word_bytes(&self) -> usize {
        self.format.map_or(1, |format| format.bits.div_ceil(8) as usize)
    }

    /// Moves to the word address given by the hex `digits`.
    pub fn seek(&mut self, reader: &mut Reader, token: &Span, digits: &[u8]) {
        self.cursor.seek(reader, token, digits, self.word_bytes());
    }

    /// Loads `number`, which was read from `token`, `times` times.
    pub fn load(&mut self, reader: &mut Reader, token: &Span, number: NumberToken, times: u64) {
        let Some(format) = self.format else {
            self.base = if number.is_bare_zero() { self.base } else { number.base };
            return self.widths.add(number);
        };
        let word = &mut [0; MAX_WORD_BITS as usize / 8][..self.word_bytes()];
        let length = number.digit_count();
        let is_overlong = format.digits.is_some() && length > (format.bits / number.base.ilog2()) as usize;
        if is_overlong || !number.store(format.bits, word) {
            return self.reject(reader, token, number, format);
        }
        if !format.is_little_endian {
            word.reverse();
        }
        self.cursor.load_repeated(reader, token, word, times);
        if let Some(digits) = format.digits.filter(|&digits| length < digits && !number.is_bare_zero()) {
            reader.warn(Code::Length, token.clone(), &|| {
                format!("This word is shorter than the others, which have {digits} digits. It is padded with leading zeros, which is wrong if a digit is missing or the word is partial.")
            });
        }
    }

    /// Returns the fast-path pattern of the line that was just loaded, if its `words` are full-width hex numbers.
    pub fn pattern(
        &self,
        lexer: &Lexer,
        reader: &Reader,
        address: Option<Span>,
        words: &[Span],
    ) -> Option<LinePattern> {
        let is_little_endian = self.format.is_some_and(|format| format.is_little_endian);
        let order = if is_little_endian { ByteOrder::Little } else { ByteOrder::Big };
        let pattern = LinePattern::from_template(
            lexer,
            reader,
            &LineTemplate { order, ..LineTemplate::new(address, words) },
        )?;
        self.format.is_none_or(|format| format.bits as usize == 8 * pattern.word_bytes).then_some(pattern)
    }

    /// Like [`LoadCursor::load_row`], for a row that matches the result of [`Self::pattern`].
    #[inline(always)]
    pub fn load_row(&mut self, reader: &mut Reader, row: &MatchedRow, unit: usize) -> bool {
        if self.format.is_some() {
            return self.cursor.load_row(reader, row, unit);
        }
        self.widths.add_row(row);
        true
    }

    /// Skips one word of memory, and leaves it unset.
    pub fn skip_word(&mut self, reader: &mut Reader, token: &Span) {
        reader.mark(token.clone(), FieldKind::Skipped);
        let word = self.word_bytes() as u64;
        self.cursor.address = self.cursor.address.map(|address| address.saturating_add(word));
    }

    fn reject(&mut self, reader: &mut Reader, token: &Span, number: NumberToken, format: InputWordFormat) {
        let found = &reader.text[token.clone()];
        let lost_range =
            self.cursor.address.map(|address| address..address.saturating_add(self.word_bytes() as u64));
        let code = if number.is_valid() { Code::Length } else { Code::Digit };
        reader.report_damage(code, token.clone(), lost_range.clone(), &|| match code {
            Code::Length => {
                format!(
                    "“{}” is too long for a word of {}.",
                    excerpt(found),
                    count(format.bits.into(), "bit")
                )
            }
            _ => format!("“{}” is not {}.", excerpt(found), number.base_description()),
        });
        // A token of a different length may be two numbers or part of one, so the next address is unknown.
        let expected_digits = format.digits.unwrap_or(format.bits.div_ceil(number.base.ilog2()) as usize);
        self.cursor.address =
            lost_range.filter(|_| number.digit_count() == expected_digits).map(|lost_range| lost_range.end);
    }
}

fn report_assumed_width(reader: &mut Reader, bits: u32, severity: Severity) {
    let message = format!(
        "The file does not state its word width. It is read as {bits} bits, enough for its largest number."
    );
    let wider = STANDARD_WIDTHS.into_iter().filter(|&usual| usual > bits);
    reader.log.push(wider.fold(Diagnostic::new(severity, Code::Assumed, message), |diagnostic, usual| {
        diagnostic.with_remedy(&format!("Read {usual} bits"), INPUT_WORD_BITS.set_to(Some(usual)))
    }));
}
