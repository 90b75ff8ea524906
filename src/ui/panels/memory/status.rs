//! The status line below the grid: the selection, and the section and symbol that contain it.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::number::{count, hex};

use crate::worker::protocol::Inspection;

/// A message that replaces the status line until the next key or click.
#[derive(Clone, Default, PartialEq)]
pub enum StatusMessage {
    #[default]
    None,
    Done(String),
    Warning(String),
}

/// Describes the selection. `inspection` is for its first byte, and is `None` until the worker responds.
pub fn describe(selection: &AddressRange, inspection: Option<&Inspection>) -> String {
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
    let location = if names.is_empty() { String::new() } else { format!(" In {}.", names.join(", ")) };
    format!("Selected {}, {content}.{location}", inclusive_range_text(selection))
}
