//! The dialog that is open, if any.

use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::closing::close_all;
use super::keeping::KeepingChoice;
use super::reference::{Formats, Shortcuts};
use super::tab_bar::TabItem;
use crate::ui::client::{incoming, use_app, use_model};
use crate::ui::state::{Action, Dialog};
use crate::ui::widgets::{Button, Modal};

#[function_component]
pub fn Dialogs() -> Html {
    let (app, state) = (use_app(), use_model());
    let on_close = app.callback(|()| Action::CloseDialog);
    match state.dialog {
        None => Html::default(),
        Some(Dialog::Paste) => html! { <Modal title="Paste records" {on_close}><Paste /></Modal> },
        Some(Dialog::Shortcuts) => {
            html! { <Modal title="Keyboard shortcuts" {on_close}><Shortcuts /></Modal> }
        }
        Some(Dialog::Formats) => html! { <Modal title="Formats" {on_close}><Formats /></Modal> },
        Some(Dialog::Keeping) => {
            html! { <Modal title="Keep work on this computer" {on_close}><KeepingChoice /></Modal> }
        }
        Some(Dialog::Files) => html! { <Modal title="Open files" {on_close}><Files /></Modal> },
    }
}

/// A text area for pasting records where Ctrl+V is not available.
#[function_component]
fn Paste() -> Html {
    let (app, text) = (use_app(), use_state(String::new));
    let oninput = {
        let text = text.clone();
        move |event: InputEvent| text.set(event.target_unchecked_into::<HtmlTextAreaElement>().value())
    };
    let on_press = (!text.is_empty()).then(|| {
        app.handler(move |app, ()| {
            incoming::open_pasted(app, &text);
            app.dispatch(Action::CloseDialog);
        })
    });
    html! {
        <>
            <textarea
                aria-label="Records"
                rows="10"
                spellcheck="false"
                placeholder="Paste Intel HEX, S-records or another text format here."
                {oninput}
            />
            <Button class="primary" label="Open the text" {on_press} />
        </>
    }
}

/// A list of all tabs, for when they do not fit in the tab bar.
#[function_component]
fn Files() -> Html {
    let (app, state) = (use_app(), use_model());
    html! {
        <>
            <ul class="file-list">
                for tab in &state.tabs {
                    <TabItem key={tab.id.0} {tab} is_current={state.active == Some(tab.id)} is_list_item=true />
                }
            </ul>
            <Button label="Close all" on_press={app.handler(|app, ()| close_all(app))} />
        </>
    }
}
