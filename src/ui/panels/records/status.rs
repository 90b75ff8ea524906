//! The status line below the listing: the fields of the row at the cursor, or else the colour legend.

use yew::prelude::*;

use super::row::field_class;
use crate::worker::protocol::{FieldKind, Row};

const MAX_NAMED_FIELDS: usize = 6;
const LEGEND: [FieldKind; 8] = [
    FieldKind::Type,
    FieldKind::Count,
    FieldKind::Address,
    FieldKind::AddressChecksum,
    FieldKind::Data,
    FieldKind::Checksum,
    FieldKind::Symbol,
    FieldKind::Text,
];

/// Describes the fields of a row, for keyboard and screen reader users.
pub fn describe(row: &Row) -> Html {
    let is_named = |field: FieldKind| {
        !matches!(field, FieldKind::Plain | FieldKind::Start | FieldKind::Data | FieldKind::Skipped)
    };
    let named = row.pieces.iter().filter(|piece| is_named(piece.field)).take(MAX_NAMED_FIELDS);
    let fields: String =
        named.map(|piece| format!(", {} {}", piece.field.name(), piece.text.trim_ascii())).collect();
    // Show the load address too, since the address field may count words, be an offset, or not be in hex.
    let load_address = row.address.map_or(String::new(), |address| format!("Loads at {address}. "));
    let messages: Vec<&str> = row.diagnostics.iter().map(|diagnostic| diagnostic.message()).collect();
    html! {
        <>
            <span>{format!("Line {}{fields}. {load_address}", row.line)}</span>
            <span class="hidden">{messages.join(" ")}</span>
        </>
    }
}

pub fn legend(rows: &[Row]) -> Html {
    let is_present =
        |field: &FieldKind| rows.iter().flat_map(|row| &row.pieces).any(|piece| piece.field == *field);
    html! {
        <span class="legend">
            for field in LEGEND.into_iter().filter(is_present) {
                <span key={field.name()} class={field_class(field)}>{field.name()}</span>
            }
        </span>
    }
}
