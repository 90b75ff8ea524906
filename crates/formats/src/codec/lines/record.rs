//! Takes the fields of one record from a line, and keeps what they state.

use std::ops::{Range, RangeInclusive};

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::hex;
use hexdrop_core::printable::first_character;
use hexdrop_core::text::{hex, is_line_end, line_end, skip_whitespace};

use super::digits::Digits;
use super::resemblance::{is_comment, resembles_data};
use crate::codec::listing::FieldKind;

/// So much of a line shows whether it is a remark.
const REMARK: usize = 40;

pub type Parsed<T = ()> = Result<T, Fault>;

/// Something that a record says. Each is about the latest field.
pub enum Statement {
    /// The file begins.
    Begin,
    /// The next data goes here, in bytes.
    Address(u64),
    /// These of the record's bytes.
    Data(Range<usize>),
    Zeros(u64),
    /// The program starts at the address, if one has been given since the last data.
    Run,
    /// The program starts here.
    Start(u64),
    Header,
    /// It names the address.
    Symbol,
    /// The file has this many units of so many bytes, modulo 64 Ki.
    Size {
        units: u64,
        unit: u64,
    },
    /// The sum of the data since it was last cleared.
    Sum(u64),
    ClearSum,
    /// The next line goes on with this record.
    Continued,
    /// A warning.
    Doubt(&'static str),
    End,
}

/// Why a record cannot be taken apart.
#[derive(Clone)]
pub struct Fault {
    pub(super) span: Span,
    pub(super) kind: FaultKind,
}

#[derive(Clone, Copy)]
pub(super) enum FaultKind {
    NoDigit(&'static Digits, FieldKind),
    NotOneOf(&'static [u8]),
    /// The record is complete, but more follows without a break.
    Surplus,
    Invalid(Code, &'static str),
}

/// A checksum that fails.
pub(super) struct Mismatch {
    pub span: Span,
    pub found: String,
    pub expected: String,
    /// The text with which it would hold.
    pub right: String,
}

/// What has gone before a record.
#[derive(Clone, Copy, Default)]
pub struct Before {
    /// The last character of the record before, if that is known.
    pub last: Option<u8>,
    pub is_blank_line: bool,
}

pub struct Record<'a> {
    pub before: Before,
    /// Set by a format at what hardly any other text has.
    pub is_telling: bool,
    text: &'a [u8],
    start: usize,
    at: usize,
    digits: &'static Digits,
    marks: &'static [u8],
    pub(super) fields: Vec<(Span, FieldKind)>,
    pub(super) statements: Vec<(Span, Statement)>,
    pub(super) data: Vec<u8>,
    pub(super) is_checked: bool,
    pub(super) mismatch: Option<Mismatch>,
}

impl<'a> Record<'a> {
    pub(super) fn new(
        text: &'a [u8],
        at: usize,
        digits: &'static Digits,
        marks: &'static [u8],
        before: Before,
    ) -> Self {
        Self {
            before,
            is_telling: false,
            text,
            start: at,
            at,
            digits,
            marks,
            fields: Vec::new(),
            statements: Vec::new(),
            data: Vec::new(),
            is_checked: false,
            mismatch: None,
        }
    }

    /// The text that has been taken, and all that follows it.
    pub fn taken(&self) -> &'a [u8] {
        &self.text[self.span()]
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// The bytes of its data so far.
    pub fn bytes(&self) -> &[u8] {
        &self.data
    }

    /// Whether it is nothing but data and punctuation, as any list has.
    pub(super) fn is_bare(&self) -> bool {
        self.fields.iter().all(|(_, field)| matches!(field, FieldKind::Data | FieldKind::Keyword))
    }

    /// How many digits come next, up to `most`.
    pub fn digits_ahead(&self, most: usize) -> usize {
        self.rest().iter().take(most).take_while(|&&c| self.digits.value(c.into()).is_some()).count()
    }

    /// Takes the next character if it is `wanted`, which is in upper case.
    pub fn takes(&mut self, wanted: u8, field: FieldKind) -> bool {
        let is_there = self.rest().first().is_some_and(|c| c.to_ascii_uppercase() == wanted);
        if is_there {
            self.advance(1, field);
        }
        is_there
    }

    /// Takes the next character, which must be among those `wanted`.
    pub fn one_of(&mut self, wanted: &'static [u8], field: FieldKind) -> Parsed<u8> {
        let found = wanted.iter().copied().find(|&c| self.takes(c, field));
        found.ok_or_else(|| self.fault(FaultKind::NotOneOf(wanted)))
    }

    /// Takes one blank or more.
    pub fn blank(&mut self) -> Parsed {
        let before = self.at;
        self.at = skip_whitespace(self.text, before);
        if self.at > before { Ok(()) } else { Err(self.fault(FaultKind::NotOneOf(b" "))) }
    }

    /// Whether more data follows on the line, rather than a remark or a mark. If so, it goes on to that.
    pub fn has_more(&mut self) -> bool {
        let next = skip_whitespace(self.text, self.at);
        let has_more = match self.text.get(next) {
            None => false,
            Some(&c) if is_line_end(c) || self.marks.contains(&c) => false,
            Some(&c) if next == self.at || c.is_ascii_digit() => true,
            Some(_) => {
                let rest = &self.text[next..self.text.len().min(next + REMARK)];
                let rest = &rest[..line_end(rest, 0)];
                let digits = hex::count_digits(rest);
                let is_bytes = self.digits.are_hex()
                    && digits > 0
                    && digits.is_multiple_of(2)
                    && rest.get(digits).is_none_or(|c| !c.is_ascii_alphanumeric());
                is_bytes || (!is_comment(rest, self.digits) && resembles_data(rest, self.digits))
            }
        };
        self.at = if has_more { next } else { self.at };
        has_more
    }

    /// A number of exactly `width` of the format's digits.
    pub fn number(&mut self, field: FieldKind, width: usize) -> Parsed<u64> {
        self.number_in(self.digits, field, width..=width)
    }

    /// A number of as many `digits` as there are, within `width`.
    pub fn number_in(
        &mut self,
        digits: &'static Digits,
        field: FieldKind,
        width: RangeInclusive<usize>,
    ) -> Parsed<u64> {
        let (radix, mut number) = (digits.radix(), 0);
        for taken in 0..*width.end() {
            let (c, length) = first_character(self.rest());
            match digits.value(c) {
                Some(digit) => number = number * radix + digit,
                None if width.contains(&taken) => break,
                None => return Err(self.fault(FaultKind::NoDigit(digits, field))),
            }
            self.advance(length, field);
        }
        Ok(number)
    }

    /// Takes `length` bytes of data, each as two hex digits.
    pub fn hex_data(&mut self, length: usize) -> Parsed {
        for _ in 0..length {
            let byte = self.number(FieldKind::Data, 2)?;
            self.holds(&[byte as u8]);
        }
        Ok(())
    }

    /// Takes `length` characters of any kind.
    pub fn text(&mut self, field: FieldKind, length: usize) -> Parsed<&'a [u8]> {
        let text = &self.rest()[..self.rest().len().min(length)];
        let found = line_end(text, 0);
        self.advance(found, field);
        if found == length {
            Ok(text)
        } else {
            Err(self.invalid(Code::Length, "The line ends inside this text."))
        }
    }

    /// Says that the latest field stands for these bytes of data.
    pub fn holds(&mut self, bytes: &[u8]) {
        let first = self.data.len();
        self.data.extend_from_slice(bytes);
        match self.statements.last_mut() {
            Some((span, Statement::Data(held))) => (span.end, held.end) = (self.at, self.data.len()),
            _ => self.states(Statement::Data(first..self.data.len())),
        }
    }

    pub fn states(&mut self, statement: Statement) {
        self.statements.push((self.latest(), statement));
    }

    /// Says what its checksum field has and should have. `spell` gives that field's text for a value.
    pub fn compare(
        &mut self,
        found: u64,
        expected: u64,
        hex_digits: usize,
        spell: impl FnOnce(u64) -> String,
    ) {
        self.is_checked = true;
        self.mismatch = self.field(FieldKind::Checksum).filter(|_| found != expected).map(|span| Mismatch {
            span,
            found: hex(found, hex_digits),
            expected: hex(expected, hex_digits),
            right: spell(expected),
        });
    }

    /// Takes a checksum of `width` hex digits, which should be the low ones of `expected`.
    pub fn hex_checksum(&mut self, width: usize, expected: u64) -> Parsed {
        let found = self.number(FieldKind::Checksum, width)?;
        self.compare(found, expected % (1 << (4 * width)), width, |right| hex(right, width));
        Ok(())
    }

    /// Finds that the latest field is not allowed.
    pub fn invalid(&self, code: Code, message: &'static str) -> Fault {
        Fault { span: self.latest(), kind: FaultKind::Invalid(code, message) }
    }

    pub(super) fn span(&self) -> Span {
        self.start..self.at
    }

    pub(super) fn text_at(&self, span: &Span) -> &'a [u8] {
        &self.text[span.clone()]
    }

