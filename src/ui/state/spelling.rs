//! Translates between what a field holds and the value that the command or a recipe would have.
//!
//! The two differ: in a field `10` is an address in hex, `even` names a ROM, and text needs no quotes.

use crate::base::address::{hex_address, parse_address, range_text, span_text};
use crate::base::notation::{
    LONGEST_HEADER, NONE, Notation, SEPARATORS, folded, parse_header, parse_lane, quote,
};
use crate::base::number::{count, grouped, hex, hex_bytes, parse_between};
use crate::base::printable::printable;
use crate::base::typed;
use crate::engine::protocol::{Choice, Control, FieldSpec};

const EVEN: &str = "even";
pub const ODD: &str = "odd";

/// What a field's text was taken for.
#[derive(Debug, PartialEq, Eq)]
pub struct Understood {
    /// As the command takes it.
    pub value: String,
    /// For the user to check; empty where the text leaves no doubt.
    pub meaning: String,
}

impl Understood {
    fn new(value: impl Into<String>, meaning: impl Into<String>) -> Self {
        Self { value: value.into(), meaning: meaning.into() }
    }
}

/// Reads a field's text, or says what is wrong with it.
pub fn understand(control: &Control, text: &str) -> Result<Understood, String> {
    let listed = |is_listed: bool| match is_listed {
        true => Ok(Understood::new(text, "")),
        false => Err(format!("“{}” is not one of the choices.", printable(text.as_bytes()))),
    };
    match control {
        Control::Choice(choices) => listed(choices.iter().any(|choice| choice.value == text)),
        Control::Switch => listed(text == "yes" || text == "no"),
        Control::Name { names, takes_number } => understand_name(names, *takes_number, text.trim()),
        Control::Written(notation) => understand_written(*notation, text),
    }
}

fn understand_written(notation: Notation, text: &str) -> Result<Understood, String> {
    Ok(match notation {
        Notation::Count(low, high) => {
            let number = parse_between(text.trim(), low.into(), high.into())
                .map_err(|_| format!("Give a whole number from {low} to {}.", grouped(high.into())))?;
            let is_plain = text.trim() == number.to_string();
            Understood::new(number.to_string(), if is_plain { String::new() } else { format!("= {number}") })
        }
        Notation::Byte => {
            let byte = typed::byte(text)?;
            let value = format!("0x{}", hex(byte.into(), 2));
            Understood::new(&value, format!("= {value} ({byte})"))
        }
        Notation::Id => {
            let value = format!("0x{}", hex(typed::id(text)?.into(), 4));
            Understood::new(&value, format!("= {value}"))
        }
        Notation::AddressOrNone if text.trim().eq_ignore_ascii_case(NONE) => {
            Understood::new(NONE, "No address")
        }
        Notation::Address | Notation::AddressOrNone => {
            let value = hex_address(typed::address(text)?.into());
            Understood::new(&value, format!("= {value}"))
        }
        Notation::Distance => {
            let distance = typed::distance(text)?;
            let amount = hex_address(distance.unsigned_abs());
            match distance {
                ..0 => Understood::new(format!("-{amount}"), format!("Down by {amount}")),
                0 => Understood::new(amount, "No move. A minus sign moves down."),
                1.. => Understood::new(&amount, format!("Up by {amount}")),
            }
        }
        Notation::Range => {
            let range = typed::range(text)?;
            let size = count(range.end - range.start, "byte");
            Understood::new(range_text(&range), format!("= {}, {size}", span_text(&range)))
        }
        Notation::Bytes => {
            let bytes = typed::bytes(text)?;
            Understood::new(hex_bytes(&bytes), count(bytes.len() as u64, "byte"))
        }
        Notation::Lane => understand_lane(text)?,
        Notation::Text => Understood::new(text, ""),
        Notation::Header if text.len() > LONGEST_HEADER => {
            return Err(format!(
                "A header holds at most {LONGEST_HEADER} bytes, and this has {}.",
                text.len()
            ));
        }
        Notation::Header => Understood::new(quote(text), ""),
    })
}

fn understand_lane(text: &str) -> Result<Understood, String> {
    let lane = match text.trim().to_ascii_lowercase().as_str() {
        EVEN => "0/2".to_owned(),
        ODD => "1/2".to_owned(),
        other => other.replace("of", "/").replace(' ', ""),
    };
    let (first, of) = parse_lane(&lane).or(Err("Choose even or odd, or count from 0, like “3 of 4”."))?;
    Ok(Understood::new(format!("{first}/{of}"), lane_meaning(first, of)))
}

