//! Parses the text of the search field into a byte pattern.

use hexdrop_core::number::{parse_number, spaced_hex};

use super::cursor::WordLayout;
use crate::worker::protocol::MaskedByte;

/// Limited because a search compares the pattern at many positions.
const MAX_PATTERN_LENGTH: usize = 256;
/// The bit that differs between an upper-case and a lower-case ASCII letter.
const CASE_BIT: u8 = 0x20;
const NUMBER_SIZES: [usize; 4] = [1, 2, 4, 8];

/// How the text of the search box is interpreted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchMode {
    /// A symbol. If there is no such symbol, the next mode is used.
    Symbol,
    /// An address, a range or a symbol.
    GoTo,
    Bytes,
    Text,
    Number,
}

/// The bytes to search for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchPattern {
    pub bytes: Vec<MaskedByte>,
    /// A note on how the text was interpreted.
    pub meaning: String,
    pub is_text: bool,
}

impl SearchMode {
    /// Parses `text` in this mode. A number uses the byte order of `words`, and is at least one word long.
    pub fn pattern(self, text: &str, words: WordLayout) -> Result<SearchPattern, String> {
        let pattern = match self {
            _ if unquoted(text).is_empty() => {
                return Err("Type an address, a symbol, or what to find.".to_owned());
            }
            Self::Bytes => {
                SearchPattern { bytes: bytes(text)?, meaning: "as bytes".to_owned(), is_text: false }
            }
            Self::Text | Self::GoTo | Self::Symbol => SearchPattern {
                bytes: any_case(unquoted(text)),
                meaning: "as text".to_owned(),
                is_text: true,
            },
            Self::Number => {
                let bytes = words.order.reorder(&number(text.trim(), words.size as usize)?);
                let meaning = format!("as {}", spaced_hex(&bytes));
                SearchPattern { bytes: bytes.into_iter().map(exactly).collect(), meaning, is_text: false }
            }
        };
        if pattern.bytes.len() > MAX_PATTERN_LENGTH {
            Err("A search is limited to 256 bytes.".to_owned())
        } else {
            Ok(pattern)
        }
    }
}

/// Removes the double quotes around a text, if it has them.
pub fn unquoted(text: &str) -> &str {
    text.strip_prefix(['"', '“']).and_then(|rest| rest.strip_suffix(['"', '”'])).unwrap_or(text)
}

/// Whether `text` has only the characters of a byte pattern.
pub fn looks_like_bytes(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_hexdigit() || " ,:?xX".contains(c))
}

fn exactly(value: u8) -> MaskedByte {
    MaskedByte { value, mask: u8::MAX }
}

fn any_case(text: &str) -> Vec<MaskedByte> {
    let byte = |byte: u8| {
        if byte.is_ascii_alphabetic() {
            MaskedByte { value: byte & !CASE_BIT, mask: !CASE_BIT }
        } else {
            exactly(byte)
        }
    };
    text.bytes().map(byte).collect()
}

/// Parses pairs of hex digits, where `?` or `x` matches any digit. A single `?` matches any byte.
fn bytes(text: &str) -> Result<Vec<MaskedByte>, String> {
    let nibble = |c: u8| char::from(c).to_digit(16).map_or((0, 0), |digit| (digit as u8, 0x0F));
    if !looks_like_bytes(text) {
        return Err("Bytes are hex digits, with ?? for any byte.".to_owned());
    }
    let mut bytes = Vec::new();
    for word in text.split([' ', ',', ':']).filter(|word| !word.is_empty()) {
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(if word == "?" {
            "??"
        } else {
            word
        });
        let (pairs @ [_, ..], []) = digits.as_bytes().as_chunks::<2>() else {
            return Err("Each byte needs two hex digits, or ?? for any.".to_owned());
        };
        for pair in pairs {
            let [(high, high_mask), (low, low_mask)] = pair.map(nibble);
            bytes.push(MaskedByte { value: high << 4 | low, mask: high_mask << 4 | low_mask });
        }
    }
    if bytes.iter().all(|byte| byte.mask == 0) {
        Err("Give at least one hex digit.".to_owned())
    } else {
        Ok(bytes)
    }
}

/// Encodes a number as big-endian, in the smallest size that fits its value and all of its hex digits.
fn number(text: &str, min_size: usize) -> Result<Vec<u8>, String> {
    let error = || "Type a number like 115200, -40, 0x20001000 or 1.5.".to_owned();
    if text.contains('.') {
        return text.parse::<f32>().map(|float| float.to_be_bytes().to_vec()).map_err(|_| error());
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    let magnitude = i128::from(parse_number(digits).map_err(|_| error())?);
    let value = if digits == text { magnitude } else { -magnitude };
    let typed_size = digits
        .to_ascii_lowercase()
        .strip_prefix("0x")
        .map_or(0, |hex| hex.replace('_', "").len().div_ceil(2));
    let fits = |size: &usize| {
        *size >= min_size.max(typed_size) && (-(1 << (8 * size - 1))..1 << (8 * size)).contains(&value)
    };
    let size = NUMBER_SIZES.into_iter().find(fits).ok_or_else(error)?;
    Ok(value.to_be_bytes()[size_of::<i128>() - size..].to_vec())
}
