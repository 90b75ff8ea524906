//! The help dialog. Its text is compiled into the WebAssembly module, so it works offline.

use yew::prelude::*;

use crate::ui::client::use_model;
use crate::worker::protocol::FormatEntry;

const TOPICS: [(&str, &str); 10] = [
    (
        "Convert",
        "Drop a file, choose an output format and press Download. Anything that the format adds or cannot store is listed above the button. Your files never leave this machine.",
    ),
    (
        "Repair",
        "A damaged record is marked in place. If a change makes its checksum match, that fix is offered with a preview. Recomputing a checksum accepts the data as it stands. Double-click a line to edit it.",
    ),
    (
        "Change bytes",
        "In Memory, click a byte and type over it, in hex or in the text. What you type or paste becomes a step, and goes before any checksum step that covers it. Nothing is inserted, so nothing moves. To change a number, open the Inspector.",
    ),
    (
        "Transform",
        "Steps move, crop, fill, split and patch the data or store a checksum in it. The memory view and the map show the result; the file itself is not changed.",
    ),
    (
        "Expressions",
        "In a step, first and end stand for the data's first address and the one after its last. Fields take arithmetic and a file's symbols: end-first, first+20, up(end,100), (main). Commas join ranges.",
    ),
    (
        "Find a checksum",
        "Press Find a checksum in the Overview. It shows how a checksum that is stored in the firmware was computed, and adds a step that keeps it valid.",
    ),
    (
        "Serial numbers",
        "Name a variable in a step: {serial} as a number to store, {mac} as bytes, or \"SN-{serial:06}\" as text. The variable gets a field. “A file for each unit” increments it or reads it from a CSV table.",
    ),
    (
        "Merge and compare",
        "With two files open, Merge joins them in a new tab, and the Compare view shows where their contents differ.",
    ),
    (
        "Recipes",
        "A recipe contains the steps and output options, as a file or a link. To use a recipe file, open it like any other, alone or together with the files that it is for.",
    ),
    (
        "Numbers",
        "Addresses, ranges and bytes are hex, with or without 0x; counts, 4K and 2M are decimal. A range is 8000-8FFF, 8000..9000 (without 9000) or 8000+4K. Each field shows below it how the value was interpreted.",
    ),
];

const KEYS: [(&str, &str); 12] = [
    ("Ctrl+O, Ctrl+V", "Open files, paste records"),
    ("Ctrl+S", "Download"),
    ("Ctrl+F, Ctrl+G", "Find in memory; go to an address or a symbol"),
    ("F3, Shift+F3", "Next and previous error, difference or match; also N and P, except while typing text"),
    ("Arrows, Home, End", "Move in the records or in memory; Shift selects"),
    ("Tab, Shift+Tab", "In memory, go to the text and back to the hex"),
    ("Ctrl+C, Ctrl+V", "In memory, copy and paste hex or text"),
    ("Backspace, Delete", "In memory, revert typed bytes"),
    ("Enter, Escape", "Edit a record; cancel the edit"),
    ("M", "Switch between a record and its bytes"),
    ("Ctrl+Z, Ctrl+Y", "Undo and redo any change in the tab"),
    ("?", "This help"),
];

/// The formats, by group.
#[function_component]
pub fn Formats() -> Html {
    let catalog = &use_model().catalog;
    let name = |format: &FormatEntry| match (format.is_readable, format.is_writable) {
        (true, false) => format!("{} (input only)", format.name),
        (false, true) => format!("{} (output only)", format.name),
        _ => format.name.clone(),
    };
    let groups: Vec<(&str, String)> = catalog
        .formats
        .chunk_by(|format, next| format.group == next.group)
        .map(|formats| (formats[0].group.as_str(), formats.iter().map(name).collect::<Vec<_>>().join(", ")))
        .collect();
    let mut entries: Vec<(&str, &str)> =
        groups.iter().map(|(group, names)| (*group, names.as_str())).collect();
    entries.push(("Archives", "Any of these can be in a ZIP or gzip file."));
    definition_list(&entries)
}

fn definition_list(entries: &[(&str, &str)]) -> Html {
    html! {
        <dl class="facts">
            for &(term, meaning) in entries {
                <key={term}>
                    <dt>{term}</dt>
                    <dd>{meaning}</dd>
                </>
            }
        </dl>
    }
}

#[function_component]
pub fn Help() -> Html {
    html! {
        <>
            {definition_list(&TOPICS)}
            <h3>{"Keys"}</h3>
            {definition_list(&KEYS)}
            <h3>{"Formats"}</h3>
            <Formats />
            <p class="muted">{concat!("Hexdrop ", env!("CARGO_PKG_VERSION"), ", under the MIT licence.")}</p>
        </>
    }
}
