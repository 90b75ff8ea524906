//! Closes tabs, and asks first if work would be lost.

use hexdrop_core::number::count;

use crate::ui::client::App;
use crate::ui::state::{Action, TabId};
use crate::ui::widgets::dom;

/// The selector of the element that gets the focus after the close button is removed.
const NEXT_FOCUS: &str = ".top-actions button, .tabs > button";

pub fn close(app: &App, id: TabId) {
    let state = app.state();
    let Some(tab) = state.tab(id) else { return };
    let label = &tab.label;
    let mut losses = Vec::new();
    if tab.has_unsaved_repairs() {
        losses.push(format!("{label} has repairs that are not saved."));
    } else if tab.has_unsaved_work() {
        losses.push(format!("{label} has work that is not downloaded."));
    }
    if state.merges_with(id).next().is_some() {
        losses.push(format!("{label} is part of a merge, which closes too, with its steps."));
        losses.push("To keep the merge, remove the file from it first.".to_owned());
    }
    if losses.is_empty() || dom::confirm(&format!("{} Close it anyway?", losses.join(" "))) {
        app.dispatch(Action::Close(id));
        dom::focus(&app.root, NEXT_FOCUS);
    }
}

pub fn close_all(app: &App) {
    let state = app.state();
    let unsaved: Vec<&str> =
        state.tabs.iter().filter(|tab| tab.has_unsaved_work()).map(|tab| &*tab.label).collect();
    let question = format!(
        "There is unsaved work in {}: {}. Close all anyway?",
        count(unsaved.len() as u64, "tab"),
        unsaved.join(", ")
    );
    if unsaved.is_empty() || dom::confirm(&question) {
        app.dispatch(Action::CloseAll);
        dom::focus(&app.root, NEXT_FOCUS);
    }
}