fn lane_meaning(first: u64, of: u64) -> String {
    format!("At {first}, {}, {} …", first + of, first + 2 * of)
}

fn lane_text(first: u64, of: u64) -> String {
    match (first, of) {
        (0, 2) => EVEN.to_owned(),
        (1, 2) => ODD.to_owned(),
        _ => format!("{first} of {of}"),
    }
}

fn understand_name(names: &[String], takes_number: bool, text: &str) -> Result<Understood, String> {
    let wanted = folded(text);
    if let Some(name) = names.iter().find(|name| folded(name) == wanted) {
        return Ok(Understood::new(name, if name == text { String::new() } else { format!("= {name}") }));
    }
    if !takes_number {
        return Err("Choose a name from the list.".to_owned());
    }
    // "2040" is a search for RP2040, and must not pass for a number.
    let is_number = wanted.starts_with("0x") || text.starts_with('$') || text.len() == 8;
    let number = typed::address(text).ok().filter(|_| is_number);
    let number = number.ok_or("Choose a name, or type 0x and a number.")?;
    let value = format!("0x{}", hex(number.into(), 8));
    Ok(Understood::new(&value, format!("= number {value}")))
}

/// The text that a field would read as `value`.
pub fn spell(control: &Control, value: &str) -> String {
    let text = match control {
        Control::Written(notation) if notation.is_hex_by_habit() => decimals_in_hex(value),
        Control::Written(Notation::Lane) => {
            parse_lane(value).map_or(value.to_owned(), |(first, of)| lane_text(first, of))
        }
        Control::Written(Notation::Header) => {
            parse_header(value).map_or(value.to_owned(), |header| printable(&header))
        }
        Control::Name { takes_number: true, .. } => {
            parse_address(value).map_or(value.to_owned(), |number| format!("0x{}", hex(number.into(), 8)))
        }
        _ => value.to_owned(),
    };
    printable(text.as_bytes())
}

/// Rewrites the bare decimal numbers in `value` that would read differently as hex.
fn decimals_in_hex(value: &str) -> String {
    let rewrite = |part: &str| {
        let word = part.trim_end_matches(SEPARATORS);
        match word.trim_ascii().replace('_', "").parse::<u64>() {
            Ok(number @ 10..) => format!("0x{number:X}{}", &part[word.len()..]),
            _ => part.to_owned(),
        }
    };
    value.split_inclusive(SEPARATORS).map(rewrite).collect()
}

/// What a valid text is taken for, or else an empty field's default.
pub fn meaning(spec: &FieldSpec, text: &str) -> String {
    let default = spell(&spec.control, spec.default.as_deref().unwrap_or_default());
    let understood = understand(&spec.control, if text.trim().is_empty() { &default } else { text });
    understood.map(|understood| understood.meaning).unwrap_or_default()
}

/// What an empty field shows: what it is then taken for, or else how to fill it in.
pub fn placeholder(spec: &FieldSpec) -> String {
    let default = spec.default.as_deref().map(|default| spell(&spec.control, default)).unwrap_or_default();
    let advice = match &spec.control {
        _ if !default.is_empty() => &default,
        _ if !spec.unset.is_empty() => &spec.unset,
        Control::Written(Notation::Address | Notation::Byte | Notation::Id) => "In hex",
        Control::Written(Notation::AddressOrNone) => "In hex, or “none”",
        Control::Written(Notation::Distance) => "In hex; minus is down",
        Control::Written(Notation::Range) => "In hex, like 8000-8FFF or 8000+4K",
        Control::Written(Notation::Bytes) => "Like DE AD BE EF",
        Control::Name { .. } => "Type to search",
        _ => "",
    };
    advice.to_owned()
}

/// Texts that a field offers, each with a remark.
pub fn suggestions(control: &Control) -> Vec<Choice> {
    match control {
        Control::Name { names, .. } => names.iter().map(|name| Choice::new(name, "")).collect(),
        Control::Written(Notation::Lane) => {
            let lanes = [2, 4, 8].into_iter().flat_map(|of| (0..of).map(move |first| (first, of)));
            lanes.map(|(first, of)| Choice::new(lane_text(first, of), lane_meaning(first, of))).collect()
        }
        _ => Vec::new(),
    }
}
