//! Converts between a field's text and the value in command-line or recipe syntax.
//!
//! The two differ: in a field `10` is an address in hex, `even` names a ROM, and text needs no quotes.

use hexdrop_core::address::parse_address;
use hexdrop_core::formula::FormulaKind;
use hexdrop_core::notation::{Notation, normalised_name, parse_header, parse_lane};
use hexdrop_core::number::hex;
use hexdrop_core::printable::printable;
use hexdrop_core::typed;

use super::formulas;
use super::literals::{ParsedField, decimals_in_hex, lane_meaning, lane_text, parse_literal};
use crate::worker::protocol::{Choice, Control, FieldSpec};

/// Parses a field's text, or returns an error message.
pub fn parse_field(control: &Control, text: &str) -> Result<ParsedField, String> {
    let listed = |is_listed: bool| match is_listed {
        true => Ok(ParsedField::new(text, "")),
        false => Err(format!("“{}” is not one of the choices.", printable(text.as_bytes()))),
    };
    match control {
        Control::Choice(choices) => listed(choices.iter().any(|choice| choice.value == text)),
        Control::Switch => listed(text == "yes" || text == "no"),
        Control::Name { names, takes_number } => parse_name(names, *takes_number, text.trim()),
        Control::Literal(notation) => parse_literal(*notation, text),
        Control::Formula(formula) => formulas::parse_formula(*formula, text.trim()),
    }
}

fn parse_name(names: &[String], takes_number: bool, text: &str) -> Result<ParsedField, String> {
    let wanted = normalised_name(text);
    if let Some(name) = names.iter().find(|name| normalised_name(name) == wanted) {
        return Ok(ParsedField::new(name, if name == text { String::new() } else { format!("= {name}") }));
    }
    if !takes_number {
        return Err("Choose a name from the list.".to_owned());
    }
    // "2040" is a search for RP2040, and must not be parsed as a number.
    let is_number = wanted.starts_with("0x") || text.starts_with('$') || text.len() == 8;
    let number = typed::address(text).ok().filter(|_| is_number);
    let number = number.ok_or("Choose a name, or type 0x and a number.")?;
    let value = format!("0x{}", hex(number.into(), 8));
    Ok(ParsedField::new(&value, format!("= number {value}")))
}

/// Formats `value` as field text that parses back to the same value.
pub fn format_field(control: &Control, value: &str) -> String {
    let text = match control {
        Control::Literal(notation) if notation.is_usually_hex() => decimals_in_hex(value),
        Control::Formula(formula) => formulas::format_formula(*formula, value),
        Control::Literal(Notation::Lane) => {
            parse_lane(value).map_or(value.to_owned(), |(first, of)| lane_text(first, of))
        }
        Control::Literal(Notation::Header) => {
            parse_header(value).map_or(value.to_owned(), |header| printable(&header))
        }
        Control::Name { takes_number: true, .. } => {
            parse_address(value).map_or(value.to_owned(), |number| format!("0x{}", hex(number.into(), 8)))
        }
        _ => value.to_owned(),
    };
    printable(text.as_bytes())
}

/// Returns a note on how valid text is interpreted. For an empty field, the note describes the default.
pub fn meaning(spec: &FieldSpec, text: &str) -> String {
    let default = format_field(&spec.control, spec.default.as_deref().unwrap_or_default());
    let parsed = parse_field(&spec.control, if text.trim().is_empty() { &default } else { text });
    parsed.map(|parsed| parsed.meaning).unwrap_or_default()
}

/// Returns the placeholder of an empty field: its default, or else a hint on what to type.
pub fn placeholder(spec: &FieldSpec) -> String {
    let default =
        spec.default.as_deref().map(|default| format_field(&spec.control, default)).unwrap_or_default();
    let hint = match &spec.control {
        _ if !default.is_empty() => &default,
        _ if !spec.unset.is_empty() => &spec.unset,
        Control::Literal(Notation::Address | Notation::Byte | Notation::Id | Notation::Bits) => "In hex",
        Control::Literal(Notation::Range) | Control::Formula(FormulaKind::Ranges) => {
            "In hex, like 8000-8FFF or 8000+4K"
        }
        Control::Formula(FormulaKind::Address | FormulaKind::Byte) => "In hex",
        Control::Formula(FormulaKind::AddressOrNone) => "In hex, or “none”",
        Control::Formula(FormulaKind::Distance) => "In hex; minus is down",
        Control::Formula(FormulaKind::Number) => "Like 42, 0x2A, end-first or {serial}",
        Control::Formula(FormulaKind::Data) => "Like DE AD, \"text\" or {mac}",
        Control::Name { .. } => "Type to search",
        _ => "",
    };
    hint.to_owned()
}

/// Returns the texts that a field suggests, each with a description.
pub fn suggestions(control: &Control) -> Vec<Choice> {
    match control {
        Control::Name { names, .. } => names.iter().map(|name| Choice::new(name, "")).collect(),
        Control::Literal(Notation::Lane) => {
            let lanes = [2, 4, 8].into_iter().flat_map(|of| (0..of).map(move |first| (first, of)));
            lanes.map(|(first, of)| Choice::new(lane_text(first, of), lane_meaning(first, of))).collect()
        }
        Control::Formula(formula) => formulas::suggestions(*formula),
        _ => Vec::new(),
    }
}
