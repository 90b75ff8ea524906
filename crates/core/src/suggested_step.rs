//! The steps that a diagnostic can suggest as a fix.

use std::fmt;

use crate::address::{AddressRange, hex_address, range_text};
use crate::number::hex;

/// A step with constant arguments. Formats suggest these without knowing the syntax of recipes.
/// Its `Display` is the step as a line of a recipe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SuggestedStep {
    /// Moves all data, so that the byte at `from` is at `to`.
    Move { from: u64, to: u64 },
    /// Removes the data outside a range.
    Crop(AddressRange),
    /// Removes the data in these ranges.
    Cut(Vec<AddressRange>),
    /// Fills the gaps in a range.
    Fill { range: AddressRange, value: u8 },
    /// Pads each range of data with FF to whole blocks of this many bytes.
    Align(u64),
    /// Reverses the bytes in each word of this many bytes.
    Swap(usize),
}

impl fmt::Display for SuggestedStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Move { from, to } => {
                let sign = if to < from { "-" } else { "" };
                write!(f, "offset {sign}{}", hex_address(to.abs_diff(*from)))
            }
            Self::Crop(range) => write!(f, "crop {}", range_text(range)),
            Self::Cut(ranges) => {
                let ranges: Vec<String> = ranges.iter().map(range_text).collect();
                write!(f, "cut {}", ranges.join(","))
            }
            Self::Fill { range, value } => {
                write!(f, "fill {} 0x{}", range_text(range), hex((*value).into(), 2))
            }
            Self::Align(size) => write!(f, "align {size} 0xFF"),
            Self::Swap(size) => write!(f, "swap {size}"),
        }
    }
}
