//! Addresses and address ranges: parsing them from user input, and formatting them for messages.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::number::{hex, parse_number};

/// One past the last address.
pub const ADDRESS_END: u64 = 1 << 32;

/// The address of one byte. There are no arithmetic operators: an operation that could overflow 32 bits returns an
/// `Option`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Address(u32);

impl Address {
    pub const ZERO: Self = Self(0);

    #[inline(always)]
    pub fn new(number: u64) -> Option<Self> {
        u32::try_from(number).ok().map(Self)
    }

    /// Returns the address as a `u64`, the type that [`AddressRange`] uses.
    #[inline(always)]
    pub fn get(self) -> u64 {
        self.0.into()
    }

    pub fn checked_add(self, length: u64) -> Option<Self> {
        Self::new(self.get().checked_add(length)?)
    }

    pub fn checked_add_signed(self, distance: i64) -> Option<Self> {
        Self::new(self.get().checked_add_signed(distance)?)
    }

    /// Converts a word address to a byte address, for words of `bytes` bytes.
    pub fn checked_mul(self, bytes: u64) -> Option<Self> {
        Self::new(self.get().checked_mul(bytes)?)
    }

    /// Returns the range of `length` addresses that starts at this address.
    pub fn checked_range(self, length: u64) -> Option<AddressRange> {
        let end = self.get().checked_add(length).filter(|&end| end <= ADDRESS_END)?;
        Some(self.get()..end)
    }
}

impl From<u32> for Address {
    fn from(number: u32) -> Self {
        Self(number)
    }
}

impl From<Address> for u32 {
    fn from(address: Address) -> Self {
        address.0
    }
}

impl From<Address> for u64 {
    fn from(address: Address) -> Self {
        address.0.into()
    }
}

impl From<Address> for i64 {
    fn from(address: Address) -> Self {
        address.0.into()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex_address(self.get()))
    }
}

/// A range of addresses. It is 64 bits wide so that it can end after the last address, and so that
/// sums of its bounds cannot wrap.
pub type AddressRange = Range<u64>;

/// Reads a 32-bit address.
pub fn parse_address(text: &str) -> Result<Address, String> {
    Address::new(parse_number(text)?).ok_or_else(|| format!("{text} is past the last address, 0xFFFFFFFF."))
}

/// Reads `A..B`, `A..=B` or `A+LENGTH`.
pub fn parse_range(text: &str) -> Result<AddressRange, String> {
    let number = |part: &str| parse_number(part.trim_ascii());
    let range = if let Some((start, length)) = text.split_once('+') {
        let start = number(start)?;
        start..start.saturating_add(number(length)?)
    } else if let Some((start, end)) = text.split_once("..") {
        match end.strip_prefix('=') {
            Some(last) => number(start)?..number(last)?.saturating_add(1),
            None => number(start)?..number(end)?,
        }
    } else {
        return Err(format!("“{text}” is not a range. Write A..B (B excluded), A..=B or A+LENGTH."));
    };
    if range.is_empty() {
        Err(format!("The range {text} is empty: it must end after it starts."))
    } else if range.end > ADDRESS_END {
        Err(format!("The range {text} runs past the last address, 0xFFFFFFFF."))
    } else {
        Ok(range)
    }
}

/// Formats an address with four hex digits, or eight if it needs more.
pub fn hex_address(value: u64) -> String {
    format!("0x{}", hex(value, if value > 0xFFFF { 8 } else { 4 }))
}

/// Formats a range for display, as its first and last address.
pub fn inclusive_range_text(range: &AddressRange) -> String {
    if range.end <= range.start + 1 {
        return hex_address(range.start);
    }
    let width = if range.end > 0x1_0000 { 8 } else { 4 };
    format!("0x{}–0x{}", hex(range.start, width), hex(range.end - 1, width))
}

/// Formats a range in the syntax that [`parse_range`] accepts.
pub fn range_text(range: &AddressRange) -> String {
    format!("{}..{}", hex_address(range.start), hex_address(range.end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_that_overflows_32_bits_returns_none() {
        let last = Address::from(u32::MAX);
        assert_eq!(Address::ZERO.checked_add(0xFFFF_FFFF), Some(last));
        assert_eq!(last.checked_range(1), Some(ADDRESS_END - 1..ADDRESS_END));
        assert_eq!(last.checked_range(2).or(last.checked_range(u64::MAX)), None);
        let outside = [
            Address::new(ADDRESS_END),
            last.checked_add(1),
            last.checked_add(u64::MAX),
            last.checked_add_signed(1),
            Address::ZERO.checked_add_signed(-1),
            Address::from(0x8000_0000).checked_mul(2),
            Address::from(2).checked_mul(1 << 63),
        ];
        assert_eq!(outside, [None; 7]);
    }

    #[test]
    fn ranges_reach_the_last_address_and_no_further() {
        assert_eq!(parse_range("0x10..0x20"), Ok(16..32));
        assert_eq!(parse_range("0x10..=0x1F"), Ok(16..32));
        assert_eq!(parse_range("16+16"), Ok(16..32));
        assert_eq!(parse_range("0..=0xFFFFFFFF"), Ok(0..ADDRESS_END));
        for text in ["0xFFFFFFFF+2", "5..5", "6..5", "5", "1+0xFFFFFFFFFFFFFFFF"] {
            assert!(parse_range(text).is_err(), "{text}");
        }
    }
}
