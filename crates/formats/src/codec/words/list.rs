//! Loads a list of numbers as words, whose width is given, stated or found from the numbers.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity, Span};
use hexdrop_core::number::count;
use hexdrop_core::printable::excerpt;

use super::cursor::Cursor;
use super::fast_path::{Model, Pattern, Row};
use super::form::reads_little_endian;
use super::lexer::Lexer;
use super::number::Number;
use super::width::Widths;
use crate::codec::listing::{Fact, Field};
use crate::codec::options::{INPUT_WORD_BITS, WIDEST_WORD};
use crate::codec::reader::{Reader, Wanted};

/// The widths that are offered in place of an assumed one.
const USUAL_WIDTHS: [u32; 3] = [16, 32, 64];

/// How a format's files write their numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Padding {
    /// As a rule with leading zeros, so that one of another length may be damaged.
    Usual,
    /// As a rule without.
    Rare,
}

/// How numbers become bytes.
#[derive(Clone, Copy)]
struct Form {
    /// The most that a number may have.
    bits: u32,
    /// Set if each should have this many digits.
    digits: Option<usize>,
    is_little_endian: bool,
}

pub struct WordList {
    pub cursor: Cursor,
    /// Unknown while the list is only measured.
    form: Option<Form>,
    widths: Widths,
    base: u32,
    stated: Option<u32>,
}

impl WordList {
    fn new(address: u64) -> Self {
        Self {
            cursor: Cursor::new(Some(address)),
            form: None,
            widths: Widths::default(),
            base: 16,
            stated: None,
        }
    }

    /// Has `parse` go through the text twice: to measure its numbers, and to load them from `address` on.
    pub fn read(reader: &mut Reader, address: u64, padding: Padding, parse: &dyn Fn(&mut Reader, &mut Self)) {
        let mut measured = Self::new(address);
        let wanted = Wanted { careful: reader.wanted.careful, ..Wanted::default() };
        parse(&mut Reader::new(reader.text, reader.options, wanted), &mut measured);
        let Self { widths, base, stated, .. } = measured;
        let known = reader.options.get(&INPUT_WORD_BITS).or(stated);
        let mut list = match known {
            Some(bits) => Self::of_known_width(reader, address, bits),
            None => Self::of_found_width(reader, address, &widths, base, padding),
        };
        parse(reader, &mut list);
    }

    pub fn of_known_width(reader: &mut Reader, address: u64, bits: u32) -> Self {
        reader.meta.word_bits = Some(bits);
        reader.facts.push(Fact::new("Words", count(bits.into(), "bit")));
        let is_little_endian = reads_little_endian(reader, bits.div_ceil(8) as usize);
        Self { form: Some(Form { bits, digits: None, is_little_endian }), ..Self::new(address) }
    }

    pub fn of_found_width(
        reader: &mut Reader,
        address: u64,
        widths: &Widths,
        base: u32,
        padding: Padding,
    ) -> Self {
        if let Some(bits) = widths.by_value() {
            tell_of_assumed(reader, bits, Severity::Warning);
            return Self::of_known_width(reader, address, bits);
        }
        let width = if padding == Padding::Usual { widths.width() } else { widths.widest() };
        // Single hex digits are more often small bytes than 4-bit words.
        let is_evident = width.is_padded && (base, width.digits) != (16, 1);
        let digits = if is_evident { width.digits } else { widths.widest().digits };
        let shown = (digits as u32 * base.ilog2()).min(WIDEST_WORD);
        let bits = if is_evident { shown } else { shown.next_multiple_of(8) };
        if !is_evident && width.numbers > 0 {
            let is_doubtful = padding == Padding::Usual && bits > 8;
            tell_of_assumed(reader, bits, if is_doubtful { Severity::Warning } else { Severity::Note });
        }
        let mut list = Self::of_known_width(reader, address, bits);
        let digits = (is_evident && padding == Padding::Usual).then_some(digits);
        list.form = list.form.map(|form| Form { bits: bits.next_multiple_of(8), digits, ..form });
        list
    }

    /// Takes the width that the file states.
    pub fn state_width(&mut self, bits: u32) {
        self.stated = Some(bits);
    }

