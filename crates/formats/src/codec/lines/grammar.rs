//! The description of a line-based format.

use hexdrop_core::address::ADDRESS_END;

use super::record::{ParseError, ParseResult, PrecedingText, RecordCursor};
use crate::codec::digits::Digits;
use crate::codec::loader::{ChecksumScope, LoadRules};

pub struct Grammar {
    /// Parses one record. It must handle arbitrary text.
    pub parse: fn(&mut RecordCursor) -> ParseResult,
    /// The characters other than digits that a record can begin with, most common first.
    pub start_characters: &'static [u8],
    pub digits: &'static Digits,
    pub checksum_scope: ChecksumScope,
    /// The name of the end record in messages, if the format has an end record.
    pub end_record: Option<&'static str>,
    /// The address of data that no address field precedes, if the format allows such data.
    pub default_address: Option<u64>,
    /// One past the last byte address that the format's loaders support.
    pub address_end: u64,
    /// The size of a data word in bytes. If it is more than 1, an option selects the byte order.
    pub word_bytes: usize,
    /// Whether each record has its own address and a length that its layout determines, so that no other text can be
    /// part of the record. In a format without checksums, this lets words between the records be skipped as remarks.
    pub is_self_contained: bool,
    /// Whether the format uses all eight bits of a character.
    pub is_eight_bit: bool,
}

impl Grammar {
    /// Creates a grammar with hex digits, 32-bit addresses, no checksum and no end record.
    pub const fn new(parse: fn(&mut RecordCursor) -> ParseResult, start_characters: &'static [u8]) -> Self {
        Self {
            parse,
            start_characters,
            digits: &Digits::HEX,
            checksum_scope: ChecksumScope::None,
            end_record: None,
            default_address: None,
            address_end: ADDRESS_END,
            word_bytes: 1,
            is_self_contained: false,
            is_eight_bit: false,
        }
    }

    pub(super) fn load_rules(&self) -> LoadRules {
        LoadRules {
            end_record: self.end_record,
            checksum_scope: self.checksum_scope,
            default_address: self.default_address,
            address_end: self.address_end,
            bytes_per_address: 1,
        }
    }

    pub(super) fn is_start_character(&self, c: u8) -> bool {
        self.start_characters.contains(&c.to_ascii_uppercase())
    }

    /// Parses as much as possible of the record at `at`, and returns it with the error that stopped the parser, if
    /// any. An invalid checksum is not a parse error.
    pub(super) fn record<'a>(
        &self,
        text: &'a [u8],
        at: usize,
        before: PrecedingText,
    ) -> (RecordCursor<'a>, Option<ParseError>) {
        let mut record = RecordCursor::new(text, at, self.digits, self.start_characters, before);
        let mut error = (self.parse)(&mut record).err();
        if error.is_none() && record.has_trailing_characters() {
            let mut next = RecordCursor::new(
                text,
                record.span().end,
                self.digits,
                self.start_characters,
                record.as_preceding_text(),
            );
            let is_followed = (self.parse)(&mut next).is_ok() && next.mismatch.is_none();
            error = (!is_followed).then(|| record.extra_characters_error());
        }
        (record, error)
    }

    /// Returns the record at `at`, if it has no parse error and no invalid checksum.
    pub(super) fn valid_record<'a>(
        &self,
        text: &'a [u8],
        at: usize,
        before: PrecedingText,
    ) -> Option<RecordCursor<'a>> {
        let (record, error) = self.record(text, at, before);
        (error.is_none() && record.mismatch.is_none()).then_some(record)
    }
}
