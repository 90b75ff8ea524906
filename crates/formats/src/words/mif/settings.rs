//! The settings that come before the content section of a MIF file.

use hexdrop_core::number::parse_digits;

use super::radix::Radix;
use crate::codec::words::parse_width;

/// The name of a setting in a MIF file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MifSettingKey {
    Width,
    Depth,
    AddressRadix,
    DataRadix,
}

impl MifSettingKey {
    pub fn from_name(name: &[u8]) -> Option<Self> {
        match &name.to_ascii_uppercase()[..] {
            b"WIDTH" => Some(Self::Width),
            b"DEPTH" => Some(Self::Depth),
            b"ADDRESS_RADIX" => Some(Self::AddressRadix),
            b"DATA_RADIX" => Some(Self::DataRadix),
            _ => None,
        }
    }
}

/// The values of a MIF file's settings.
pub struct MifSettings {
    /// In bits.
    pub width: Option<u32>,
    /// In words.
    pub depth: Option<u64>,
    pub address_radix: Radix,
    pub data_radix: Radix,
}

impl MifSettings {
    pub const DEFAULT: Self =
        Self { width: None, depth: None, address_radix: Radix::Hex, data_radix: Radix::Hex };
    pub const RULES: &str =
        "WIDTH must be 1 to 1024, DEPTH a decimal number, and a radix HEX, UNS, DEC, OCT or BIN.";

    /// Returns `None` if the value breaks the [`Self::RULES`].
    pub fn set(&mut self, setting: MifSettingKey, value: &[u8]) -> Option<()> {
        match setting {
            MifSettingKey::Width => self.width = Some(parse_width(value)?),
            MifSettingKey::Depth => self.depth = Some(parse_digits(value, 10)?),
            MifSettingKey::AddressRadix => self.address_radix = Radix::from_name(value)?,
            MifSettingKey::DataRadix => self.data_radix = Radix::from_name(value)?,
        }
        Some(())
    }

    /// Returns the word width. A missing width is an error, but the content is still checked as 8-bit words.
    pub fn word_bits(&self) -> u32 {
        self.width.unwrap_or(8)
    }

    pub fn word_bytes(&self) -> usize {
        self.word_bits().div_ceil(8) as usize
    }
}
