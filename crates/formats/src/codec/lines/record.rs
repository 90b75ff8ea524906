//! A cursor that parses the fields of one record and collects their meaning as statements.

use std::ops::{Range, RangeInclusive};

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::hex;
use hexdrop_core::printable::first_character;
use hexdrop_core::text::{hex, is_line_end, line_end, skip_whitespace};

use super::heuristics::{is_comment, resembles_data};
use crate::codec::checksum_mismatch::ChecksumMismatch;
use crate::codec::digits::Digits;
use crate::codec::listing::FieldKind;
use crate::codec::loader::Statement;

/// The number of characters that are examined to decide whether the rest of a line is a remark.
const REMARK_LOOKAHEAD: usize = 40;

pub type ParseResult<T = ()> = Result<T, ParseError>;

/// A statement, and the field that it refers to.
pub(super) struct FieldStatement {
    pub statement: Statement,
    pub span: Span,
    /// The field's bytes within the record's data. Empty unless the statement is data.
    pub data: Range<usize>,
}

/// The reason why a record cannot be parsed.
#[derive(Clone)]
pub struct ParseError {
    pub(super) span: Span,
    pub(super) kind: ParseErrorKind,
}

#[derive(Clone, Copy)]
pub(super) enum ParseErrorKind {
    NoDigit(&'static Digits, FieldKind),
    NotOneOf(&'static [u8]),
    /// The record is complete, but more characters follow without a separator.
    ExtraCharacters,
    Invalid(Code, &'static str),
}

/// What precedes a record in the text.
#[derive(Clone, Copy, Default)]
pub struct PrecedingText {
    /// The last character of the previous record, if it is known.
    pub last: Option<u8>,
    pub is_blank_line: bool,
}

/// The cursor that a [`Grammar`](super::Grammar) parses one record with.
pub struct RecordCursor<'a> {
    pub before: PrecedingText,
    /// Set by the format's parser if the record has syntax that is rare in any other text. Detection counts it as
    /// evidence for the format.
    pub is_distinctive: bool,
    text: &'a [u8],
    start: usize,
    at: usize,
    digits: &'static Digits,
    start_characters: &'static [u8],
    pub(super) fields: Vec<(Span, FieldKind)>,
    pub(super) statements: Vec<FieldStatement>,
    pub(super) data: Vec<u8>,
    pub(super) is_checked: bool,
    pub(super) mismatch: Option<ChecksumMismatch>,
}

impl<'a> RecordCursor<'a> {
    pub(super) fn new(
        text: &'a [u8],
        at: usize,
        digits: &'static Digits,
        start_characters: &'static [u8],
        before: PrecedingText,
    ) -> Self {
        Self {
            before,
            is_distinctive: false,
            text,
            start: at,
            at,
            digits,
            start_characters,
            fields: Vec::new(),
            statements: Vec::new(),
            data: Vec::new(),
            is_checked: false,
            mismatch: None,
        }
    }

    /// Returns the text that has been parsed so far.
    pub fn consumed(&self) -> &'a [u8] {
        &self.text[self.span()]
    }

    /// Returns the text that has not been parsed yet. To match a word, look at this and then call [`Self::text`].
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// Returns the data bytes that have been parsed so far.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// Returns whether the record has only data and punctuation, like any list of numbers.
    pub(super) fn is_data_only(&self) -> bool {
        self.fields.iter().all(|(_, field)| matches!(field, FieldKind::Data | FieldKind::Keyword))
    }

    /// Counts the digits that come next, up to `max`.
    pub fn digits_ahead(&self, max: usize) -> usize {
        self.rest().iter().take(max).take_while(|&&c| self.digits.value(c.into()).is_some()).count()
    }

    /// Consumes the next character if it is `wanted` in either case. `wanted` must be in upper case.
    pub fn accept(&mut self, wanted: u8, field: FieldKind) -> bool {
        let is_present = self.rest().first().is_some_and(|c| c.to_ascii_uppercase() == wanted);
        if is_present {
            self.advance(1, field);
        }
        is_present
    }

    /// Consumes one character, which must be one of the characters in `wanted`.
    pub fn expect_one_of(&mut self, wanted: &'static [u8], field: FieldKind) -> ParseResult<u8> {
        let found = wanted.iter().copied().find(|&c| self.accept(c, field));
        found.ok_or_else(|| self.error(ParseErrorKind::NotOneOf(wanted)))
    }

    /// Consumes one or more white space characters.
    pub fn expect_whitespace(&mut self) -> ParseResult {
        let before = self.at;
        self.at = skip_whitespace(self.text, before);
        if self.at > before { Ok(()) } else { Err(self.error(ParseErrorKind::NotOneOf(b" "))) }
    }

    /// Returns whether more data follows on the line, and not a remark or a start character. If so, skips to that
    /// data.
    pub fn has_more(&mut self) -> bool {
        let next = skip_whitespace(self.text, self.at);
        let has_more = match self.text.get(next) {
            None => false,
            Some(&c) if is_line_end(c) || self.start_characters.contains(&c) => false,
            Some(&c) if next == self.at || c.is_ascii_digit() => true,
            Some(_) => {
                let rest = &self.text[next..self.text.len().min(next + REMARK_LOOKAHEAD)];
                let rest = &rest[..line_end(rest, 0)];
                let digits = hex::count_digits(rest);
                let is_bytes = self.digits.is_hex()
                    && digits > 0
                    && digits.is_multiple_of(2)
                    && rest.get(digits).is_none_or(|c| !c.is_ascii_alphanumeric());
                is_bytes || (!is_comment(rest, self.digits) && resembles_data(rest, self.digits))
            }
        };
        self.at = if has_more { next } else { self.at };
        has_more
    }

    /// Parses a number of exactly `width` of the format's digits.
    pub fn number(&mut self, field: FieldKind, width: usize) -> ParseResult<u64> {
        self.number_in(self.digits, field, width..=width)
    }

    /// Parses a number in `digits`, using as many digits as are present and `width` allows.
    pub fn number_in(
        &mut self,
        digits: &'static Digits,
        field: FieldKind,
        width: RangeInclusive<usize>,
    ) -> ParseResult<u64> {
        let (radix, mut number) = (digits.radix(), 0);
        for taken in 0..*width.end() {
            let (c, length) = first_character(self.rest());
            match digits.value(c) {
                Some(digit) => number = number * radix + digit,
                None if width.contains(&taken) => break,
                None => return Err(self.error(ParseErrorKind::NoDigit(digits, field))),
            }
            self.advance(length, field);
        }
        Ok(number)
    }

    /// Parses `length` data bytes of two hex digits each.
    pub fn hex_data(&mut self, length: usize) -> ParseResult {
        for _ in 0..length {
            let byte = self.number(FieldKind::Data, 2)?;
            self.push_data(&[byte as u8]);
        }
        Ok(())
    }

    /// Consumes `length` characters of any kind on the current line.
    pub fn text(&mut self, field: FieldKind, length: usize) -> ParseResult<&'a [u8]> {
        let text = &self.rest()[..self.rest().len().min(length)];
        let found = line_end(text, 0);
        self.advance(found, field);
        if found == length {
            Ok(text)
        } else {
            Err(self.invalid(Code::Length, "The line ends inside this text."))
        }
    }

