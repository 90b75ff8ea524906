//! The order of a number's bytes in memory.

use super::options::choices;

choices! {
    pub enum ByteOrder {
        Big = "big" as "Big-endian",
        Little = "little" as "Little-endian",
    }
}

impl ByteOrder {
    pub const BOTH: [Self; 2] = [Self::Little, Self::Big];

    /// How a step writes it.
    pub const fn abbreviation(self) -> &'static str {
        match self {
            Self::Big => "be",
            Self::Little => "le",
        }
    }

    pub const fn phrase(self) -> &'static str {
        match self {
            Self::Big => "high byte first",
            Self::Little => "low byte first",
        }
    }

    /// The number that up to eight bytes in this order are.
    pub fn number(self, bytes: &[u8]) -> u64 {
        self.arranged(bytes).iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    /// Puts bytes that are high byte first into this order, or back.
    pub fn arranged(self, bytes: &[u8]) -> Vec<u8> {
        match self {
            Self::Big => bytes.to_vec(),
            Self::Little => bytes.iter().rev().copied().collect(),
        }
    }
}
