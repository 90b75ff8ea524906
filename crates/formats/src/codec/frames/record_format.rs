//! The description of a binary format whose files are a sequence of records.

use hexdrop_core::address::ADDRESS_END;

use super::frame::{Frame, Validity};
use crate::codec::loader::{ChecksumScope, LoadRules, Statement};

/// The records of most formats have a few fields and up to 256 data bytes.
const TYPICAL_RECORD_LENGTH: usize = 320;
/// The fixed cost of trying one offset, which is charged to the search budget in addition to the bytes read.
const COST_PER_ATTEMPT: usize = 64;

pub struct BinaryRecordFormat {
    /// Parses the record at an offset. It must handle any offset in any file.
    pub parse: fn(file: &[u8], at: usize) -> ParsedRecord,
    /// Returns whether these bytes could begin a record. It must be fast, and should reject most other bytes.
    pub can_begin: fn(&[u8]) -> bool,
    /// The signatures that a file can begin with, if any.
    pub signatures: &'static [&'static [u8]],
    /// Whether detection requires a signature, because the records alone belong to another format or prove nothing.
    pub needs_signature: bool,
    pub has_checksums: bool,
    /// Whether a record begins with a letter and a digit that gives its address width, which no checksum covers.
    pub has_type_digit: bool,
    /// Whether a record can begin with a byte that is otherwise filler.
    pub may_begin_with_filler: bool,
    /// The typical length of a record. If the first record is damaged, detection searches this far for the second.
    pub typical_record_length: usize,
    /// One past the last address that the format's loaders support.
    pub address_end: u64,
    /// The name of the end record in messages.
    pub end_record: &'static str,
}

pub struct ParsedRecord<'a> {
    pub frame: Frame<'a>,
    /// It refers to the frame's [payload](Frame::payload). Data without an address must be the file's only record.
    pub statement: Statement,
}

impl ParsedRecord<'_> {
    pub(super) fn is_last(&self) -> bool {
        matches!(self.statement, Statement::End { .. } | Statement::Data { address: None })
    }
}

impl BinaryRecordFormat {
    /// Creates a format that has checksums and no signature, and allows filler between records.
    pub const fn new(
        parse: fn(&[u8], usize) -> ParsedRecord,
        can_begin: fn(&[u8]) -> bool,
        end_record: &'static str,
    ) -> Self {
        Self {
            parse,
            can_begin,
            signatures: &[],
            needs_signature: false,
            has_checksums: true,
            has_type_digit: false,
            may_begin_with_filler: false,
            typical_record_length: TYPICAL_RECORD_LENGTH,
            address_end: ADDRESS_END,
            end_record,
        }
    }

    pub(super) fn load_rules(&self) -> LoadRules {
        LoadRules {
            end_record: Some(self.end_record),
            checksum_scope: if self.has_checksums { ChecksumScope::Data } else { ChecksumScope::None },
            default_address: None,
            address_end: self.address_end,
            bytes_per_address: 1,
        }
    }

    pub(super) fn has_signature(&self, bytes: &[u8]) -> bool {
        self.signatures.iter().any(|signature| bytes.starts_with(signature))
    }

    /// Returns the start of the next record at or after `at`. `after_filler` is the end of any filler at `at`.
    pub(super) fn next(&self, file: &[u8], at: usize, after_filler: usize) -> usize {
        if self.may_begin_with_filler && !self.has_signature(&file[after_filler..]) {
            at
        } else {
            after_filler
        }
    }

    /// Returns the first offset in `offsets` at which a valid record begins. Each attempt is charged to a `budget` of
    /// bytes. Otherwise the search could take quadratic time, if every offset declared a record as long as the rest
    /// of the file.
    pub(super) fn find(
        &self,
        file: &[u8],
        offsets: std::ops::Range<usize>,
        budget: &mut usize,
    ) -> Option<usize> {
        for at in offsets.filter(|&at| self.has_checksums && (self.can_begin)(&file[at..])) {
            let frame = (self.parse)(file, at).frame;
            if frame.validity == Validity::Valid {
                return Some(at);
            }
            let read = if frame.validity == Validity::ChecksumFailed { frame.consumed().len() } else { 0 };
            *budget = budget.checked_sub(read + COST_PER_ATTEMPT)?;
        }
        None
    }
}
