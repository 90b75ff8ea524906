//! Rows of bytes in hex: of one image with its text, or of two side by side.

use yew::prelude::*;

use super::dom::{label, tag, text};
use crate::engine::protocol::MemoryRow;
use crate::number::{Addresses, count, hex, span};

type Cells = [Option<u8>; 16];

fn bytes(address: u32, cells: &Cells, class_of: &dyn Fn(usize) -> &'static str) -> Html {
    let cell = |(column, byte): (usize, &Option<u8>)| {
        let shown = byte.map_or("··".to_owned(), |byte| hex(byte.into(), 2));
        let class = classes!(byte.is_none().then_some("none"), class_of(column));
        html! { <span {class} data-at={(address + column as u32).to_string()}>{text(&shown)}</span> }
    };
    tag("span", "bytes", cells.iter().enumerate().map(cell))
}

fn characters(cells: &Cells) -> Html {
    let shown = |byte: &Option<u8>| {
        byte.map_or(' ', |byte| if (b' '..=b'~').contains(&byte) { byte.into() } else { '.' })
    };
    label("span", "characters", &cells.iter().map(shown).collect::<String>())
}

/// `erased` says that a gap in one image equals FF in the other.
pub fn view(index: u32, row: &MemoryRow, selection: Option<&Addresses>, erased: bool) -> Html {
    let parts = match row {
        MemoryRow::Gap(range) => vec![label(
            "span",
            "gap",
            &format!("No data in {} ({})", span(range), count(range.end - range.start, "byte")),
        )],
        MemoryRow::Bytes(address, sides) => {
            let class_of = |column: usize| {
                let value = |side: &Cells| side[column].or(erased.then_some(0xFF));
                let is_selected =
                    selection.is_some_and(|range| range.contains(&(u64::from(*address) + column as u64)));
                match (sides.iter().any(|side| value(side) != value(&sides[0])), is_selected) {
                    (true, true) => "differs selected",
                    (true, false) => "differs",
                    (false, true) => "selected",
                    (false, false) => "",
                }
            };
            let columns = sides
                .iter()
                .map(|side| bytes(*address, side, &class_of))
                .chain((sides.len() == 1).then(|| characters(&sides[0])));
            [label("span", "f-address", &hex((*address).into(), 8))].into_iter().chain(columns).collect()
        }
    };
    html! { <div key={index} class="row memory">{parts}</div> }
}
