//! Files and text going out: downloads and the clipboard.

use std::rc::Rc;

use gloo_file::ObjectUrl;
use gloo_timers::callback::Timeout;
use js_sys::Array;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, HtmlAnchorElement};

use super::app::App;
use crate::engine::protocol::{Export, ExportBatch, WrittenFile};
use crate::ui::state::{Action, Notice, Tab};

/// The browser reads a download's blob only after the click has returned.
const URL_LIFETIME_MS: u32 = 20_000;
/// Some browsers drop a download when the next begins at once.
const DOWNLOAD_INTERVAL_MS: u32 = 250;

/// Hands a file to the browser's downloads.
pub fn download(name: &str, blob: &Blob) {
    let Some(link) = web_sys::window().and_then(|window| window.document()?.create_element("a").ok()) else {
        return;
    };
    let (link, url) = (link.unchecked_into::<HtmlAnchorElement>(), ObjectUrl::from(blob.clone()));
    link.set_href(&url);
    link.set_download(name);
    link.click();
    Timeout::new(URL_LIFETIME_MS, move || drop(url)).forget();
}

pub fn download_text(name: &str, text: &str) {
    if let Ok(blob) = Blob::new_with_str_sequence(&Array::of1(&text.into())) {
        download(name, &blob);
    }
}

/// Copies a string or a blob's text, and tells the user and the caller how that went. `what` begins a sentence.
pub async fn copy(app: &App, what: &str, content: JsValue) -> bool {
    let is_copied = JsFuture::from(app.host.copy(&content)).await.is_ok_and(|copied| copied.is_truthy());
    app.dispatch(Action::Notify(if is_copied {
        Notice::info(&format!("{what} is on the clipboard."))
    } else {
        Notice::error(
            "The browser refused the clipboard. Save it as a file instead, or select the text and copy it.",
        )
    }));
    is_copied
}

/// Output that the user asks for.
/// It is handed over only if the tabs that it comes from are still as they were shown.
#[derive(Clone, PartialEq)]
pub struct Delivery {
    pub tabs: Vec<Rc<Tab>>,
    /// Those of them whose work it holds whole, and which are therefore saved by it.
    pub covered: Vec<Rc<Tab>>,
    /// The id of the output format.
    pub format: String,
}

impl Delivery {
    /// Downloads each file under its name, or none of them.
    pub async fn download(self, app: App, exports: Vec<(String, Export)>) {
        let mut files = Vec::new();
        for (name, export) in exports {
            let Some(((), file)) = app.ask_for_file(export).await else { return };
            files.push((name, file));
        }
        self.hand_over(&app, files);
    }

    pub async fn download_zip(self, app: App, batch: ExportBatch) {
        if let Some((WrittenFile { name }, file)) = app.ask_for_file(batch).await {
            self.hand_over(&app, vec![(name, file)]);
        }
    }

    pub async fn copy(self, app: App, name: String, export: Export) {
        let Some(((), file)) = app.ask_for_file(export).await else { return };
        if self.still_holds(&app) && copy(&app, "The output", file.clone().into()).await {
            app.host.exported(&name, &self.format, &file);
            app.dispatch(Action::Delivered(self.covered));
        }
    }

    fn hand_over(self, app: &App, files: Vec<(String, Blob)>) {
        if !self.still_holds(app) {
            return;
        }
        let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
        app.dispatch(Action::Announce(format!("Exported {}.", names.join(" and "))));
        app.dispatch(Action::Delivered(self.covered));
        for (turn, (name, file)) in (0..).zip(files) {
            app.host.exported(&name, &self.format, &file);
            Timeout::new(turn * DOWNLOAD_INTERVAL_MS, move || download(&name, &file)).forget();
        }
    }

    fn still_holds(&self, app: &App) -> bool {
        let state = app.state();
        let holds =
            self.tabs.iter().all(|then| state.tab(then.id).is_some_and(|now| now.setup() == then.setup()));
        if !holds {
            app.complain(
                "The settings changed while the file was being written, so it was not saved. Try again.",
            );
        }
        holds
    }
}
