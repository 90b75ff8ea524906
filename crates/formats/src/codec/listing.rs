//! What a reader says about a file for the eye.

use serde::{Deserialize, Serialize};

/// What a stretch of a listing is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Field {
    Start,
    Type,
    Count,
    Address,
    AddressChecksum,
    Data,
    Checksum,
    Symbol,
    /// Characters that are not data, such as a dump's column of them.
    Text,
    Keyword,
    Skipped,
    Plain,
    /// A whole record, whose fields are worked out when it is shown.
    Record,
    /// The same, for a damaged one.
    Damaged,
}

impl Field {
    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start character",
            Self::Type => "record type",
            Self::Count => "byte count",
            Self::Address => "address",
            Self::AddressChecksum => "address checksum",
            Self::Data => "data",
            Self::Checksum => "checksum",
            Self::Symbol => "symbol",
            Self::Text => "text",
            Self::Keyword => "keyword",
            Self::Skipped => "skipped text",
            Self::Plain | Self::Record | Self::Damaged => "",
        }
    }
}

/// A stretch of the text and what it is. A line that is one sound record needs none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub start: u32,
    pub end: u32,
    pub field: Field,
}

/// Something that a file states besides its data, such as a version.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fact {
    pub label: String,
    pub value: String,
}

impl Fact {
    pub fn new(label: &str, value: String) -> Self {
        Self { label: label.to_owned(), value }
    }
}
