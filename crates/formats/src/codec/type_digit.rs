//! Spots a wrong type digit, in formats where that gives the width of the address and no checksum covers it.

/// A data record. Its `kind` grows by one with each byte of address.
#[derive(Clone, Copy)]
pub struct Seen {
    pub kind: u8,
    /// Its offset in the text, and how many data records came before it.
    pub at: usize,
    pub index: u64,
    pub offset: u64,
    pub length: u64,
}

impl Seen {
    /// The warning for this record among records of the `usual` kind, which all begin with `mark`.
    pub fn describe(&self, mark: u8, usual: u8) -> String {
        let [mark, odd, usual] = [mark, self.kind, usual].map(char::from);
        format!(
            "This is one {mark}{odd} record among {mark}{usual} records. No checksum covers the type digit, so check it."
        )
    }

    /// Whether it would start at `address` if it were of another `kind`.
    fn would_start(&self, kind: u8, address: u64) -> bool {
        match self.kind.checked_sub(kind) {
            Some(wider) => self.offset >> (8 * wider) == address,
            None => address >> (8 * (kind - self.kind)) == self.offset,
        }
    }
}

/// The first record of the current run of one kind, and the kind of the run before it.
#[derive(Default)]
pub struct Kinds {
    first: Option<Seen>,
    before: Option<u8>,
    is_reported: bool,
}

impl Kinds {
    /// Takes the next record, and gives a suspect record and the kind around it.
    /// `last_end` is where the record before it ended.
    pub fn watch(&mut self, record: Seen, last_end: Option<u64>) -> Option<(Seen, u8)> {
        if self.first.is_some_and(|first| first.kind == record.kind) {
            return None;
        }
        let previous = self.first.replace(record)?;
        let (before, was_reported) =
            (self.before.replace(previous.kind), std::mem::take(&mut self.is_reported));
        if was_reported {
            return None;
        }
        // At either end of a run, only an address that fits the other kind gives a record away.
        let start =
            (record.offset + u64::from(record.kind)).checked_sub(previous.length + u64::from(previous.kind));
        let leads_in =
            before.is_none() && start.is_some_and(|start| previous.would_start(record.kind, start));
        if previous.index + 1 == record.index && (before == Some(record.kind) || leads_in) {
            return Some((previous, record.kind));
        }
        self.is_reported = last_end.is_some_and(|end| record.would_start(previous.kind, end));
        self.is_reported.then_some((record, previous.kind))
    }
}
