//! A row of bytes in hex: one image with its text column, or two images side by side.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::image::erased_byte;
use hexdrop_core::number::{count, hex};
use hexdrop_core::printable::hex_dump_character;
use web_sys::Element;
use yew::prelude::*;

use crate::ui::panels::printout::{Printable, PrintedLine};
use crate::ui::state::{Column, WordLayout};
use crate::ui::widgets::VirtualListHandle;
use crate::worker::protocol::{MemoryRow, Page};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub row: MemoryRow,
    pub selection: Option<AddressRange>,
    #[prop_or_default]
    pub cursor: Option<u64>,
    #[prop_or_default]
    pub words: WordLayout,
    /// The erased pattern. A gap in one image counts as equal to this pattern in the other. Empty if not used.
    #[prop_or_default]
    pub erased: Vec<u8>,
}

#[function_component]
pub fn BytesRow(Props { row, selection, cursor, words, erased }: &Props) -> Html {
    let (start, sides, changed, symbols) = match row {
        MemoryRow::Bytes { address, sides, changed, symbols } => (address.get(), sides, *changed, symbols),
        MemoryRow::Gap(range) => {
            let is_selected = selection.as_ref().is_some_and(|selection| selection.contains(&range.start));
            return html! {
                <div class="row memory">
                    <span class={classes!("gap", is_selected.then_some("selected"))} data-gap={range.start.to_string()}>
                        {describe_gap(range)}
                    </span>
                </div>
            };
        }
    };
    let style = |cells: &[Option<u8>], column: usize| {
        let address = start + column as u64;
        let value = |side: &Vec<Option<u8>>| side[column].or(erased_byte(erased, address));
        CellStyle {
            is_empty: cells[column].is_none(),
            is_changed: changed >> column & 1 == 1,
            differs: sides.iter().any(|side| value(side) != value(&sides[0])),
            is_selected: selection.as_ref().is_some_and(|range| range.contains(&address)),
            has_cursor: *cursor == Some(address),
        }
    };
    let in_hex = |cells: &[Option<u8>]| {
        let cell = |position: u64| {
            let column = words.display_position(position) as usize;
            let separator = if (position + 1).is_multiple_of(words.size) { " " } else { "" };
            Cell { style: style(cells, column), text: digits(&cells[column]), separator }
        };
        runs(&(0..cells.len() as u64).map(cell).collect::<Vec<_>>())
    };
    let as_text = |cells: &[Option<u8>]| {
        let cell = |column: usize| Cell {
            style: style(cells, column),
            text: character(&cells[column]).into(),
            separator: "",
        };
        runs(&(0..cells.len()).map(cell).collect::<Vec<_>>())
    };
    html! {
        <div class="row memory">
            <span class="address">{hex(start, 8)}</span>
            for side in sides {
                <span class="bytes" data-at={start.to_string()}>{in_hex(side)}</span>
            }
            if let [only] = &sides[..] {
                <span class="characters" data-text={start.to_string()}>{as_text(only)}</span>
            }
            if !symbols.is_empty() {
                <span class="margin" title={symbols.clone()}>{symbols}</span>
            }
        </div>
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct CellStyle {
    is_empty: bool,
    is_changed: bool,
    differs: bool,
    is_selected: bool,
    has_cursor: bool,
}

struct Cell {
    style: CellStyle,
    text: String,
    /// The separator between this cell and the next.
    separator: &'static str,
}

/// Renders adjacent cells with the same style as one DOM node, which keeps scrolling fast.
fn runs(cells: &[Cell]) -> Html {
    let runs: Vec<&[Cell]> = cells.chunk_by(|cell, next| cell.style == next.style).collect();
    let run = |(index, cells): (usize, &&[Cell])| {
        let (style, mut separator) = (cells[0].style, cells[cells.len() - 1].separator);
        let mut text: String = cells.iter().flat_map(|cell| [&cell.text, cell.separator]).collect();
        if style == CellStyle::default() {
            return html! { {text} };
        }
        // A highlight excludes the separator after its last cell, unless that would leave a hole in the selection.
        if style.is_selected && runs.get(index + 1).is_some_and(|next| next[0].style.is_selected) {
            separator = "";
        }
        text.truncate(text.len() - separator.len());
        let class = classes!(
            style.is_empty.then_some("none"),
            style.is_changed.then_some("changed"),
            style.differs.then_some("differs"),
            style.is_selected.then_some("selected"),
            style.has_cursor.then_some("cursor"),
        );
        html! { <><span {class}>{text}</span>{separator}</> }
    };
    runs.iter().enumerate().map(run).collect()
}

/// Renders the column headings, with each offset above the column's first digit.
pub fn headings(columns: u64, words: WordLayout) -> Html {
    let width = 2 * words.size as usize;
    let offsets =
        (0..columns).step_by(words.size as usize).map(|offset| format!("{:width$} ", hex(offset, 2)));
    let blank_address = " ".repeat(8);
    html! {
        <div class="memory headings" aria-hidden="true">
            <span>{blank_address}</span>
            <span class="bytes">{offsets.collect::<String>()}</span>
        </div>
    }
}

impl Printable for MemoryRow {
    fn lines(&self) -> Vec<PrintedLine> {
        let line = match self {
            Self::Gap(range) => PrintedLine::new("memory").with("f-skipped", describe_gap(range)),
            Self::Bytes { address, sides, .. } => PrintedLine::new("memory")
                .with("f-address", hex((*address).into(), 8))
                .with("", sides.iter().flatten().map(digits).collect::<Vec<_>>().join(" "))
                .with("characters", sides.iter().flatten().map(character).collect::<String>()),
        };
        vec![line]
    }
}

fn describe_gap(range: &AddressRange) -> String {
    format!("No data in {} ({})", inclusive_range_text(range), count(range.end - range.start, "byte"))
}

fn digits(cell: &Option<u8>) -> String {
    cell.map_or("··".to_owned(), |byte| hex(byte.into(), 2))
}

fn character(cell: &Option<u8>) -> char {
    cell.map_or(' ', hex_dump_character)
}

pub fn addresses_of(row: &MemoryRow) -> AddressRange {
    match row {
        MemoryRow::Bytes { address, sides, .. } => address.get()..address.get() + sides[0].len() as u64,
        MemoryRow::Gap(range) => range.clone(),
    }
}

pub fn addresses_in_view(list: &VirtualListHandle, page: &Page<MemoryRow>) -> Option<AddressRange> {
    let rows = list.in_view();
    Some(addresses_of(page.row(rows.start)?).start..addresses_of(page.row(rows.end.checked_sub(1)?)?).end)
}

fn number_in(element: &Element, attribute: &str) -> Option<u64> {
    element.get_attribute(attribute)?.parse().ok()
}

/// Returns the address of the byte under the pointer, and its column.
pub fn byte_under_pointer(event: &MouseEvent, columns: u64, words: WordLayout) -> Option<(u64, Column)> {
    let part = event.target_unchecked_into::<Element>();
    let bounds = part.get_bounding_client_rect();
    let fraction = (f64::from(event.client_x()) - bounds.left()) / bounds.width();
    let character_of = |characters: u64| ((fraction * characters as f64) as u64).min(characters - 1);
    if let Some(start) = number_in(&part, "data-text") {
        return Some((start + character_of(columns), Column::Text));
    }
    // A word has two digits for each byte, followed by a space.
    let (start, per_word) = (number_in(&part, "data-at")?, 2 * words.size + 1);
    let character = character_of(columns / words.size * per_word);
    let position = character / per_word * words.size + (character % per_word / 2).min(words.size - 1);
    Some((start + words.display_position(position), Column::Hex))
}

/// Returns the first address of the gap under the pointer.
pub fn gap_under_pointer(event: &MouseEvent) -> Option<u64> {
    number_in(&event.target_unchecked_into(), "data-gap")
}
