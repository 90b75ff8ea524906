//! How values are written in options and steps, which is the same in the command, recipes and the library.

use serde::{Deserialize, Serialize};

use super::address::{hex_address, parse_address, parse_range};
use super::number::{hex, parse_between, parse_bytes, parse_digits, parse_number};

/// The word that stands for no address.
pub const NONE: &str = "none";
/// An S0 record holds no more.
pub const LONGEST_HEADER: usize = 252;
/// The most bytes that a set of ROMs can have side by side.
pub const WIDEST_SET: u64 = 256;

/// A kind of value that is written out, rather than chosen from a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    /// A number from the first to the second.
    Count(u32, u32),
    Byte,
    /// A 16-bit number that is known by its hex digits, such as a USB vendor's.
    Id,
    /// Up to 64 bits that are known by their hex digits, such as a polynomial.
    Bits,
    Address,
    /// An address, or [`NONE`].
    AddressOrNone,
    /// How far addresses move; down if it has a minus sign.
    Distance,
    Range,
    /// Pairs of hex digits.
    Bytes,
    /// A place in a set of ROMs, such as `0/2`.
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

    /// Whether people think of its numbers in hex.
    pub fn is_hex_by_habit(self) -> bool {
        matches!(
            self,
            Self::Byte | Self::Address | Self::AddressOrNone | Self::Distance | Self::Range | Self::Bits
        )
    }

    /// A warning for each number in `value` that is read as decimal but looks like hex, as `08000000` does.
    pub fn doubts(self, value: &str) -> Vec<String> {
        if !self.is_hex_by_habit() {
            return Vec::new();
        }
        let doubt = |word: &str| {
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
        value.split(SEPARATORS).map(str::trim_ascii).filter_map(doubt).collect()
    }
}

/// What stands between and before the numbers of a range or a distance.
const SEPARATORS: [char; 4] = ['.', '=', '+', '-'];

/// Bare digits are refused, since they are decimal everywhere else and would be meant as hex here.
pub fn parse_id(text: &str) -> Result<u16, String> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let id = digits.and_then(|digits| parse_digits(digits.as_bytes(), 16)?.try_into().ok());
    id.ok_or_else(|| format!("“{text}” is not 0x and up to four hex digits, such as 0xDF11."))
}

/// Reads an address with an optional sign.
pub fn parse_distance(text: &str) -> Result<i64, String> {
    match text.strip_prefix('-') {
        Some(down) => Ok(-i64::from(parse_address(down)?)),
        None => Ok(parse_address(text.strip_prefix('+').unwrap_or(text))?.into()),
    }
}

/// Reads `FIRST/OF`.
pub fn parse_lane(text: &str) -> Result<(u64, u64), String> {
    let (first, of) = text.split_once('/').ok_or("Name the ROM like 0/2: the first byte of every two.")?;
    let of = parse_between(of, 2, WIDEST_SET)?;
    Ok((parse_between(first, 0, of - 1)?, of))
}

/// Reads a header's text, in quotes or bare.
pub fn parse_header(text: &str) -> Result<Vec<u8>, String> {
    let header = if text.starts_with('"') { unquote(text)? } else { text.into() };
    if header.len() > LONGEST_HEADER {
        return Err(format!("A header holds at most {LONGEST_HEADER} bytes."));
    }
    Ok(header)
}

/// A name without case or punctuation, in which it is compared.
pub fn folded(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// `text` in double quotes, with `\"`, `\\` and `\xHH` escapes.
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
    let wrong = || "Text ends with a double quote, and its escapes are \\\", \\\\ and \\xHH.".to_owned();
    let (mut rest, mut bytes) = (&text.as_bytes()[1..], Vec::new());
    loop {
        let (byte, after) = match rest {
            [b'"'] => return Ok(bytes),
            [b'\\', c @ (b'"' | b'\\'), after @ ..] => (*c, after),
            [b'\\', b'x', high, low, after @ ..] => {
                (parse_digits(&[*high, *low], 16).ok_or_else(wrong)? as u8, after)
            }
            [] | [b'"' | b'\\', ..] => return Err(wrong()),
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
    fn only_a_number_that_hex_would_change_and_that_looks_like_hex_is_doubted() {
        assert_eq!(
            Notation::Address.doubts("08000000"),
            ["08000000 is read as decimal, which is 0x007A1200. For hex, write 0x08000000."]
        );
        assert_eq!(Notation::Range.doubts("0100..=0200").len(), 2);
        assert_eq!(Notation::Distance.doubts("-0800_0000").len(), 1);
        for plain in ["0", "0000", "09", "4096", "0x0800", "$0800", "0800h", "016K"] {
            assert_eq!(Notation::Address.doubts(plain), [""; 0], "{plain}");
        }
        assert_eq!(Notation::Bytes.doubts("0100"), [""; 0]);
    }
}
