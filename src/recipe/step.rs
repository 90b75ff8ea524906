//! The steps, and the line of text that each is written as.

use super::Algorithm;
use crate::number::{Addresses, hex, parse_address, parse_between, parse_bytes, parse_range};

/// Which bytes of each group of `of` belong to one ROM: `width` of them, from number `first`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane {
    pub first: u64,
    pub of: u64,
    pub width: u64,
}

/// One change to an image.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Offset(i64),
    Crop(Addresses),
    Cut(Addresses),
    Fill(Addresses, u8),
    /// Removes runs of `value` that have at least `shortest` bytes.
    Unfill {
        value: u8,
        shortest: usize,
    },
    Swap(u64),
    Split(Lane),
    Spread(Lane),
    Patch(u64, Vec<u8>),
    Start(Option<u32>),
    Header(Vec<u8>),
    Checksum {
        algorithm: Algorithm,
        range: Addresses,
        at: u64,
        is_little_endian: Option<bool>,
    },
}

/// How a step is written, for help and for the page's forms.
pub struct Form {
    pub name: &'static str,
    pub purpose: &'static str,
    /// Each argument's label and an example. A label without an example is a fixed word.
    pub fields: &'static [(&'static str, &'static str)],
}

/// Every step.
pub const FORMS: [Form; 12] = [
    Form { name: "offset", purpose: "Move the data", fields: &[("By", "-0x8000000")] },
    Form { name: "crop", purpose: "Keep only a range", fields: &[("Range", "0..0x8000")] },
    Form { name: "cut", purpose: "Remove a range", fields: &[("Range", "0x100+16")] },
    Form {
        name: "fill",
        purpose: "Fill the gaps in a range",
        fields: &[("Range", "0..0x8000"), ("Byte", "0xFF")],
    },
    Form {
        name: "unfill",
        purpose: "Turn a byte value into gaps",
        fields: &[("Byte", "0xFF"), ("Shortest run", "1")],
    },
    Form { name: "swap", purpose: "Reverse the bytes of each word", fields: &[("Word bytes", "2")] },
    Form {
        name: "split",
        purpose: "Keep one ROM of a set",
        fields: &[("Byte/of", "0/2"), ("ROM width", "1")],
    },
    Form {
        name: "spread",
        purpose: "Put one ROM back in its set",
        fields: &[("Byte/of", "0/2"), ("ROM width", "1")],
    },
    Form { name: "patch", purpose: "Write bytes", fields: &[("At", "0x40"), ("Bytes", "DEADBEEF")] },
    Form { name: "start", purpose: "Set the start address", fields: &[("Address", "0x131")] },
    Form { name: "header", purpose: "Set the header", fields: &[("Text", "\"v1.2\"")] },
    Form {
        name: "checksum",
        purpose: "Stamp a checksum",
        fields: &[
            ("Algorithm", "crc32"),
            ("Range", "0..0x7FFC"),
            ("at", ""),
            ("Stored at", "0x7FFC"),
            ("Byte order", "le"),
        ],
    },
];

impl Form {
    pub fn example(&self) -> String {
        let words =
            self.fields.iter().map(|&(label, example)| if example.is_empty() { label } else { example });
        words.fold(self.name.to_owned(), |line, word| line + " " + word)
    }
}

/// Splits the first word off a line.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_ascii();
    let (word, rest) =
        line.split_at(line.bytes().position(|c| c.is_ascii_whitespace()).unwrap_or(line.len()));
    (word, rest.trim_ascii())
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
                (crate::number::parse_digits(&[*high, *low], 16).ok_or_else(wrong)? as u8, after)
            }
            [] | [b'"' | b'\\', ..] => return Err(wrong()),
            [c, after @ ..] => (*c, after),
        };
        bytes.push(byte);
        rest = after;
    }
}

fn parse_lane(lane: &str, width: Option<&&str>) -> Result<Lane, String> {
    let (first, of) = lane.split_once('/').ok_or("Name the ROM like 0/2: the first byte of every two.")?;
    let of = parse_between(of, 2, 256)?;
    let width = width.map_or(Ok(1), |width| parse_between(width, 1, of - 1))?;
    Ok(Lane { first: parse_between(first, 0, of - width)?, of, width })
}

fn parse_checksum(name: &str, range: &str, at: &str, order: Option<&&str>) -> Result<Step, String> {
    let algorithm = Algorithm::find(name)?;
    let is_little_endian = match order.copied() {
        Some("le") => Some(true),
        Some("be") => Some(false),
        None if !algorithm.needs_byte_order() => None,
        _ => return Err("End the step with its byte order: le (low byte first) or be.".to_owned()),
    };
    Ok(Step::Checksum {
        algorithm,
        range: parse_range(range)?,
        at: parse_address(at)?.into(),
        is_little_endian,
    })
}

impl Step {
    pub fn parse(line: &str) -> Result<Self, String> {
        let (name, rest) = first_word(line);
        let Some(form) = FORMS.iter().find(|form| form.name == name) else {
            return Err(format!(
                "“{name}” is not a step. The steps are {}.",
                FORMS.map(|form| form.name).join(", ")
            ));
        };
        let byte = |text: &str| parse_between(text, 0, 255).map(|byte| byte as u8);
        let words: Vec<&str> = rest.split_ascii_whitespace().collect();
        Ok(match (name, &words[..]) {
            ("offset", [by]) => match by.strip_prefix('-') {
                Some(down) => Self::Offset(-i64::from(parse_address(down)?)),
                None => Self::Offset(parse_address(by.strip_prefix('+').unwrap_or(by))?.into()),
            },
            ("crop", [range]) => Self::Crop(parse_range(range)?),
            ("cut", [range]) => Self::Cut(parse_range(range)?),
            ("fill", [range]) => Self::Fill(parse_range(range)?, 0xFF),
            ("fill", [range, value]) => Self::Fill(parse_range(range)?, byte(value)?),
            ("unfill", [value]) => Self::Unfill { value: byte(value)?, shortest: 1 },
            ("unfill", [value, run]) => {
                Self::Unfill { value: byte(value)?, shortest: parse_between(run, 1, 1 << 29)? as usize }
            }
            ("swap", [size]) => match parse_between(size, 2, 16)? {
                size if size.is_power_of_two() => Self::Swap(size),
                _ => return Err("A word has 2, 4, 8 or 16 bytes.".to_owned()),
            },
            ("split", [lane] | [lane, _]) => Self::Split(parse_lane(lane, words.get(1))?),
            ("spread", [lane] | [lane, _]) => Self::Spread(parse_lane(lane, words.get(1))?),
            ("patch", [at, _, ..]) => {
                Self::Patch(parse_address(at)?.into(), parse_bytes(first_word(rest).1)?)
            }
            ("start", ["none"]) => Self::Start(None),
            ("start", [start]) => Self::Start(Some(parse_address(start)?)),
            ("header", [_, ..]) => match if rest.starts_with('"') { unquote(rest)? } else { rest.into() } {
                header if header.len() > 252 => return Err("A header holds at most 252 bytes.".to_owned()),
                header => Self::Header(header),
            },
            ("checksum", [name, range, "at", at] | [name, range, "at", at, _]) => {
                parse_checksum(name, range, at, words.get(4))?
            }
            _ => return Err(format!("Write it like “{}”.", form.example())),
        })
    }
}
