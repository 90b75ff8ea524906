//! Addresses and ranges of them, as users type them and as messages show them.

use std::ops::Range;

use super::number::{hex, parse_number};

/// One past the last address.
pub const ADDRESS_END: u64 = 1 << 32;

/// A range of addresses. It is 64 bits wide so that it can end after the last address.
pub type Addresses = Range<u64>;

/// Reads a 32-bit address.
pub fn parse_address(text: &str) -> Result<u32, String> {
    u32::try_from(parse_number(text)?).map_err(|_| format!("{text} is past the last address, 0xFFFFFFFF."))
}

/// Reads `A..B`, `A..=B` or `A+LENGTH`.
pub fn parse_range(text: &str) -> Result<Addresses, String> {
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

/// An address with four digits, or eight when it needs more.
pub fn hex_address(value: u64) -> String {
    format!("0x{}", hex(value, if value > 0xFFFF { 8 } else { 4 }))
}

/// A range by its first and last address, for reading.
pub fn span_text(range: &Addresses) -> String {
    if range.end <= range.start + 1 {
        return hex_address(range.start);
    }
    let width = if range.end > 0x1_0000 { 8 } else { 4 };
    format!("0x{}–0x{}", hex(range.start, width), hex(range.end - 1, width))
}

/// A range as [`parse_range`] reads it.
pub fn range_text(range: &Addresses) -> String {
    format!("{}..{}", hex_address(range.start), hex_address(range.end))
}

#[cfg(test)]
mod tests {
    use super::*;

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
