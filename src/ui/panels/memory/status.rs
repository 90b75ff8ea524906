//! The line beneath the bytes: what is selected, and where that is in the program.

use hexdrop_core::address::{Addresses, span_text};
use hexdrop_core::number::{count, hex};

use crate::worker::protocol::Inspection;

/// What stands there instead, until the next key or click.
#[derive(Clone, Default, PartialEq)]
pub enum Hint {
    #[default]
    None,
    Done(String),
    Warning(String),
}

/// `inspection` is of the selection's first byte, once it is known.
pub fn describe(selection: &Addresses, inspection: Option<&Inspection>) -> String {
    let content = match (selection.end - selection.start, inspection.map(|known| known.bytes.first())) {
        (1, Some(Some(&value))) => format!("value {}", hex(value.into(), 2)),
        (1, Some(None)) => "no data".to_owned(),
        (size, _) => count(size, "byte"),
    };
    let names: Vec<&str> = inspection
        .iter()
        .flat_map(|known| [&known.section, &known.symbol])
        .flatten()
        .map(String::as_str)
        .collect();
    let place = if names.is_empty() { String::new() } else { format!(" In {}.", names.join(", ")) };
    format!("Selected {}, {content}.{place}", span_text(selection))
}
