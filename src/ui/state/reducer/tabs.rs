//! What opening and editing both do to the list of tabs.

use std::rc::Rc;

use hexdrop_core::printable::printable;

use crate::ui::state::model::State;
use crate::ui::state::setup::Setup;
use crate::ui::state::step::TabId;
use crate::ui::state::tab::{File, Tab};

pub fn tab_mut(state: &mut State, id: TabId) -> Option<&mut Tab> {
    state.tabs.iter_mut().find(|tab| tab.id == id).map(Rc::make_mut)
}

/// Changes a tab, if it is still open.
pub fn alter(state: &mut State, id: TabId, change: impl FnOnce(&mut Tab)) {
    if let Some(tab) = tab_mut(state, id) {
        change(tab);
    }
}

pub fn try_again(state: &mut State) {
    state.stopped = None;
    state.attempt += 1;
}

/// Going on to something else asks new questions, so the views that were stopped ask again too.
pub fn resume(state: &mut State) {
    if state.stopped.is_some() {
        try_again(state);
    }
}

/// `name` made safe to show, and unlike any tab's label.
fn free_label(state: &State, name: &str) -> String {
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
    alter(state, id, |tab| tab.label.clear());
    let label = free_label(state, &source.title());
    alter(state, id, |tab| tab.label = label);
}

pub fn add_tab(state: &mut State, name: &str, file: Option<File>, setup: Setup) -> TabId {
    let label = free_label(state, name);
    state.last_tab += 1;
    let id = TabId(state.last_tab);
    state.tabs.push(Rc::new(Tab::new(id, label, file, setup)));
    state.active = Some(id);
    resume(state);
    id
}
