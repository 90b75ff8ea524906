//! The syntax of values in options and steps. The command, recipes and the library all use this syntax.

use serde::{Deserialize, Serialize};

use super::address::{hex_address, parse_address, parse_range};
use super::number::{hex, parse_between, parse_bytes, parse_digits, parse_number};

/// The keyword for "no address".
pub const NONE: &str = "none";
/// The most data that fits in an S0 record.
pub const MAX_HEADER_LENGTH: usize = 252;
/// The maximum combined data width of a set of ROMs, in bytes.
pub const MAX_ROM_SET_WIDTH: u64 = 256;

/// The syntax of a value that the user types, rather than chooses from a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    /// A number between a minimum and a maximum, inclusive.
    Count(u32, u32),
    Byte,
    /// A 16-bit identifier that is conventionally written in hex, such as a USB vendor ID.
    Id,
    /// A value of up to 64 bits that is conventionally written in hex, such as a polynomial.
    Bits,
    Address,
    /// An address, or [`NONE`].
    AddressOrNone,
    /// A signed address offset. A negative offset moves data to lower addresses.
    Distance,
    Range,
    /// Pairs of hex digits.
    Bytes,
    /// A byte lane in a set of ROMs, such as `0/2`.
    Lane,
    Text,
    /// The text of a header, which may be in quotes with escapes.
    Header,
}

impl Notation {
    pub fn check(self, value: &str) -> Result<(), String> {
        match self {
            Self::Count(low, high) => parse_between(value, low.into(), high.into()).map(drop),
            Self::Byte => parse_between(value, 0, 0xFF).map(drop),
            Self::Bits => parse_number(value).map(drop),
            Self::Id => parse_id(value).map(drop),
            Self::AddressOrNone if value == NONE => Ok(()),
            Self::Address | Self::AddressOrNone => parse_address(value).map(drop),
            Self::Distance => parse_distance(value).map(drop),
            Self::Range => parse_range(value).map(drop),
            Self::Bytes => parse_bytes(value).map(drop),
            Self::Lane => parse_lane(value).map(drop),
            Self::Text => Ok(()),
            Self::Header => parse_header(value).map(drop),
        }
    }

    /// Returns whether values of this kind are usually written in hex.
    pub fn is_usually_hex(self) -> bool {
        matches!(
            self,
            Self::Byte | Self::Address | Self::AddressOrNone | Self::Distance | Self::Range | Self::Bits
        )
    }

    /// Returns a warning for each number in `value` that is parsed as decimal but looks like hex, such as `08000000`.
    pub fn warnings(self, value: &str) -> Vec<String> {
        if !self.is_usually_hex() {
            return Vec::new();
        }
        let warning = |word: &str| {
            let digits = word.replace('_', "");
            let decimal = parse_digits(digits.as_bytes(), 10)?;
            let looks_like_hex = digits.starts_with('0') && decimal > 9;
            looks_like_hex.then(|| {
                format!(
                    "{word} is read as decimal, which is {}. For hex, write 0x{word}.",
                    hex_address(decimal)
                )
            })
        };
        value.split(SEPARATORS).map(str::trim_ascii).filter_map(warning).collect()
    }
}

/// The characters that separate or precede the numbers in a range or a distance.
const SEPARATORS: [char; 4] = ['.', '=', '+', '-'];

/// Reads a 16-bit identifier. The `0x` prefix is required, because digits without a prefix are decimal everywhere else,
/// but a user would mean them as hex here.
pub fn parse_id(text: &str) -> Result<u16, String> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let id = digits.and_then(|digits| parse_digits(digits.as_bytes(), 16)?.try_into().ok());
    id.ok_or_else(|| format!("“{text}” must be 0x and up to four hex digits, such as 0xDF11."))
}

/// Reads an address with an optional sign.
pub fn parse_distance(text: &str) -> Result<i64, String> {
    match text.strip_prefix('-') {
        Some(down) => Ok(-i64::from(parse_address(down)?)),
        None => Ok(parse_address(text.strip_prefix('+').unwrap_or(text))?.into()),
    }
}

/// Reads a byte lane such as `0/2`. Returns the index of the first byte and the width of the ROM set.
pub fn parse_lane(text: &str) -> Result<(u64, u64), String> {
    let (first, of) =
        text.split_once('/').ok_or("Write the ROM's position like 0/2, the first byte of every two.")?;
    let of = parse_between(of, 2, MAX_ROM_SET_WIDTH)?;
    Ok((parse_between(first, 0, of - 1)?, of))
}

/// Reads a header's text, with or without quotes.
pub fn parse_header(text: &str) -> Result<Vec<u8>, String> {
    let header = if text.starts_with('"') { unquote(text)? } else { text.into() };
    if header.len() > MAX_HEADER_LENGTH {
        return Err(format!("A header holds at most {MAX_HEADER_LENGTH} bytes."));
    }
    Ok(header)
}

/// Converts a name to lower case and removes its punctuation, for comparison.
pub fn normalised_name(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// Returns `text` in double quotes, with `\"`, `\\` and `\xHH` escapes.
pub fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_ascii_control() => format!("\\x{}", hex(c as u64, 2)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// Undoes [`quote`].
pub fn unquote(text: &str) -> Result<Vec<u8>, String> {
    let error =
        || "Text must end with a double quote. The valid escapes are \\\", \\\\ and \\xHH.".to_owned();
    let (mut rest, mut bytes) = (&text.as_bytes()[1..], Vec::new());
    loop {
        let (byte, after) = match rest {
            [b'"'] => return Ok(bytes),
            [b'\\', c @ (b'"' | b'\\'), after @ ..] => (*c, after),
            [b'\\', b'x', high, low, after @ ..] => {
                (parse_digits(&[*high, *low], 16).ok_or_else(error)? as u8, after)
            }
            [] | [b'"' | b'\\', ..] => return Err(error()),
            [c, after @ ..] => (*c, after),
        };
        bytes.push(byte);
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warns_only_if_a_number_looks_like_hex_and_would_differ_in_hex() {
        assert_eq!(
            Notation::Address.warnings("08000000"),
            ["08000000 is read as decimal, which is 0x007A1200. For hex, write 0x08000000."]
        );
        assert_eq!(Notation::Range.warnings("0100..=0200").len(), 2);
        assert_eq!(Notation::Distance.warnings("-0800_0000").len(), 1);
        for plain in ["0", "0000", "09", "4096", "0x0800", "$0800", "0800h", "016K"] {
            assert_eq!(Notation::Address.warnings(plain), [""; 0], "{plain}");
        }
        assert_eq!(Notation::Bytes.warnings("0100"), [""; 0]);
    }
}
