//! Parses literal values that are typed into a field.

use hexdrop_core::address::{hex_address, inclusive_range_text, range_text};
use hexdrop_core::formula::tokens;
use hexdrop_core::notation::{MAX_HEADER_LENGTH, NONE, Notation, parse_lane, quote};
use hexdrop_core::number::{count, grouped, hex, hex_bytes, parse_between};
use hexdrop_core::typed;

const EVEN: &str = "even";
pub const ODD: &str = "odd";

/// The result of parsing a field's text.
#[derive(Debug, PartialEq, Eq)]
pub struct ParsedField {
    /// The value in command-line syntax.
    pub value: String,
    /// A note that shows the user how the text was interpreted. Empty if the text is unambiguous.
    pub meaning: String,
}

impl ParsedField {
    pub fn new(value: impl Into<String>, meaning: impl Into<String>) -> Self {
        Self { value: value.into(), meaning: meaning.into() }
    }
}

pub fn parse_literal(notation: Notation, text: &str) -> Result<ParsedField, String> {
    Ok(match notation {
        Notation::Count(low, high) => {
            let number = parse_between(text.trim(), low.into(), high.into())
                .map_err(|_| format!("Give a whole number from {low} to {}.", grouped(high.into())))?;
            let is_plain = text.trim() == number.to_string();
            ParsedField::new(number.to_string(), if is_plain { String::new() } else { format!("= {number}") })
        }
        Notation::Byte => {
            let byte = typed::byte(text)?;
            let value = format!("0x{}", hex(byte.into(), 2));
            ParsedField::new(&value, format!("= {value} ({byte})"))
        }
        Notation::Bits => {
            let value = format!("0x{}", hex(typed::number(text)?, 1));
            ParsedField::new(&value, format!("= {value}"))
        }
        Notation::Id => {
            let value = format!("0x{}", hex(typed::id(text)?.into(), 4));
            ParsedField::new(&value, format!("= {value}"))
        }
        Notation::AddressOrNone if text.trim().eq_ignore_ascii_case(NONE) => {
            ParsedField::new(NONE, "No address")
        }
        Notation::Address | Notation::AddressOrNone => {
            let value = hex_address(typed::address(text)?.into());
            ParsedField::new(&value, format!("= {value}"))
        }
        Notation::Distance => {
            let distance = typed::distance(text)?;
            let amount = hex_address(distance.unsigned_abs());
            match distance {
                ..0 => ParsedField::new(format!("-{amount}"), format!("Down by {amount}")),
                0 => ParsedField::new(amount, "No move. A minus sign moves down."),
                1.. => ParsedField::new(&amount, format!("Up by {amount}")),
            }
        }
        Notation::Range => {
            let range = typed::range(text)?;
            let size = count(range.end - range.start, "byte");
            ParsedField::new(range_text(&range), format!("= {}, {size}", inclusive_range_text(&range)))
        }
        Notation::Bytes => {
            let bytes = typed::bytes(text)?;
            ParsedField::new(hex_bytes(&bytes), count(bytes.len() as u64, "byte"))
        }
        Notation::Lane => parse_lane_text(text)?,
        Notation::Text => ParsedField::new(text, ""),
        Notation::Header if text.len() > MAX_HEADER_LENGTH => {
            return Err(format!(
                "A header holds at most {MAX_HEADER_LENGTH} bytes, and this has {}.",
                text.len()
            ));
        }
        Notation::Header => ParsedField::new(quote(text), ""),
    })
}

fn parse_lane_text(text: &str) -> Result<ParsedField, String> {
    let lane = match text.trim().to_ascii_lowercase().as_str() {
        EVEN => "0/2".to_owned(),
        ODD => "1/2".to_owned(),
        other => other.replace("of", "/").replace(' ', ""),
    };
    let (first, of) = parse_lane(&lane).or(Err("Choose even or odd, or count from 0, like “3 of 4”."))?;
    Ok(ParsedField::new(format!("{first}/{of}"), lane_meaning(first, of)))
}

pub fn lane_meaning(first: u64, of: u64) -> String {
    format!("At {first}, {}, {} …", first + of, first + 2 * of)
}

pub fn lane_text(first: u64, of: u64) -> String {
    match (first, of) {
        (0, 2) => EVEN.to_owned(),
        (1, 2) => ODD.to_owned(),
        _ => format!("{first} of {of}"),
    }
}

/// Rewrites the bare decimal numbers in `value` that would read differently as hex.
pub fn decimals_in_hex(value: &str) -> String {
    let mut rewritten = value.to_owned();
    for token in tokens(value).iter().rev() {
        if let Ok(number @ 10..) = token.text.replace('_', "").parse::<u64>() {
            rewritten.replace_range(token.offset..token.end(), &format!("0x{number:X}"));
        }
    }
    rewritten
}
