//! The steps, and the line of text that each is written as.

use super::form::{FORMS, Form, LONGEST_RUN, first_word};
use crate::base::address::{Address, Addresses, parse_address, parse_range};
use crate::base::notation::{NONE, WIDEST_SET, parse_distance, parse_header, parse_lane};
use crate::base::number::{parse_between, parse_bytes};
use crate::checksum::Algorithm;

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
    Patch(Address, Vec<u8>),
    Start(Option<Address>),
    Header(Vec<u8>),
    Checksum {
        algorithm: Algorithm,
        range: Addresses,
        at: Address,
        is_little_endian: Option<bool>,
    },
}

fn parse_rom(lane: &str, width: Option<&&str>) -> Result<Lane, String> {
    let (first, of) = parse_lane(lane)?;
    let width = width.map_or(Ok(1), |width| parse_between(width, 1, WIDEST_SET - 1))?;
    if width >= of {
        return Err(format!("A ROM of {width} bytes is no part of a set of {of}. It must be narrower."));
    }
    if first + width > of {
        return Err(format!("A ROM of {width} bytes that begins at byte {first} runs past a set of {of}."));
    }
    Ok(Lane { first, of, width })
}

fn parse_checksum(name: &str, range: &str, at: &str, order: Option<&&str>) -> Result<Step, String> {
    let algorithm = Algorithm::find(name)?;
    let is_little_endian = match order.copied() {
        Some("le") => Some(true),
        Some("be") => Some(false),
        None if !algorithm.needs_byte_order() => None,
        _ => return Err("End the step with its byte order: le (low byte first) or be.".to_owned()),
    };
    Ok(Step::Checksum { algorithm, range: parse_range(range)?, at: parse_address(at)?, is_little_endian })
}

impl Step {
    pub fn parse(line: &str) -> Result<Self, String> {
        let (name, rest) = first_word(line);
        let Some(form) = Form::find(name) else {
            return Err(format!(
                "“{name}” is not a step. The steps are {}.",
                FORMS.each_ref().map(|form| form.name).join(", ")
            ));
        };
        let byte = |text: &str| parse_between(text, 0, 255).map(|byte| byte as u8);
        let words: Vec<&str> = rest.split_ascii_whitespace().collect();
        Ok(match (name, &words[..]) {
            ("offset", [by]) => Self::Offset(parse_distance(by)?),
            ("crop", [range]) => Self::Crop(parse_range(range)?),
            ("cut", [range]) => Self::Cut(parse_range(range)?),
            ("fill", [range]) => Self::Fill(parse_range(range)?, 0xFF),
            ("fill", [range, value]) => Self::Fill(parse_range(range)?, byte(value)?),
            ("unfill", [value]) => Self::Unfill { value: byte(value)?, shortest: 1 },
            ("unfill", [value, run]) => Self::Unfill {
                value: byte(value)?,
                shortest: parse_between(run, 1, LONGEST_RUN.into())? as usize,
            },
            ("swap", [size]) => match parse_between(size, 2, 16)? {
                size if size.is_power_of_two() => Self::Swap(size),
                _ => return Err("A word has 2, 4, 8 or 16 bytes.".to_owned()),
            },
            ("split", [lane] | [lane, _]) => Self::Split(parse_rom(lane, words.get(1))?),
            ("spread", [lane] | [lane, _]) => Self::Spread(parse_rom(lane, words.get(1))?),
            ("patch", [at, _, ..]) => Self::Patch(parse_address(at)?, parse_bytes(first_word(rest).1)?),
            ("start", [NONE]) => Self::Start(None),
            ("start", [start]) => Self::Start(Some(parse_address(start)?)),
            ("header", [_, ..]) => Self::Header(parse_header(rest)?),
            ("checksum", [name, range, "at", at] | [name, range, "at", at, _]) => {
                parse_checksum(name, range, at, words.get(4))?
            }
            _ => return Err(format!("Write it like “{}”.", form.example())),
        })
    }
}
