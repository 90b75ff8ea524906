//! Global event handlers: drag and drop, paste, keyboard shortcuts, and leaving the page.

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::{BeforeUnloadEvent, ClipboardEvent, EventTarget, HtmlInputElement};
use yew::prelude::*;

use crate::ui::client::{App, incoming};
use crate::ui::panels::form::IN_HISTORY_CLASS;
use crate::ui::state::{Action, Dialog, Focus, SearchPreference, TabId, ViewChange};
use crate::ui::widgets::dom::{self, target_matches};

const TEXT_ENTRY: &str = "input[type=text], textarea";

/// Adds the global listeners, which stay active until they are dropped. The `<hex-drop>` element handles only drops,
/// pastes and keys inside itself.
pub fn listen(app: &App) -> Vec<EventListener> {
    let config = app.state().config.clone();
    let Some(window) = web_sys::window().map(EventTarget::from).filter(|_| !config.is_readonly) else {
        return Vec::new();
    };
    let area = if config.is_element() { app.root.as_ref() } else { &window };
    let on = |target: &EventTarget, kind: &'static str, handle: fn(&App, &Event)| {
        let (app, options) = (app.clone(), EventListenerOptions::enable_prevent_default());
        EventListener::new_with_options(target, kind, options, move |event| handle(&app, event))
    };
    let mut listeners = vec![
        on(area, "dragover", handle_drag),
        on(area, "dragleave", handle_drag),
        on(area, "drop", handle_drag),
        on(area, "paste", handle_paste),
        on(area, "keydown", |app, event| handle_key(app, event.unchecked_ref())),
        on(&window, "beforeunload", handle_unload),
    ];
    if !config.is_element() && !config.is_for_one_job {
        spawn_local(incoming::follow_link(app.clone()));
        listeners.push(on(&window, "hashchange", |app, _| spawn_local(incoming::follow_link(app.clone()))));
    }
    listeners
}

fn handle_drag(app: &App, event: &Event) {
    let Some(transfer) = event.unchecked_ref::<DragEvent>().data_transfer() else { return };
    let has_files = transfer.types().includes(&"Files".into(), 0);
    if target_matches(event, TEXT_ENTRY) && !has_files {
        return;
    }
    event.prevent_default();
    let is_over = event.type_() == "dragover";
    if is_over != app.state().is_dragging {
        app.dispatch(if is_over { Action::DragEntered } else { Action::DragEnded });
    }
    if event.type_() == "drop" {
        incoming::open_transfer(app, &transfer);
    }
}

fn handle_paste(app: &App, event: &Event) {
    let transfer = event.unchecked_ref::<ClipboardEvent>().clipboard_data();
    if let Some(transfer) = transfer.filter(|_| {
        !event.default_prevented() && !target_matches(event, TEXT_ENTRY) && !target_matches(event, "dialog *")
    }) {
        incoming::open_transfer(app, &transfer);
    }
}

fn handle_unload(app: &App, event: &Event) {
    if app.state().has_unsaved_work() {
        event.prevent_default();
        event.unchecked_ref::<BeforeUnloadEvent>().set_return_value("unsaved");
    }
}

fn handle_key(app: &App, event: &KeyboardEvent) {
    if event.default_prevented() || event.alt_key() || dom::find(&app.root, "dialog").is_some() {
        return;
    }
    let (key, is_command) = (event.key().to_ascii_lowercase(), event.ctrl_key() || event.meta_key());
    let is_typing = target_matches(event, TEXT_ENTRY);
    let has_own_undo = is_typing && !target_matches(event, &format!(".{IN_HISTORY_CLASS} input"));
    let click = |selector: &str| dom::find(&app.root, selector).iter().for_each(|button| button.click());
    match (key.as_str(), is_command, app.state().shown_tab().map(|tab| tab.id)) {
        ("o", true, _) => incoming::pick(app),
        ("s", true, _) => click(".download"),
        ("f" | "g", true, _) if app.state().config.is_compact => return,
        ("f", true, Some(tab)) => find(app, tab),
        ("g", true, Some(tab)) => search(app, tab, SearchPreference::GoTo),
        ("f3" | "f8", ..) => click(if event.shift_key() { ".previous" } else { ".next" }),
        ("z" | "y", true, _) if has_own_undo => return,
        ("z", true, Some(tab)) if !event.shift_key() => app.dispatch(Action::Undo(tab)),
        ("z" | "y", true, Some(tab)) => app.dispatch(Action::Redo(tab)),
        _ if is_typing || target_matches(event, "select") => return,
        (_, false, _) if key.len() == 1 && key != " " && redirect_scan(app) => return,
        ("n", false, _) => click(".next"),
        ("p", false, _) => click(".previous"),
        ("?", false, _) => app.dispatch(Action::OpenDialog(Dialog::Shortcuts)),
        _ => return,
    }
    event.prevent_default();
}

/// Handles Ctrl+F. In a list, focuses the filter. Anywhere else, searches memory.
fn find(app: &App, tab: TabId) {
    if let Some(filter) = dom::find(&app.root, ".filter input") {
        _ = filter.focus();
        return filter.unchecked_into::<HtmlInputElement>().select();
    }
    search(app, tab, SearchPreference::Find);
}

fn search(app: &App, tab: TabId, preference: SearchPreference) {
    // Move the focus now, although the field's text is selected only after the next render. Otherwise a key pressed in
    // between would be typed into memory.
    dom::focus(&app.root, ".search input");
    app.dispatch(Action::ChangeView(tab, ViewChange::PreferSearch(preference)));
    app.dispatch(Action::ChangeView(tab, ViewChange::Focus(Some(Focus::Search))));
}

/// Moves the focus to a job's first identifier, if there is one, so that it gets the key that is being pressed. A scan
/// would otherwise be lost after a stray click, and its Enter could press a button.
fn redirect_scan(app: &App) -> bool {
    let Some(input) = dom::find(&app.root, ".values .identifier input") else { return false };
    _ = input.focus();
    input.unchecked_into::<HtmlInputElement>().select();
    true
}
