//! The input and the result of a checksum search.

use hexdrop_core::address::{Address, AddressRange};
use serde::{Deserialize, Serialize};

/// What is known of a checksum that is sought.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Known {
    /// In either byte order.
    Value(Vec<u8>),
    /// Where it is stored, and perhaps in how many bytes.
    Place { address: Address, size: Option<usize> },
    /// It is the last bytes of the data.
    Last { size: Option<usize> },
}

/// The ways in which a checksum may have been made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Matches {
    /// What was sought, and how widely.
    pub statement: String,
    /// The least likely to be chance first.
    pub found: Vec<Match>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Match {
    /// The algorithm, its value and the byte order.
    pub title: String,
    /// What it covers.
    pub coverage: String,
    /// How likely a match like it is by chance, in a sentence.
    pub chance: String,
    pub is_convincing: bool,
    /// The algorithm's name, as steps write it.
    pub algorithm: String,
    pub range: AddressRange,
    /// Where the checksum is in the image, if it is there.
    pub stored: Option<AddressRange>,
    /// The lines that stamp it.
    pub steps: Vec<String>,
}
