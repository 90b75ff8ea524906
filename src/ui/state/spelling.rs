//! Translates between what a field holds and the value that the command or a recipe would have.
//!
//! The two differ: in a field `10` is an address in hex, `even` names a ROM, and text needs no quotes.

use hexdrop_core::address::parse_address;
use hexdrop_core::formula::Formula;
use hexdrop_core::notation::{Notation, folded, parse_header, parse_lane};
use hexdrop_core::number::hex;
use hexdrop_core::printable::printable;
use hexdrop_core::typed;

use super::formulas;
use super::literals::{Understood, decimals_in_hex, lane_meaning, lane_text, understand_written};
use crate::worker::protocol::{Choice, Control, FieldSpec};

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
        Control::Formula(formula) => formulas::understand(*formula, text.trim()),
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
        Control::Formula(formula) => formulas::spell(*formula, value),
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
        Control::Written(Notation::Address | Notation::Byte | Notation::Id | Notation::Bits) => "In hex",
        Control::Written(Notation::Range) | Control::Formula(Formula::Ranges) => {
            "In hex, like 8000-8FFF or 8000+4K"
        }
        Control::Formula(Formula::Address | Formula::Byte) => "In hex",
        Control::Formula(Formula::AddressOrNone) => "In hex, or “none”",
        Control::Formula(Formula::Distance) => "In hex; minus is down",
        Control::Formula(Formula::Number) => "Like 42, 0x2A, end-first or {serial}",
        Control::Formula(Formula::Data) => "Like DE AD, \"text\" or {mac}",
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
        Control::Formula(formula) => formulas::suggestions(*formula),
        _ => Vec::new(),
    }
}
