//! Operations on the list of tabs that the other reducer modules share.

use std::rc::Rc;

use hexdrop_core::printable::printable;

use crate::ui::state::labels::numbered;
use crate::ui::state::model::State;
use crate::ui::state::setup::TabSetup;
use crate::ui::state::step::TabId;
use crate::ui::state::tab::{Tab, TabFile};
use crate::worker::protocol::FileId;

pub fn tab_mut(state: &mut State, id: TabId) -> Option<&mut Tab> {
    state.tabs.iter_mut().find(|tab| tab.id == id).map(Rc::make_mut)
}

/// Changes a tab, if it is still open.
pub fn update_tab(state: &mut State, id: TabId, change: impl FnOnce(&mut Tab)) {
    if let Some(tab) = tab_mut(state, id) {
        change(tab);
    }
}

pub fn try_again(state: &mut State) {
    state.stopped = None;
    state.attempt += 1;
}

/// Retries if the worker was stopped. The user's next action sends new requests anyway, so the stopped views should
/// repeat their requests too.
pub fn resume(state: &mut State) {
    if state.stopped.is_some() {
        try_again(state);
    }
}

/// Returns `name` as a label that is safe to display and unique among the tabs.
fn unique_label(state: &State, name: &str) -> String {
    let name = printable(name.as_bytes());
    let mut label = name.clone();
    let mut copies = 1;
    while state.tabs.iter().any(|tab| tab.label == label) {
        copies += 1;
        label = format!("{name} ({copies})");
    }
    label
}

/// Names a tab after its file and the part that it reads.
pub fn relabel(state: &mut State, id: TabId) {
    let Some(source) = state.tab(id).and_then(|tab| tab.source()) else { return };
    update_tab(state, id, |tab| tab.label.clear());
    let label = unique_label(state, &source.title());
    update_tab(state, id, |tab| tab.label = label);
}

pub fn add_tab(state: &mut State, name: &str, file: Option<TabFile>, setup: TabSetup) -> TabId {
    let label = unique_label(state, name);
    state.last_tab += 1;
    let id = TabId(state.last_tab);
    state.tabs.push(Rc::new(Tab::new(id, label, file, setup)));
    state.active = Some(id);
    resume(state);
    id
}

/// Adds a tab for a file that is not open yet.
pub fn add_file_tab(state: &mut State, id: FileId, name: &str, setup: TabSetup) -> TabId {
    let is_taken = |label: &str| state.tabs.iter().flat_map(|tab| &tab.file).any(|open| open.label == label);
    let label = numbered(name, is_taken);
    let file = TabFile { id, name: name.to_owned(), label: label.clone(), original: id };
    add_tab(state, &label, Some(file), setup)
}