    /// The first field of a kind.
    pub(super) fn field(&self, wanted: FieldKind) -> Option<Span> {
        self.fields.iter().find(|(_, field)| *field == wanted).map(|(span, _)| span.clone())
    }

    /// The first address that it states.
    pub(super) fn address(&self) -> Option<u64> {
        self.addresses().next()
    }

    /// Where its data ends, if it has one address for all of that.
    pub(super) fn end_address(&self) -> Option<u64> {
        self.address()
            .filter(|_| self.addresses().count() == 1)
            .map(|address| address + self.data.len() as u64)
    }

    fn addresses(&self) -> impl Iterator<Item = u64> {
        self.statements.iter().filter_map(|(_, statement)| match statement {
            Statement::Address(address) => Some(*address),
            _ => None,
        })
    }

    pub(super) fn as_before(&self) -> Before {
        Before { last: self.taken().last().copied(), is_blank_line: false }
    }

    /// Whether a letter or digit follows it without a break.
    pub(super) fn runs_on(&self) -> bool {
        let (next, _) = first_character(self.rest());
        next.is_ascii_alphanumeric() || self.digits.value(next).is_some()
    }

    pub(super) fn surplus(&self) -> Fault {
        self.fault(FaultKind::Surplus)
    }

    fn latest(&self) -> Span {
        self.fields.last().map_or(self.span(), |(span, _)| span.clone())
    }

    /// A fault in the next character, or at the end of the line.
    fn fault(&self, kind: FaultKind) -> Fault {
        let (_, length) = first_character(self.rest());
        let is_at_end = self.rest().first().is_some_and(|&c| is_line_end(c));
        Fault { span: self.at..self.at + if is_at_end { 0 } else { length }, kind }
    }

    fn advance(&mut self, length: usize, field: FieldKind) {
        let span = self.at..self.at + length;
        self.at = span.end;
        match self.fields.last_mut() {
            Some((last, kind)) if *kind == field && last.end == span.start => last.end = span.end,
            _ => self.fields.push((span, field)),
        }
    }
}
