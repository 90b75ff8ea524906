//! What can be done with the selection.

use std::cell::Cell;
use std::rc::Rc;

use hexdrop_core::address::{Addresses, range_text};
use hexdrop_core::number::{count, grouped, hex};
use hexdrop_core::printable::file_name;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::status::Hint;
use super::typing::Typist;
use crate::ui::client::{App, outgoing};
use crate::ui::state::{Action, Edit, Focus, Look, Prefill, StepList, Tab, TabId, filling};
use crate::ui::widgets::{CommandMenu, Group};
use crate::worker::protocol::{Choice, Extract, Extracted};
use crate::worker::stem;

#[derive(Clone, Copy)]
enum Command {
    Copy(Extracted),
    Save,
    /// The step of this name.
    Cut(&'static str),
    Fill,
    ShowChecksums,
    Stamp,
}

struct Item {
    value: &'static str,
    label: &'static str,
    command: Command,
}

const fn item(value: &'static str, label: &'static str, command: Command) -> Item {
    Item { value, label, command }
}

const MENU: [(&str, &[Item]); 3] = [
    (
        "Take",
        &[
            item("copy-hex", "Copy as hex", Command::Copy(Extracted::Hex)),
            item("copy-text", "Copy as text", Command::Copy(Extracted::Text)),
            item("copy-c", "Copy as a C array", Command::Copy(Extracted::CArray)),
            item("save", "Save as a binary file", Command::Save),
        ],
    ),
    (
        "Change",
        &[
            item("keep", "Keep only it", Command::Cut("crop")),
            item("remove", "Remove it", Command::Cut("cut")),
            item("fill", "Fill it with FF", Command::Fill),
        ],
    ),
    (
        "Checksum",
        &[
            item("sums", "Show its checksums", Command::ShowChecksums),
            item("stamp", "Stamp a checksum of it", Command::Stamp),
        ],
    ),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub typist: Typist,
    pub on_checksums: Callback<()>,
}

#[function_component]
pub fn SelectionMenu(Props { tab, typist, on_checksums }: &Props) -> Html {
    let choices = |items: &[Item]| items.iter().map(|item| Choice::new(item.value, item.label)).collect();
    let groups: Vec<Group> =
        MENU.iter().map(|(heading, items)| Group::new(heading, choices(items))).collect();
    let (typist, on_checksums, selection) = (typist.clone(), on_checksums.clone(), tab.viewing.selection());
    let is_disabled = selection.is_none();
    let on_choose = move |value: String| {
        let chosen = MENU.iter().flat_map(|(_, items)| *items).find(|item| item.value == value);
        if let Some((item, range)) = chosen.zip(selection.clone()) {
            run(item.command, range, &typist, &on_checksums);
        }
    };
    html! { <CommandMenu name="Selection" prompt="Selection…" {groups} {on_choose} {is_disabled} /> }
}

fn run(command: Command, range: Addresses, typist: &Typist, on_checksums: &Callback<()>) {
    let (app, id) = (&typist.app, typist.tab);
    match command {
        Command::Copy(form) => copy(typist, range, form),
        Command::Save => {
            let suffix = format!("{}.bin", hex(range.start, 4));
            spawn_local(save(app.clone(), id, range, Extracted::Binary, suffix));
        }
        Command::Cut(step) => {
            let lines = vec![format!("{step} {}", range_text(&range))];
            app.dispatch(Action::Edit(id, Edit::InsertSteps { lines, before: None }));
        }
        Command::Fill => typist.change(|tab, overview| Ok(Action::Edit(id, filling(&range, tab, overview)?))),
        Command::ShowChecksums => on_checksums.emit(()),
        Command::Stamp => {
            let prefill = Prefill { selection: Some(range), ..Prefill::default() };
            app.dispatch(Action::Edit(
                id,
                Edit::AddStep { list: StepList::Whole, name: "checksum".to_owned(), prefill },
            ));
        }
    }
    app.dispatch(Action::Look(id, Look::Focus(Some(Focus::Bytes))));
}

/// The question for a range, unless the user is told why there is none.
fn question(app: &App, tab: TabId, range: Addresses, form: Extracted) -> Option<Extract> {
    let state = app.state();
    let work = state.sound_work(state.tab(tab)?).map_err(|faults| app.complain(&faults)).ok()?;
    Some(Extract { work, range, form })
}

/// It tells of success beneath the bytes, since a banner would move them.
pub fn copy(typist: &Typist, range: Addresses, form: Extracted) {
    let (Typist { app, tab, on_hint, .. }, size) = (typist.clone(), count(range.end - range.start, "byte"));
    let Some(question) = question(&app, tab, range, form) else { return };
    let (asking, dots) = (app.clone(), Rc::new(Cell::new(0)));
    let counted = dots.clone();
    let content = async move {
        let (extraction, text) = asking.ask_for_file(question).await?;
        counted.set(extraction.dots);
        Some(text)
    };
    spawn_local(async move {
        let Some(_) = outgoing::copy_quietly(&app, content).await else { return };
        on_hint.emit(match (form, dots.get()) {
            (Extracted::Text, 0) => Hint::Done(format!("Copied {size} as text.")),
            (Extracted::Text, dots) => Hint::Warning(format!(
                "Copied {size} as text, with dots for {}. Hex copies them all.",
                grouped(dots)
            )),
            (Extracted::CArray, _) => Hint::Done(format!("Copied {size} as a C array.")),
            _ => Hint::Done(format!("Copied {size} as hex.")),
        });
    });
}

/// Downloads a range under the tab's name and a suffix.
pub async fn save(app: App, tab: TabId, range: Addresses, form: Extracted, suffix: String) {
    let Some(question) = question(&app, tab, range, form) else { return };
    let name = format!("{}-{}", stem(question.work.name()), file_name(&suffix));
    if let Some((_, file)) = app.ask_for_file(question).await {
        outgoing::download(&name, &file);
        app.dispatch(Action::Announce(format!("Saved {name}.")));
    }
}
