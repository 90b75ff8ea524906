//! The status line below the grid: the selection, and the section and symbol that contain it.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::number::{count, hex};
use yew::prelude::*;

use crate::ui::state::ValueType;
use crate::worker::protocol::Inspection;

/// A message that replaces the status line until the next key or click.
#[derive(Clone, Default, PartialEq)]
pub enum StatusMessage {
    #[default]
    None,
    Done(String),
    Warning(String),
}

/// Renders the address of the selection, the symbol there, and the integers that begin there.
pub fn brief(selection: &AddressRange, inspection: Option<&Inspection>, order: ByteOrder) -> Html {
    let length = selection.end - selection.start;
    let integer = |size: usize| {
        let value = ValueType::Integer(size).decode(&inspection?.bytes, order)?;
        Some(html! { <span><span class="muted">{format!("u{} ", 8 * size)}</span>{value}</span> })
    };
    let name = inspection.and_then(|known| known.symbol.as_ref().or(known.section.as_ref()));
    html! {
        <span class="brief" aria-hidden="true">
            <span class="mono">{inclusive_range_text(selection)}</span>
            if length > 1 {
                <span>{count(length, "byte")}</span>
            }
            if let Some(name) = name {
                <span class="mono muted clip">{name}</span>
            }
            if inspection.is_some_and(|known| known.bytes.is_empty()) {
                <span class="muted">{"Gap"}</span>
            }
            {for [1, 2, 4].into_iter().filter_map(integer)}
        </span>
    }
}

/// Describes the selection for a screen reader. `inspection` is for its first byte, and is `None` until the worker responds.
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
