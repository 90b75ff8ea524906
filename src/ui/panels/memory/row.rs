//! A row of bytes in hex: of one image with its text, or of two side by side.

use web_sys::Element;
use yew::prelude::*;

use crate::base::address::{Addresses, span_text};
use crate::base::number::{count, hex};
use crate::engine::protocol::MemoryRow;
use crate::image::erased_byte;
use crate::ui::panels::printout::{Line, Printable};

pub const COLUMNS: u64 = 16;

type Cells = [Option<u8>; COLUMNS as usize];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub row: MemoryRow,
    pub selection: Option<Addresses>,
    /// The pattern that a gap in one image equals in the other, unless it is empty.
    #[prop_or_default]
    pub erased: Vec<u8>,
}

#[function_component]
pub fn BytesRow(Props { row, selection, erased }: &Props) -> Html {
    let (address, sides) = match row {
        MemoryRow::Bytes { address, sides } => (*address, sides),
        MemoryRow::Gap(range) => {
            return html! { <div class="row memory"><span class="gap">{describe_gap(range)}</span></div> };
        }
    };
    let class_of = |column: usize| {
        let value = |side: &Cells| side[column].or(erased_byte(erased, address.get() + column as u64));
        let differs = sides.iter().any(|side| value(side) != value(&sides[0]));
        let is_selected =
            selection.as_ref().is_some_and(|range| range.contains(&(u64::from(address) + column as u64)));
        match (differs, is_selected) {
            (true, true) => Some("differs selected"),
            (true, false) => Some("differs"),
            (false, true) => Some("selected"),
            (false, false) => None,
        }
    };
    html! {
        <div class="row memory">
            <span class="f-address">{hex(address.into(), 8)}</span>
            for side in sides {
                <span class="bytes" data-at={address.get().to_string()}>{bytes(side, class_of)}</span>
            }
            if let [only] = &sides[..] {
                <span class="characters">{only.iter().map(character).collect::<String>()}</span>
            }
        </div>
    }
}

/// Each byte takes three columns. Bytes that look alike share a node, which keeps scrolling light.
fn bytes(cells: &Cells, class_of: impl Fn(usize) -> Option<&'static str>) -> Html {
    let class = |column: usize| class_of(column).or(cells[column].is_none().then_some("none"));
    let columns: Vec<usize> = (0..cells.len()).collect();
    let run = |columns: &[usize]| {
        let text = columns.iter().map(|&column| digits(&cells[column])).collect::<Vec<_>>().join(" ");
        match class(columns[0]) {
            Some(class) => html! { <><span {class}>{text}</span>{" "}</> },
            None => html! { {text + " "} },
        }
    };
    columns.chunk_by(|&column, &next| class(column) == class(next)).map(run).collect()
}

impl Printable for MemoryRow {
    fn lines(&self) -> Vec<Line> {
        let line = match self {
            Self::Gap(range) => Line::new("memory").with("f-skipped", describe_gap(range)),
            Self::Bytes { address, sides } => Line::new("memory")
                .with("f-address", hex((*address).into(), 8))
                .with("", sides.iter().flatten().map(digits).collect::<Vec<_>>().join(" "))
                .with("characters", sides.iter().flatten().map(character).collect::<String>()),
        };
        vec![line]
    }
}

fn describe_gap(range: &Addresses) -> String {
    format!("No data in {} ({})", span_text(range), count(range.end - range.start, "byte"))
}

fn digits(cell: &Option<u8>) -> String {
    cell.map_or("··".to_owned(), |byte| hex(byte.into(), 2))
}

fn character(cell: &Option<u8>) -> char {
    match cell {
        Some(byte @ b' '..=b'~') => char::from(*byte),
        Some(_) => '.',
        None => ' ',
    }
}

/// The address of the byte under the pointer.
pub fn pointed_at(event: &MouseEvent) -> Option<u64> {
    let row = event.target_unchecked_into::<Element>();
    let address: u64 = row.get_attribute("data-at")?.parse().ok()?;
    let column = event.offset_x().max(0) as u64 * COLUMNS / row.client_width().max(1) as u64;
    Some(address + column.min(COLUMNS - 1))
}
