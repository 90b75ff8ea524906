//! Compares the number of data records with the number that the file states.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::{count, grouped};

/// A number of data records, truncated to the width of its field.
#[derive(Clone, Copy)]
pub struct RecordCount {
    pub records: u64,
    pub bits: u32,
}

#[derive(Default)]
pub struct RecordCounter {
    /// The number of data records so far.
    pub records: u64,
    /// The number of data records at the last count record.
    counted: u64,
    /// The number of data records that damage may have hidden.
    uncertain: u64,
}

impl RecordCounter {
    /// Allows for up to `records` more data records than were found.
    pub fn allow_for(&mut self, records: u64) {
        self.uncertain = self.uncertain.saturating_add(records);
    }

    /// Returns whether there are data records that no count record has covered yet.
    pub fn has_uncounted_records(&self) -> bool {
        self.records > self.counted
    }

    /// Returns an error unless `stated` is the number of records in the file so far, or since the last count record.
    pub fn check(&mut self, stated: RecordCount) -> Option<Diagnostic> {
        let modulus = 1 << stated.bits;
        let agrees =
            |records: u64| (stated.records + modulus - records % modulus) % modulus <= self.uncertain;
        let matches =
            agrees(self.records) || (self.has_uncounted_records() && agrees(self.records - self.counted));
        self.counted = self.records;
        (!matches).then(|| {
            let (expected, found) = (count(stated.records, "data record"), grouped(self.records));
            Diagnostic::error(
                Code::RecordCount,
                format!("The file says that it has {expected}, but it has {found}."),
            )
            .with_mismatch(stated.records.to_string(), self.records.to_string())
        })
    }
}
