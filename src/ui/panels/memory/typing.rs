//! Turns keystrokes and pastes into edits of memory, or reports why nothing was written.

use gloo_events::{EventListener, EventListenerOptions, EventListenerPhase};
use wasm_bindgen::JsCast;
use web_sys::ClipboardEvent;
use yew::prelude::*;

use super::status::StatusMessage;
use crate::ui::client::{App, Query};
use crate::ui::state::{Action, EditInput, Tab, TabId, ViewChange};
use crate::ui::widgets::VirtualListHandle;
use crate::worker::protocol::{Overview, OverviewOf};

const STEPS_PENDING: &str =
    "Nothing was changed, because the steps were still running. Click the byte again to continue.";

/// Writes typed and pasted bytes to a tab's memory.
#[derive(Clone, PartialEq)]
pub struct ByteWriter {
    pub app: App,
    pub tab: TabId,
    pub overview: Query<OverviewOf>,
    pub on_hint: Callback<StatusMessage>,
}

impl ByteWriter {
    /// Dispatches the action that `plan` returns, if bytes can be changed now. Otherwise shows the reason.
    pub fn change(&self, plan: impl FnOnce(&Tab, &Overview) -> Result<Action, String>) {
        let state = self.app.state();
        let Some(tab) = state.tab(self.tab) else { return };
        let job = state.job(tab);
        let overview = self
            .overview
            .last()
            .filter(|_| self.overview.last_was_for(|request| request.0.eq_ignoring_typed_bytes(&job)));
        let is_failing =
            |overview: &Overview| overview.diagnostics.iter().any(|staged| staged.diagnostic.is_error());
        let planned = match overview {
            _ if !state.field_errors(tab).is_empty() => {
                Err("Nothing was changed. Complete or fix the invalid field or step first.".to_owned())
            }
            _ if tab.view_state.editor.is_halted => Err(STEPS_PENDING.to_owned()),
            None => {
                self.app.dispatch(Action::ChangeView(tab.id, ViewChange::HaltTyping));
                Err(STEPS_PENDING.to_owned())
            }
            Some(overview) if is_failing(overview) => {
                Err("Nothing was changed. First fix or undo the step that fails.".to_owned())
            }
            Some(overview) => plan(tab, overview),
        };
        self.on_hint.emit(
            planned
                .map(|action| self.app.dispatch(action))
                .err()
                .map_or(StatusMessage::None, StatusMessage::Warning),
        );
    }

    /// Applies `input`, and returns whether it changed anything.
    pub fn write(&self, input: &EditInput) -> bool {
        let setup = || self.app.state().tab(self.tab).map(|tab| tab.setup().clone());
        let before = setup();
        self.change(|tab, overview| Ok(Action::Overtype(tab.id, input.overtyping(tab, overview)?)));
        setup() != before
    }

    pub fn apply_stroke(&self, stroke: &EditInput) {
        if !self.write(stroke) && *stroke == EditInput::Delete {
            let advice = "Delete only reverts typed bytes. To remove data, choose “Remove this range” under “Selection”.";
            self.on_hint.emit(StatusMessage::Warning(advice.to_owned()));
        }
    }

    /// Listens for pastes on the whole window, because a browser sends a paste to the text selection, not to the
    /// focused element. Uses the capture phase to run before the page's handler, which would open the text as a file.
    pub fn listen_for_pastes(self, list: VirtualListHandle) -> Option<EventListener> {
        let options = EventListenerOptions { phase: EventListenerPhase::Capture, passive: false };
        Some(EventListener::new_with_options(web_sys::window()?.as_ref(), "paste", options, move |event| {
            let transfer = event.unchecked_ref::<ClipboardEvent>().clipboard_data();
            let text = transfer
                .and_then(|transfer| transfer.get_data("text/plain").ok())
                .filter(|text| !text.is_empty());
            let has_cursor =
                self.app.state().tab(self.tab).is_some_and(|tab| tab.view_state.editor.cursor.is_some());
            if let Some(text) = text.filter(|_| has_cursor && list.has_focus()) {
                event.prevent_default();
                self.apply_stroke(&EditInput::Paste(text));
            }
        }))
    }
}
