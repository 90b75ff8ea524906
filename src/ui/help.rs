//! The help dialog. It is part of the module, so it works offline.

use yew::prelude::*;

use super::dom::{group, label, tag};
use super::store::App;

const TOPICS: [(&str, &str); 6] = [
    (
        "Convert",
        "Drop a file, choose an output format and press Download. Whatever the format adds or cannot carry is listed above the button. Your files never leave this machine.",
    ),
    (
        "Repair",
        "A damaged record is marked in place. Where a change makes its checksum match, it is offered with before and after. Recomputing a checksum accepts the data as it stands. Double-click a line to edit it.",
    ),
    (
        "Reshape",
        "Steps, under Export, move, crop, fill, split and patch the data or stamp a checksum on it. The memory view and the map show the result; the file itself is not changed.",
    ),
    (
        "Merge and compare",
        "With two files open, Merge joins them in a new tab, and the Compare view shows where their contents differ.",
    ),
    (
        "Recipes",
        "A recipe holds the steps and output options, as a file or a link. To use a recipe file, open it like any other.",
    ),
    (
        "Numbers",
        "Write 4096, 0x1000, $1000, 1000h, 0x0800_0000 or 4K. Ranges are A..B (without B), A..=B or A+LENGTH.",
    ),
];

const KEYS: [(&str, &str); 8] = [
    ("Ctrl+O, Ctrl+V", "Open files, paste records"),
    ("Ctrl+S", "Download"),
    ("N, P (F8, Shift+F8)", "Next and previous error or difference"),
    ("Arrows, Home, End", "Move in the records or in memory; Shift selects"),
    ("Enter, Escape", "Edit a record; give the edit up"),
    ("M", "Go between a record and its bytes"),
    ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
    ("?", "This help"),
];

fn terms(class: &'static str, entries: &[(&str, &str)]) -> Html {
    tag(
        "dl",
        class,
        entries.iter().flat_map(|(term, meaning)| [label("dt", "", term), label("dd", "", meaning)]),
    )
}

pub fn view(app: &App) -> Html {
    let state = app.state();
    let formats = || state.catalog.iter().flat_map(|catalog| &catalog.formats);
    let names = |is_written: bool| {
        let able =
            formats().filter(|format| if is_written { format.is_writable } else { format.is_readable });
        able.map(|format| format.name.as_str()).collect::<Vec<_>>().join(", ")
    };
    group([
        terms("facts", &TOPICS),
        label("h3", "", "Keys"),
        terms("facts", &KEYS),
        label("h3", "", "Formats"),
        terms("facts", &[("Reads", &names(false)), ("Writes", &names(true))]),
        label("p", "muted", concat!("Hexdrop ", env!("CARGO_PKG_VERSION"), ", under the MIT licence.")),
    ])
}
