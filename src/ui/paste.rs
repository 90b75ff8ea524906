//! The dialog for pasting records, for where Ctrl+V is not at hand.

use wasm_bindgen::JsCast;
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::dom::{button, group};
use super::files;
use super::store::App;

pub fn view(app: &App) -> Html {
    let open = app.on(|app, _| {
        if let Ok(Some(area)) = app.root.query_selector("dialog textarea") {
            files::open_text(app, "pasted.txt", &area.unchecked_into::<HtmlTextAreaElement>().value());
        }
        app.update(&|state| state.dialog = None);
    });
    group([
        html! { <textarea aria-label="Records" rows="10" spellcheck="false" placeholder="Paste Intel HEX, S-records or another text format here." /> },
        button("primary", "Open the text", open),
    ])
}
