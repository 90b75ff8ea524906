//! The order of a number's bytes in memory.

use super::options::choices;

choices! {
    /// The order of a number's bytes in memory (endianness).
    pub enum ByteOrder {
        Big = "big" as "Big-endian",
        Little = "little" as "Little-endian",
    }
}

impl ByteOrder {
    pub const BOTH: [Self; 2] = [Self::Little, Self::Big];

    /// Returns the abbreviation that is used in a step.
    pub const fn abbreviation(self) -> &'static str {
        match self {
            Self::Big => "be",
            Self::Little => "le",
        }
    }

    pub const fn description(self) -> &'static str {
        match self {
            Self::Big => "high byte first",
            Self::Little => "low byte first",
        }
    }

    /// Decodes up to eight bytes in this byte order as an unsigned number.
    pub fn decode_number(self, bytes: &[u8]) -> u64 {
        self.reorder(bytes).iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    /// Converts bytes from big-endian to this byte order, or the reverse.
    pub fn reorder(self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::Big => bytes.to_vec(),
            Self::Little => bytes.iter().rev().copied().collect(),
        }
    }
}
