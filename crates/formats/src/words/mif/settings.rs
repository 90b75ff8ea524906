//! What a file states before its content.

use hexdrop_core::number::parse_digits;

use super::radix::Radix;
use crate::codec::words::parse_width;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Width,
    Depth,
    AddressRadix,
    DataRadix,
}

impl Setting {
    pub fn named(name: &[u8]) -> Option<Self> {
        match &name.to_ascii_uppercase()[..] {
            b"WIDTH" => Some(Self::Width),
            b"DEPTH" => Some(Self::Depth),
            b"ADDRESS_RADIX" => Some(Self::AddressRadix),
            b"DATA_RADIX" => Some(Self::DataRadix),
            _ => None,
        }
    }
}

pub struct Settings {
    /// In bits.
    pub width: Option<u32>,
    /// In words.
    pub depth: Option<u64>,
    pub address_radix: Radix,
    pub data_radix: Radix,
}

impl Settings {
    pub const UNSTATED: Self =
        Self { width: None, depth: None, address_radix: Radix::Hex, data_radix: Radix::Hex };
    pub const RULES: &str =
        "WIDTH is 1 to 1024, DEPTH a decimal number, and a radix HEX, UNS, DEC, OCT or BIN.";

    /// Gives `None` for a value that breaks the [`Self::RULES`].
    pub fn set(&mut self, setting: Setting, value: &[u8]) -> Option<()> {
        match setting {
            Setting::Width => self.width = Some(parse_width(value)?),
            Setting::Depth => self.depth = Some(parse_digits(value, 10)?),
            Setting::AddressRadix => self.address_radix = Radix::named(value)?,
            Setting::DataRadix => self.data_radix = Radix::named(value)?,
        }
        Some(())
    }

    /// Without a width, which is an error, the content is still checked as bytes.
    pub fn word_bits(&self) -> u32 {
        self.width.unwrap_or(8)
    }

    pub fn word_bytes(&self) -> usize {
        self.word_bits().div_ceil(8) as usize
    }
}
