//! Numbers in each of the radixes that a file may name.

use hexdrop_core::options::{Value, choices};

use crate::codec::words::Number;

choices! {
    pub enum Radix {
        Hex = "hex" as "Hexadecimal",
        Unsigned = "uns" as "Unsigned decimal",
        Signed = "dec" as "Signed decimal",
        Octal = "oct" as "Octal",
        Binary = "bin" as "Binary",
    }
}

impl Radix {
    pub fn named(name: &[u8]) -> Option<Self> {
        Self::parse(&str::from_utf8(name).ok()?.to_ascii_lowercase())
    }

    pub fn name(self) -> String {
        self.word().to_ascii_uppercase()
    }

    pub fn base(self) -> u32 {
        match self {
            Self::Hex => 16,
            Self::Unsigned | Self::Signed => 10,
            Self::Octal => 8,
            Self::Binary => 2,
        }
    }

    /// Only decimal numbers have a sign.
    pub fn number(self, token: &[u8]) -> Number<'_> {
        if self.base() == 10 { Number::signed(token, 10) } else { Number::new(token, self.base()) }
    }
}
