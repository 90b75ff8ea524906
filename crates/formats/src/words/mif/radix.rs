//! The radixes that a MIF file can specify for its addresses and data.

use hexdrop_core::options::{OptionValue, choices};

use crate::codec::words::NumberToken;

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
    pub fn from_name(name: &[u8]) -> Option<Self> {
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
    pub fn number(self, token: &[u8]) -> NumberToken<'_> {
        if self.base() == 10 { NumberToken::signed(token, 10) } else { NumberToken::new(token, self.base()) }
    }
}
