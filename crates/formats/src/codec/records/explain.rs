//! Creates the diagnostic for a damaged record. Only one fault is reported per record.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, hex};
use hexdrop_core::printable::{first_character, printable};
use hexdrop_core::text::whitespace_length;

use super::classify::{Damage, DamageKind};
use super::syntax::{Record, Syntax};
use crate::codec::listing::FieldKind;

/// Returns a diagnostic for the first fault of a damaged record.
pub fn explain(syntax: &Syntax, text: &[u8], damage: &Damage) -> Diagnostic {
    let record = syntax.record(&damage.normalised, true);
    let start_char = char::from(syntax.start_char).to_string();
    let within = |span: Span| damage.body + span.start..damage.body + span.end;
    let stray =
        (damage.body..damage.span.end).find(|&at| !text[at].is_ascii_hexdigit() && !record.layout.is_text);

    if damage.kind == DamageKind::Start {
        let found = printable(&text[damage.span.start..damage.body]);
        let message = match found.as_str() {
            "" => format!("This looks like a record without its start character, “{start_char}”."),
            _ => format!("This looks like a record, but it starts with “{found}” instead of “{start_char}”."),
        };
        let end = damage.body.max(damage.span.start + 1);
        return Diagnostic::error(Code::StartCharacter, message)
            .at(damage.span.start..end)
            .with_mismatch(found, start_char);
    }
    if let Some(at) = stray {
        if damage.kind == DamageKind::Wrapped {
            let message = "This record is split here and continues on the next line.";
            return Diagnostic::error(Code::Wrapped, message).at(at - 1..at);
        }
        return stray_character(syntax, text, damage, at);
    }
    if record.layout.length != Some(damage.normalised.len())
        || syntax.complete_record(&damage.normalised).is_none()
    {
        let span = if record.layout.length.is_some() {
            within(record.span(FieldKind::Count))
        } else {
            damage.span.clone()
        };
        return wrong_length(&record).at(span);
    }
    let field = syntax.failed_checksum(&record).unwrap_or(FieldKind::Checksum);
    let found = printable(record.digits(field));
    let expected = hex(syntax.expected_checksum(&record, field).into(), found.len());
    let message = match field {
        FieldKind::AddressChecksum => {
            format!("Address checksum is {found}, but the address and count give {expected}.")
        }
        _ => format!("Checksum is {found}, but the record's bytes give {expected}."),
    };
    Diagnostic::error(Code::Checksum, message).at(within(record.span(field))).with_mismatch(found, expected)
}

fn stray_character(syntax: &Syntax, text: &[u8], damage: &Damage, at: usize) -> Diagnostic {
    let (c, size) = first_character(&text[at..]);
    let found = printable(&text[at..at + size]);
    let what = match c {
        _ if whitespace_length(&text[at..]) > 0 => "a blank".to_owned(),
        'A'..='Z' | 'a'..='z' => format!("the letter {found}"),
        '!'..='~' => format!("“{found}”"),
        _ => format!("“{found}” (U+{})", hex(u32::from(c).into(), 4)),
    };
    let fields = syntax.fields(&[&[syntax.start_char], &damage.normalised[..]].concat());
    let field = fields
        .iter()
        .find(|(span, _)| span.contains(&(at - damage.body + 1)))
        .map_or(FieldKind::Data, |&(_, field)| field);
    Diagnostic::error(Code::Digit, format!("The {} has {what} where a hex digit belongs.", field.name()))
        .at(at..at + size)
        .with_mismatch(found, "a hex digit".to_owned())
}

fn wrong_length(record: &Record) -> Diagnostic {
    let (found, stated) = (record.body.len(), printable(record.digits(FieldKind::Count)));
    let digits = |number: usize| count(number as u64, "digit");
    let (message, expected) = match record.layout.length {
        Some(expected_length) if expected_length != found => {
            let difference = format!(
                "{} too {}",
                found.abs_diff(expected_length),
                if found < expected_length { "few" } else { "many" }
            );
            (
                format!(
                    "Byte count {stated} requires {}, but the record has {found}: {difference}.",
                    digits(expected_length)
                ),
                expected_length,
            )
        }
        Some(_) => (
            format!("Byte count {stated} is too small for the fields of this record."),
            record.layout.head_length() + record.layout.checksum_width,
        ),
        None => (
            format!("The record is cut short after {}.", digits(found)),
            record.layout.head_length() + record.layout.checksum_width,
        ),
    };
    Diagnostic::error(Code::Length, message).with_mismatch(digits(found), digits(expected))
}
