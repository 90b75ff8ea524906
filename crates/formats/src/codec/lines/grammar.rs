//! What a format says about its lines.

use hexdrop_core::address::ADDRESS_END;

use super::digits::Digits;
use super::record::{Before, Fault, Parsed, Record};

pub struct Grammar {
    /// Takes the fields of one record. It may be given any text.
    pub parse: fn(&mut Record) -> Parsed,
    /// The characters other than digits that a record can begin with, the commonest first.
    pub marks: &'static [u8],
    pub digits: &'static Digits,
    pub check: Check,
    /// Names the end record in a message, if there is one.
    pub end_record: Option<&'static str>,
    /// Where data goes that has no address before it, if the format allows that.
    pub origin: Option<u64>,
    /// One past the last address that the format's loaders reach, in bytes.
    pub address_end: u64,
    /// The bytes in each number of data. If there are several, an option gives their order.
    pub word: usize,
    /// Whether each record has its own address and a length that its form fixes, so that no other text is part of it.
    pub is_self_contained: bool,
    /// Whether it uses all eight bits of a character.
    pub is_eight_bit: bool,
}

/// What a format's checksums cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Check {
    Nothing,
    /// Each record's data.
    Data,
    /// Each record's data and address.
    Record,
    /// The data of many records, as a 16-bit sum.
    Running,
}

impl Grammar {
    /// Hex digits and 32-bit addresses, with no checksum and no end record.
    pub const fn new(parse: fn(&mut Record) -> Parsed, marks: &'static [u8]) -> Self {
        Self {
            parse,
            marks,
            digits: &Digits::HEX,
            check: Check::Nothing,
            end_record: None,
            origin: None,
            address_end: ADDRESS_END,
            word: 1,
            is_self_contained: false,
            is_eight_bit: false,
        }
    }

    pub(super) fn is_mark(&self, c: u8) -> bool {
        self.marks.contains(&c.to_ascii_uppercase())
    }

    /// As much of a record as there is at `at`, and why there is no more. Its checksum may fail.
    pub(super) fn record<'a>(
        &self,
        text: &'a [u8],
        at: usize,
        before: Before,
    ) -> (Record<'a>, Option<Fault>) {
        let mut record = Record::new(text, at, self.digits, self.marks, before);
        let mut fault = (self.parse)(&mut record).err();
        if fault.is_none() && record.runs_on() {
            let mut next = Record::new(text, record.span().end, self.digits, self.marks, record.as_before());
            let is_followed = (self.parse)(&mut next).is_ok() && next.mismatch.is_none();
            fault = (!is_followed).then(|| record.surplus());
        }
        (record, fault)
    }

    /// The record at `at`, if nothing is wrong with it.
    pub(super) fn sound<'a>(&self, text: &'a [u8], at: usize, before: Before) -> Option<Record<'a>> {
        let (record, fault) = self.record(text, at, before);
        (fault.is_none() && record.mismatch.is_none()).then_some(record)
    }
}