    /// Adds the data bytes that the last field encodes.
    pub fn push_data(&mut self, bytes: &[u8]) {
        let first = self.data.len();
        self.data.extend_from_slice(bytes);
        match self.statements.last_mut() {
            Some(FieldStatement { statement: Statement::Data { .. }, span, data }) => {
                span.end = self.at;
                data.end = self.data.len();
            }
            _ => self.statements.push(FieldStatement {
                statement: Statement::Data { address: None },
                span: self.last_field_span(),
                data: first..self.data.len(),
            }),
        }
    }

    /// Adds a statement that refers to the field that was parsed last.
    pub fn emit(&mut self, statement: Statement) {
        self.statements.push(FieldStatement { statement, span: self.last_field_span(), data: 0..0 });
    }

    /// Compares the checksum field's value with the expected value. `encode` returns the field's text for a value.
    pub fn compare_checksum(
        &mut self,
        found: u64,
        expected: u64,
        hex_digits: usize,
        encode: impl FnOnce(u64) -> String,
    ) {
        self.is_checked = true;
        self.mismatch =
            self.field(FieldKind::Checksum).filter(|_| found != expected).map(|span| ChecksumMismatch {
                span,
                found: hex(found, hex_digits),
                expected: hex(expected, hex_digits),
                corrected_text: encode(expected),
            });
    }

    /// Parses a checksum of `width` hex digits, and compares it with the low digits of `expected`.
    pub fn hex_checksum(&mut self, width: usize, expected: u64) -> ParseResult {
        let found = self.number(FieldKind::Checksum, width)?;
        self.compare_checksum(found, expected % (1 << (4 * width)), width, |correct| hex(correct, width));
        Ok(())
    }

    /// Returns an error for an invalid value in the last field.
    pub fn invalid(&self, code: Code, message: &'static str) -> ParseError {
        ParseError { span: self.last_field_span(), kind: ParseErrorKind::Invalid(code, message) }
    }

    pub(super) fn span(&self) -> Span {
        self.start..self.at
    }

    /// Returns the bytes that a statement refers to.
    pub(super) fn bytes_of(&self, field: &FieldStatement) -> &[u8] {
        match field.statement {
            Statement::Header => self.text[field.span.clone()].trim_ascii_end(),
            Statement::Symbol => &self.text[field.span.clone()],
            _ => &self.data[field.data.clone()],
        }
    }

    /// Returns the position of the first field of the `wanted` kind.
    pub(super) fn field(&self, wanted: FieldKind) -> Option<Span> {
        self.fields.iter().find(|(_, field)| *field == wanted).map(|(span, _)| span.clone())
    }

    /// Returns the first address in the record.
    pub(super) fn address(&self) -> Option<u64> {
        self.addresses().next()
    }

    /// Returns the end address of the record's data, if the record has exactly one address.
    pub(super) fn end_address(&self) -> Option<u64> {
        self.address()
            .filter(|_| self.addresses().count() == 1)
            .map(|address| address + self.data.len() as u64)
    }

    fn addresses(&self) -> impl Iterator<Item = u64> {
        self.statements.iter().filter_map(|field| match field.statement {
            Statement::Address(address) => Some(address),
            _ => None,
        })
    }

    pub(super) fn as_preceding_text(&self) -> PrecedingText {
        PrecedingText { last: self.consumed().last().copied(), is_blank_line: false }
    }

    /// Returns whether a letter or digit follows the record without a separator.
    pub(super) fn has_trailing_characters(&self) -> bool {
        let (next, _) = first_character(self.rest());
        next.is_ascii_alphanumeric() || self.digits.value(next).is_some()
    }

    pub(super) fn extra_characters_error(&self) -> ParseError {
        self.error(ParseErrorKind::ExtraCharacters)
    }

    fn last_field_span(&self) -> Span {
        self.fields.last().map_or(self.span(), |(span, _)| span.clone())
    }

    /// Returns an error at the next character, or at the end of the line.
    fn error(&self, kind: ParseErrorKind) -> ParseError {
        let (_, length) = first_character(self.rest());
        let is_at_end = self.rest().first().is_some_and(|&c| is_line_end(c));
        ParseError { span: self.at..self.at + if is_at_end { 0 } else { length }, kind }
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
