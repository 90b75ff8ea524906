//! Parses addresses, ranges and bytes that the user types into the web page.
//!
//! The page shows addresses in hex, so digits without a prefix are hex here. In [`crate::notation`] they are decimal.

use super::address::{ADDRESS_END, Address, AddressRange};
use super::number::parse_number;

/// The separators of an inclusive range. The page itself shows ranges with a dash.
const INCLUSIVE: [&str; 3] = ["..=", "–", "-"];
const EXCLUSIVE: &str = "..";
const LENGTH: &str = "+";

/// Reads hex digits such as `8000`, any hex format that the command accepts, or a number with a K or M suffix.
pub fn number(text: &str) -> Result<u64, String> {
    let text = text.trim();
    let digits =
        text.strip_prefix("0x").or(text.strip_prefix("0X")).or(text.strip_prefix('$')).unwrap_or(text);
    if digits.is_empty() {
        return Err("Hex digits are missing.".to_owned());
    }
    match digits.chars().find(|&c| !c.is_ascii_hexdigit() && c != '_') {
        None => parse_number(&format!("0x{digits}")).map_err(|_| format!("{text} is not a 32-bit number.")),
        Some(' ') => Err("A number cannot contain spaces.".to_owned()),
        Some(invalid) => parse_number(text).map_err(|_| format!("“{invalid}” is not a hex digit.")),
    }
}

pub fn address(text: &str) -> Result<Address, String> {
    Address::new(number(text)?).ok_or_else(|| "This is past the last address, 0xFFFFFFFF.".to_owned())
}

pub fn byte(text: &str) -> Result<u8, String> {
    u8::try_from(number(text)?).map_err(|_| "A byte is 00 to FF, in hex.".to_owned())
}

pub fn id(text: &str) -> Result<u16, String> {
    u16::try_from(number(text)?).map_err(|_| "The value must be 0000 to FFFF, in hex.".to_owned())
}

/// Reads an address with an optional sign.
pub fn distance(text: &str) -> Result<i64, String> {
    let text = text.trim();
    match text.strip_prefix(['-', '−']) {
        Some(down) => Ok(-i64::from(address(down)?)),
        None => Ok(address(text.strip_prefix('+').unwrap_or(text))?.into()),
    }
}

pub fn looks_like_range(text: &str) -> bool {
    INCLUSIVE.iter().chain(&[EXCLUSIVE, LENGTH]).any(|separator| text.contains(separator))
}

/// Reads `FIRST-LAST`, `FIRST..=LAST`, `FIRST..END` or `FIRST+LENGTH`.
pub fn range(text: &str) -> Result<AddressRange, String> {
    let ends = |(first, second): (&str, &str)| match (first.trim(), second.trim()) {
        ("", _) => Err("The start of the range is missing.".to_owned()),
        (_, "") => Err("The end of the range is missing.".to_owned()),
        _ => Ok((number(first)?, number(second)?)),
    };
    let range = if let Some(parts) = INCLUSIVE.iter().find_map(|separator| text.split_once(separator)) {
        let (first, last) = ends(parts)?;
        first..last.saturating_add(1)
    } else if let Some(parts) = text.split_once(EXCLUSIVE) {
        let (first, end) = ends(parts)?;
        first..end
    } else if let Some(parts) = text.split_once(LENGTH) {
        let (first, length) = ends(parts)?;
        first..first.saturating_add(length)
    } else {
        return Err("Give both ends, like 8000-8FFF, or a length, like 8000+4K.".to_owned());
    };
    if range.is_empty() {
        Err("The range must end after it starts.".to_owned())
    } else if range.end > ADDRESS_END {
        Err("The range runs past the last address, 0xFFFFFFFF.".to_owned())
    } else {
        Ok(range)
    }
}

/// Reads pairs of hex digits, optionally separated by whitespace or commas and prefixed with `0x`.
pub fn bytes(text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()) {
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word);
        let value = |c: char| c.to_digit(16).ok_or_else(|| format!("“{c}” is not a hex digit."));
        let values = digits.chars().map(value).collect::<Result<Vec<u32>, String>>()?;
        let (pairs @ [_, ..], []) = values.as_chunks() else {
            return Err("Each byte needs two hex digits.".to_owned());
        };
        bytes.extend(pairs.iter().map(|[high, low]| (high << 4 | low) as u8));
    }
    if bytes.is_empty() { Err("Type bytes in hex, like DE AD BE EF.".to_owned()) } else { Ok(bytes) }
}

/// Reads a checksum as a label or a program shows it. An odd number of digits is padded with a leading zero.
pub fn checksum(text: &str) -> Result<Vec<u8>, String> {
    let digits = text.trim().trim_start_matches('$').trim_end_matches(['h', 'H']).replace('_', "");
    let padded = || bytes(&format!("0{}", digits.trim_start_matches("0x").trim_start_matches("0X")));
    bytes(&digits).or_else(|error| padded().map_err(|_| error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bare_digits_are_hex_and_the_commands_other_formats_are_accepted() {
        for text in ["08000000", "8000000", " 0x08000000 ", "0X0800_0000", "$8000000", "8000000h", "128M"] {
            assert_eq!(address(text), Ok(0x0800_0000.into()), "{text}");
        }
        for text in ["", "0x", "0800 0000", "O800", "100000000", "-1", "1FK", "_", "11111111111111111"] {
            assert!(address(text).is_err(), "{text}");
        }
        assert_eq!(address("0x08O0"), Err("“O” is not a hex digit.".to_owned()));
        assert_eq!((distance("-10"), distance("+10"), byte("10")), (Ok(-16), Ok(16), Ok(16)));
        assert!(byte("255").is_err());
    }

    #[test]
    fn a_range_is_read_as_the_page_shows_it_and_as_the_command_takes_it() {
        for text in ["1000-1FFF", "0x1000–0x1FFF", "1000 .. 2000", "1000..=1fff", "1000+1000", "1000+4K"] {
            assert_eq!(range(text), Ok(0x1000..0x2000), "{text}");
        }
        assert_eq!(range("0-FFFFFFFF"), Ok(0..ADDRESS_END));
        for text in ["1000", "1000.", "1000..", "..10", "10..10", "10-F", "FFFFFFFF+2", "1...5", "1-2-3"] {
            assert!(range(text).is_err(), "{text}");
        }
    }

    #[test]
    fn bytes_are_whole_pairs() {
        for text in ["DE AD", "dead", "0xDE, 0xAD,", " DE\u{A0}AD "] {
            assert_eq!(bytes(text), Ok(vec![0xDE, 0xAD]), "{text}");
        }
        for text in ["", " ", "DE A", "D EAD", "0x", "DG"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }
}
