//! Rows of bytes in hex: of one image with its text, or of two side by side.

use yew::prelude::*;

use super::dom::{group, label, text};
use crate::engine::protocol::MemoryRow;
use crate::number::{Addresses, count, hex, span};

type Cells = [Option<u8>; 16];

/// Each byte takes three columns. Bytes that look alike share an element, which keeps scrolling light.
fn bytes(address: u32, cells: &Cells, class_of: &dyn Fn(usize) -> &'static str) -> Html {
    let classed: Vec<_> = cells
        .iter()
        .enumerate()
        .map(|(column, byte)| {
            (
                byte,
                Some(class_of(column)).filter(|class| !class.is_empty() || byte.is_some()).unwrap_or("none"),
            )
        })
        .collect();
    let (mut runs, mut plain) = (Vec::new(), String::new());
    for run in classed.chunk_by(|cell, next| cell.1 == next.1) {
        let digits: Vec<String> =
            run.iter().map(|cell| cell.0.map_or("··".to_owned(), |byte| hex(byte.into(), 2))).collect();
        match run[0].1 {
            "" => plain += &digits.join(" "),
            class => {
                runs.extend([text(&std::mem::take(&mut plain)), label("span", class, &digits.join(" "))])
            }
        }
        plain.push(' ');
    }
    runs.push(text(&plain));
    html! { <span class="bytes" data-at={address.to_string()}>{group(runs)}</span> }
}

/// The address of the byte under the pointer.
pub fn pointed_at(event: &MouseEvent) -> Option<u64> {
    let row = event.target_unchecked_into::<web_sys::Element>();
    let address: u64 = row.get_attribute("data-at")?.parse().ok()?;
    Some(address + (event.offset_x() * 16 / row.client_width().max(1)).clamp(0, 15) as u64)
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
