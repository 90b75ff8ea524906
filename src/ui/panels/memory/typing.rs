//! Takes keys and pastes to the state, or says why they write nothing.

use gloo_events::{EventListener, EventListenerOptions, EventListenerPhase};
use wasm_bindgen::JsCast;
use web_sys::ClipboardEvent;
use yew::prelude::*;

use super::status::Hint;
use crate::ui::client::{App, Query};
use crate::ui::state::{Action, Look, Stroke, Tab, TabId};
use crate::ui::widgets::VirtualListHandle;
use crate::worker::protocol::{Overview, OverviewOf};

const TOO_EARLY: &str =
    "Nothing was changed, since the steps were still being worked out. Click the byte again to go on.";

#[derive(Clone, PartialEq)]
pub struct Typist {
    pub app: App,
    pub tab: TabId,
    pub overview: Query<OverviewOf>,
    pub on_hint: Callback<Hint>,
}

impl Typist {
    /// Does what `plan` makes of the tab and its overview, if bytes can be changed now.
    pub fn change(&self, plan: impl FnOnce(&Tab, &Overview) -> Result<Action, String>) {
        let state = self.app.state();
        let Some(tab) = state.tab(self.tab) else { return };
        let work = state.work(tab);
        let overview = self
            .overview
            .last()
            .filter(|_| self.overview.last_was_for(|asked| asked.0.is_same_but_for_typing(&work)));
        let is_failing =
            |overview: &Overview| overview.remarks.iter().any(|remark| remark.diagnostic.is_error());
        let planned = match overview {
            _ if !state.faults(tab).is_empty() => {
                Err("Nothing was changed. Finish the open field or step first.".to_owned())
            }
            _ if tab.viewing.editor.is_halted => Err(TOO_EARLY.to_owned()),
            None => {
                self.app.dispatch(Action::Look(tab.id, Look::HaltTyping));
                Err(TOO_EARLY.to_owned())
            }
            Some(overview) if is_failing(overview) => {
                Err("Nothing was changed. Mend or undo the step that fails first.".to_owned())
            }
            Some(overview) => plan(tab, overview),
        };
        self.on_hint
            .emit(planned.map(|action| self.app.dispatch(action)).err().map_or(Hint::None, Hint::Warning));
    }

    pub fn strike(&self, stroke: &Stroke) {
        let setup = || self.app.state().tab(self.tab).map(|tab| tab.setup().clone());
        let before = setup();
        self.change(|tab, overview| Ok(Action::Overtype(tab.id, stroke.overtyping(tab, overview)?)));
        if *stroke == Stroke::Delete && setup() == before {
            let advice =
                "Delete only takes back typed bytes. To remove data, choose Remove it under Selection.";
            self.on_hint.emit(Hint::Warning(advice.to_owned()));
        }
    }

    /// A browser aims a paste at the text selection rather than at the focus, so this listens to all of them,
    /// and before the page, which would open the text as a file.
    pub fn listen_for_pastes(self, list: VirtualListHandle) -> Option<EventListener> {
        let options = EventListenerOptions { phase: EventListenerPhase::Capture, passive: false };
        Some(EventListener::new_with_options(web_sys::window()?.as_ref(), "paste", options, move |event| {
            let transfer = event.unchecked_ref::<ClipboardEvent>().clipboard_data();
            let text = transfer
                .and_then(|transfer| transfer.get_data("text/plain").ok())
                .filter(|text| !text.is_empty());
            let has_cursor =
                self.app.state().tab(self.tab).is_some_and(|tab| tab.viewing.editor.cursor.is_some());
            if let Some(text) = text.filter(|_| has_cursor && list.has_focus()) {
                event.prevent_default();
                self.strike(&Stroke::Paste(text));
            }
        }))
    }
}
