//! Finds a corrupted type digit, in formats where that digit gives the address width and no checksum covers it.

/// The type digit and position of a data record.
#[derive(Clone, Copy)]
pub struct TypedRecord {
    /// The type digit. It increases by one with each byte of address.
    pub kind: u8,
    /// The record's position in the text.
    pub at: usize,
    /// The number of data records before this one.
    pub index: u64,
    /// The value of the address field.
    pub offset: u64,
    pub length: u64,
}

impl TypedRecord {
    /// Returns the warning for this record among records of the `usual` kind. All records begin with `mark`.
    pub fn describe(&self, mark: u8, usual: u8) -> String {
        let [mark, odd, usual] = [mark, self.kind, usual].map(char::from);
        format!(
            "This is one {mark}{odd} record among {mark}{usual} records. No checksum covers the type digit, so check it."
        )
    }

    /// Returns whether the record would start at `address` if its type digit were `kind`.
    fn would_start(&self, kind: u8, address: u64) -> bool {
        match self.kind.checked_sub(kind) {
            Some(wider) => self.offset >> (8 * wider) == address,
            None => address >> (8 * (kind - self.kind)) == self.offset,
        }
    }
}

/// Follows the runs of consecutive records that have the same type digit.
#[derive(Default)]
pub struct TypeDigitChecker {
    /// The first record of the current run.
    first: Option<TypedRecord>,
    /// The type digit of the run before the current one.
    previous_kind: Option<u8>,
    /// Whether the first record of the current run has been reported.
    is_reported: bool,
}

impl TypeDigitChecker {
    /// Checks the next record. `last_end` is the address at which the record before it ended.
    /// Returns a suspect record, which may be the previous one, and the type digit of its neighbours.
    pub fn check(&mut self, record: TypedRecord, last_end: Option<u64>) -> Option<(TypedRecord, u8)> {
        if self.first.is_some_and(|first| first.kind == record.kind) {
            return None;
        }
        let previous = self.first.replace(record)?;
        let kind_before = self.previous_kind.replace(previous.kind);
        if std::mem::take(&mut self.is_reported) {
            return None;
        }
        // The file's first and last records have only one neighbour. They are suspect only if the neighbour's type
        // digit would make their addresses contiguous.
        let start =
            (record.offset + u64::from(record.kind)).checked_sub(previous.length + u64::from(previous.kind));
        let would_precede =
            kind_before.is_none() && start.is_some_and(|start| previous.would_start(record.kind, start));
        if previous.index + 1 == record.index && (kind_before == Some(record.kind) || would_precede) {
            return Some((previous, record.kind));
        }
        self.is_reported = last_end.is_some_and(|end| record.would_start(previous.kind, end));
        self.is_reported.then_some((record, previous.kind))
    }
}
