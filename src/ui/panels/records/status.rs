//! The line beneath the listing: the fields of the row at the cursor, or else what the colours mean.

use yew::prelude::*;

use super::row::class_of;
use crate::worker::protocol::{Field, Row};

const MOST_NAMED_FIELDS: usize = 6;
const LEGEND: [Field; 8] = [
    Field::Type,
    Field::Count,
    Field::Address,
    Field::AddressChecksum,
    Field::Data,
    Field::Checksum,
    Field::Symbol,
    Field::Text,
];

/// Names the fields of a row, for the keyboard and for screen readers.
pub fn describe(row: &Row) -> Html {
    let is_named =
        |field: Field| !matches!(field, Field::Plain | Field::Start | Field::Data | Field::Skipped);
    let named = row.pieces.iter().filter(|piece| is_named(piece.field)).take(MOST_NAMED_FIELDS);
    let fields: String =
        named.map(|piece| format!(", {} {}", piece.field.name(), piece.text.trim_ascii())).collect();
    // The address field may count words, be an offset, or have other digits than hex.
    let place = row.address.map_or(String::new(), |address| format!("Loads at {address}. "));
    let said: Vec<&str> = row.diagnostics.iter().map(|diagnostic| diagnostic.message()).collect();
    html! {
        <>
            <span>{format!("Line {}{fields}. {place}", row.line)}</span>
            <span class="hidden">{said.join(" ")}</span>
        </>
    }
}

pub fn legend(rows: &[Row]) -> Html {
    let is_present =
        |field: &Field| rows.iter().flat_map(|row| &row.pieces).any(|piece| piece.field == *field);
    html! {
        <span class="legend">
            for field in LEGEND.into_iter().filter(is_present) {
                <span key={field.name()} class={class_of(field)}>{field.name()}</span>
            }
        </span>
    }
}