    /// The bytes of a word, or one while that is not known.
    pub fn word_bytes(&self) -> usize {
        self.form.map_or(1, |form| form.bits.div_ceil(8) as usize)
    }

    /// Takes an address in hex `digits` that counts words.
    pub fn seek(&mut self, reader: &mut Reader, token: &Span, digits: &[u8]) {
        self.cursor.seek(reader, token, digits, self.word_bytes());
    }

    /// Loads the `number` that `token` holds, `times` over.
    pub fn load(&mut self, reader: &mut Reader, token: &Span, number: Number, times: u64) {
        let Some(form) = self.form else {
            self.base = if number.is_bare_zero() { self.base } else { number.base };
            return self.widths.add(number);
        };
        let word = &mut [0; WIDEST_WORD as usize / 8][..self.word_bytes()];
        let length = number.length();
        let is_overlong = form.digits.is_some() && length > (form.bits / number.base.ilog2()) as usize;
        if is_overlong || !number.store(form.bits, word) {
            return self.reject(reader, token, number, form);
        }
        if !form.is_little_endian {
            word.reverse();
        }
        self.cursor.load_repeated(reader, token, word, times);
        if let Some(digits) = form.digits.filter(|&digits| length < digits && !number.is_bare_zero()) {
            reader.warn(Code::Length, token.clone(), &|| {
                format!("This word has fewer than the {digits} digits of the others. It gets leading zeros, which is wrong if a digit is lost or the word is partial.")
            });
        }
    }

    /// The pattern of the line that was just loaded, if its `words` have all their digits, in hex.
    pub fn pattern(
        &self,
        lexer: &Lexer,
        reader: &Reader,
        address: Option<Span>,
        words: &[Span],
    ) -> Option<Pattern> {
        let is_little_endian = self.form.is_some_and(|form| form.is_little_endian);
        let order = if is_little_endian { ByteOrder::Little } else { ByteOrder::Big };
        let pattern = Pattern::of(lexer, reader, &Model { order, ..Model::new(address, words) })?;
        self.form.is_none_or(|form| form.bits as usize == 8 * pattern.word_bytes).then_some(pattern)
    }

    /// Like [`Cursor::load_row`], for a row of that pattern.
    #[inline(always)]
    pub fn load_row(&mut self, reader: &mut Reader, row: &Row, unit: usize) -> bool {
        if self.form.is_some() {
            return self.cursor.load_row(reader, row, unit);
        }
        self.widths.add_row(row);
        true
    }

    /// Leaves a word without a value.
    pub fn pass(&mut self, reader: &mut Reader, token: &Span) {
        reader.mark(token.clone(), Field::Skipped);
        let word = self.word_bytes() as u64;
        self.cursor.address = self.cursor.address.map(|address| address.saturating_add(word));
    }

    fn reject(&mut self, reader: &mut Reader, token: &Span, number: Number, form: Form) {
        let found = &reader.text[token.clone()];
        let lost =
            self.cursor.address.map(|address| address..address.saturating_add(self.word_bytes() as u64));
        let code = if number.is_valid() { Code::Length } else { Code::Digit };
        reader.damage(code, token.clone(), lost.clone(), &|| match code {
            Code::Length => {
                format!("“{}” is too long for a word of {}.", excerpt(found), count(form.bits.into(), "bit"))
            }
            _ => format!("“{}” is not {}.", excerpt(found), number.kind_in_words()),
        });
        // A token of another length may be two numbers, or part of one.
        let usual = form.digits.unwrap_or(form.bits.div_ceil(number.base.ilog2()) as usize);
        self.cursor.address = lost.filter(|_| number.length() == usual).map(|lost| lost.end);
    }
}

fn tell_of_assumed(reader: &mut Reader, bits: u32, severity: Severity) {
    let message = format!(
        "The file does not state its word width. It is read as {bits} bits, which hold its largest number."
    );
    let wider = USUAL_WIDTHS.into_iter().filter(|&usual| usual > bits);
    reader.log.push(wider.fold(Diagnostic::new(severity, Code::Assumed, message), |said, usual| {
        said.with_remedy(&format!("Read {usual} bits"), INPUT_WORD_BITS.set_to(Some(usual)))
    }));
}
