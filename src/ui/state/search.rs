//! What is typed in the search field, as a pattern of bytes.

use hexdrop_core::number::{parse_number, spaced_hex};

use super::cursor::Words;
use crate::worker::protocol::MaskedByte;

/// A search tries a pattern at many places.
const LONGEST: usize = 256;
/// The one bit by which a capital differs from its small letter.
const CASE: u8 = 0x20;
const NUMBER_SIZES: [usize; 4] = [1, 2, 4, 8];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SearchMode {
    #[default]
    Place,
    Bytes,
    Text,
    Number,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub bytes: Vec<MaskedByte>,
    /// What is sought, if the field does not show that as it is.
    pub meaning: String,
    pub is_text: bool,
}

impl SearchMode {
    /// A number takes its byte order from `words`, and is at least one of them long.
    pub fn pattern(self, text: &str, words: Words) -> Result<Pattern, String> {
        let is_hex = text.chars().all(|c| c.is_ascii_hexdigit() || " ,?xX".contains(c));
        let pattern = match self {
            _ if text.is_empty() => return Err("Type what to look for.".to_owned()),
            Self::Bytes if is_hex => Pattern { bytes: bytes(text)?, meaning: String::new(), is_text: false },
            Self::Bytes => Pattern { bytes: any_case(text), meaning: "as text".to_owned(), is_text: true },
            Self::Text | Self::Place => {
                Pattern { bytes: any_case(text), meaning: String::new(), is_text: true }
            }
            Self::Number => {
                let bytes = words.order.arranged(&number(text.trim(), words.size as usize)?);
                let meaning = format!("as {}", spaced_hex(&bytes));
                Pattern { bytes: bytes.into_iter().map(exactly).collect(), meaning, is_text: false }
            }
        };
        if pattern.bytes.len() > LONGEST {
            Err("At most 256 bytes can be sought.".to_owned())
        } else {
            Ok(pattern)
        }
    }
}

fn exactly(value: u8) -> MaskedByte {
    MaskedByte { value, mask: u8::MAX }
}

fn any_case(text: &str) -> Vec<MaskedByte> {
    let byte = |byte: u8| {
        if byte.is_ascii_alphabetic() {
            MaskedByte { value: byte & !CASE, mask: !CASE }
        } else {
            exactly(byte)
        }
    };
    text.bytes().map(byte).collect()
}

/// Pairs of hex digits, of which either may be `?` or `x`. A lone `?` is a whole byte.
fn bytes(text: &str) -> Result<Vec<MaskedByte>, String> {
    let nibble = |c: u8| char::from(c).to_digit(16).map_or((0, 0), |digit| (digit as u8, 0x0F));
    let mut bytes = Vec::new();
    for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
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

/// High byte first, in the fewest bytes that hold it and all of its hex digits.
fn number(text: &str, smallest: usize) -> Result<Vec<u8>, String> {
    let wrong = || "Type a number like 115200, -40, 0x20001000 or 1.5.".to_owned();
    if text.contains('.') {
        return text.parse::<f32>().map(|float| float.to_be_bytes().to_vec()).map_err(|_| wrong());
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    let magnitude = i128::from(parse_number(digits).map_err(|_| wrong())?);
    let value = if digits == text { magnitude } else { -magnitude };
    let spelled = digits
        .to_ascii_lowercase()
        .strip_prefix("0x")
        .map_or(0, |hex| hex.replace('_', "").len().div_ceil(2));
    let fits = |size: &usize| {
        *size >= smallest.max(spelled) && (-(1 << (8 * size - 1))..1 << (8 * size)).contains(&value)
    };
    let size = NUMBER_SIZES.into_iter().find(fits).ok_or_else(wrong)?;
    Ok(value.to_be_bytes()[size_of::<i128>() - size..].to_vec())
}
