//! The root: the layout, and the drops, pastes and keys that work anywhere.

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::{BeforeUnloadEvent, ClipboardEvent, EventTarget, HtmlInputElement};
use yew::prelude::*;

use super::dialog::Modal;
use super::dom::{self, label, when};
use super::progress::Progress;
use super::state::{Dialog, Tab};
use super::store::{App, Props};
use super::workspace::Workspace;
use super::{files, help, notices, paste, tabs, top_bar, welcome};

#[function_component]
pub fn Root(props: &Props) -> Html {
    let (app, redraw) = (props.app.current(), use_force_update());
    let for_setup = app.clone();
    use_effect_with((), move |()| {
        redraw.force_update();
        for_setup.redraw.replace(Callback::from(move |()| redraw.force_update()));
        follow_link(&for_setup);
        let listeners = listen(&for_setup);
        move || drop(listeners)
    });

    let (state, config) = (app.state(), &app.config);
    if !config.is_element {
        _ = app.root.set_attribute("data-theme", state.settings.get("theme").unwrap_or("auto"));
    }
    let onchange = app.on(|app, event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        files::open(app, files::listed(input.files()));
        input.set_value("");
    });
    let content = match state.tab(state.active) {
        Some(tab) => html! { <Workspace key={tab.id} app={app.clone()} /> },
        None => welcome::view(&app),
    };
    let dialog = state.dialog.map(|dialog| {
        let (title, body) = match dialog {
            Dialog::Paste => ("Paste records", paste::view(&app)),
            Dialog::Help => ("Help", help::view(&app)),
        };
        html! { <Modal {title} {body} on_close={app.on(|app, ()| app.update(&|state| state.dialog = None))} /> }
    });
    let class = classes!(
        "frame",
        config.is_compact.then_some("compact"),
        config.is_readonly.then_some("readonly"),
        state.is_dragging.then_some("dragging")
    );
    html! {
        <div {class}>
            {when(!config.is_element, || top_bar::view(&app))}
            <@{if config.is_element { "div" } else { "main" }} class="body">
                {when(!config.is_readonly, || html! { <input type="file" multiple=true hidden=true ref={&app.picker} {onchange} aria-label="Firmware files" /> })}
                {when(!config.is_readonly && !state.tabs.is_empty(), || tabs::view(&app))}
                {notices::view(&app)}
                <Progress app={app.clone()} />
                {dom::group([content])}
                <div class="hidden" role="status">{label("span", "", &state.announcement)}</div>
            </@>
            {dialog}
        </div>
    }
}

/// Takes the recipe of a link.
fn follow_link(app: &App) {
    let hash =
        web_sys::window().and_then(|window| window.location().hash().ok()).filter(|_| !app.config.is_element);
    match hash.as_deref().and_then(|hash| hash.strip_prefix("#recipe=")).map(js_sys::decode_uri_component) {
        Some(Ok(recipe)) => files::use_recipe(app, String::from(recipe).into_bytes(), true),
        Some(Err(_)) => app.complain("The recipe in this link is damaged, so it is not used."),
        None => {}
    }
}

/// An element hears only what happens inside it.
fn listen(app: &App) -> Vec<EventListener> {
    let Some(window) = web_sys::window().map(EventTarget::from).filter(|_| !app.config.is_readonly) else {
        return Vec::new();
    };
    let area = if app.config.is_element { app.root.as_ref() } else { &window };
    let on = |target: &EventTarget, kind: &'static str, handle: fn(&App, &Event)| {
        let app = app.clone();
        EventListener::new_with_options(
            target,
            kind,
            EventListenerOptions::enable_prevent_default(),
            move |event| handle(&app, event),
        )
    };
    vec![
        on(area, "dragover", drag),
        on(area, "dragleave", drag),
        on(area, "drop", drag),
        on(area, "paste", |app, event| {
            if let Some(transfer) =
                event.unchecked_ref::<ClipboardEvent>().clipboard_data().filter(|_| !dom::is_typing(event))
            {
                files::open_transfer(app, &transfer);
            }
        }),
        on(area, "keydown", |app, event| press(app, event.unchecked_ref())),
        on(&window, "hashchange", |app, _| follow_link(app)),
        on(&window, "beforeunload", |app, event| {
            if app.state().tabs.iter().any(Tab::has_unsaved_repairs) {
                event.prevent_default();
                event.unchecked_ref::<BeforeUnloadEvent>().set_return_value("unsaved");
            }
        }),
    ]
}

fn drag(app: &App, event: &Event) {
    let Some(transfer) = event.unchecked_ref::<DragEvent>().data_transfer() else { return };
    let has_files = transfer.types().includes(&"Files".into(), 0);
    if dom::is_typing(event) && !has_files {
        return;
    }
    event.prevent_default();
    let is_over = event.type_() == "dragover";
    if is_over != app.state().is_dragging {
        app.update(&|state| state.is_dragging = is_over);
    }
    if event.type_() == "drop" {
        files::open_transfer(app, &transfer);
    }
}

fn press(app: &App, event: &KeyboardEvent) {
    let (key, is_command) = (event.key().to_ascii_lowercase(), event.ctrl_key() || event.meta_key());
    let click = |selector: &str| {
        _ = app
            .root
            .query_selector(selector)
            .map(|found| found.map(|button| button.unchecked_into::<web_sys::HtmlElement>().click()))
    };
    match (key.as_str(), is_command) {
        _ if event.alt_key() || app.state().dialog.is_some() => return,
        ("o", true) => click("input[type=file]"),
        ("s", true) => click(".download"),
        ("f8", _) => click(if event.shift_key() { ".previous" } else { ".next" }),
        _ if dom::is_typing(event) => return,
        ("z" | "y", true) => {
            app.update_tab(app.state().active, &|tab| tab.go(key == "y" || event.shift_key()))
        }
        ("n", false) => click(".next"),
        ("p", false) => click(".previous"),
        ("?", false) => app.update(&|state| state.dialog = Some(Dialog::Help)),
        _ => return,
    }
    event.prevent_default();
}
