//! What the loader needs to know about a format.

pub struct LoadRules {
    /// The name of the end record in messages, if the format has an end record.
    pub end_record: Option<&'static str>,
    pub checksum_scope: ChecksumScope,
    /// The address of data that no address field precedes, if the format allows such data.
    pub default_address: Option<u64>,
    /// One past the last address that the format's own loaders support.
    pub address_end: u64,
    /// Every address in a statement is multiplied by this number.
    pub bytes_per_address: u64,
}

/// What a format's checksums cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ChecksumScope {
    None,
    /// Each record's data.
    Data,
    /// Each record's data and address, with or without its other fields.
    Record,
    /// The data of many records, as a 16-bit sum.
    Running,
}
