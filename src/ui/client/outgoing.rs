//! Files and text going out: downloads and the clipboard.

use std::rc::Rc;

use futures::FutureExt;
use gloo_file::ObjectUrl;
use gloo_timers::callback::Timeout;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::{Blob, HtmlAnchorElement};

use super::app::App;
use crate::ui::state::{Action, Notice, Tab};
use crate::worker::protocol::{Export, Question, WrittenFile};

/// The browser reads a download's blob only after the click has returned.
const URL_LIFETIME_MS: u32 = 20_000;
/// Some browsers drop a download when the next begins at once.
const DOWNLOAD_INTERVAL_MS: u32 = 250;
/// A phone takes a download without a type for text, and adds `.txt` to its name.
const DOWNLOAD_TYPE: &str = "application/octet-stream";

/// Hands a file to the browser's downloads.
pub fn download(name: &str, blob: &Blob) {
    let Some(link) = web_sys::window().and_then(|window| window.document()?.create_element("a").ok()) else {
        return;
    };
    let typed = blob.slice_with_f64_and_f64_and_content_type(0.0, blob.size(), DOWNLOAD_TYPE);
    let url = ObjectUrl::from(typed.unwrap_or_else(|_| blob.clone()));
    let link = link.unchecked_into::<HtmlAnchorElement>();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    Timeout::new(URL_LIFETIME_MS, move || drop(url)).forget();
}

pub fn text_blob(text: &str) -> Blob {
    gloo_file::Blob::new(text).into()
}

/// Copies the text that `content` comes to, tells the user how that went, and gives it if it is copied.
/// `what` begins a sentence.
pub async fn copy(
    app: &App,
    what: &str,
    content: impl Future<Output = Option<Blob>> + 'static,
) -> Option<Blob> {
    let blob = copy_quietly(app, content).await?;
    app.dispatch(Action::Notify(Notice::info(&format!("{what} is on the clipboard."))));
    Some(blob)
}

/// Like [`copy`], but it tells only of a failure.
///
/// Safari lets a page write only during the click, so nothing may be awaited before this is.
pub async fn copy_quietly(app: &App, content: impl Future<Output = Option<Blob>> + 'static) -> Option<Blob> {
    let content = content.shared();
    let promised = content.clone().map(|blob| blob.map(JsValue::from).ok_or(JsValue::UNDEFINED));
    let outcome = JsFuture::from(app.host.copy(&future_to_promise(promised))).await;
    // If there is none, the user has been told why.
    let blob = content.await?;
    if outcome.is_ok_and(|copied| copied.is_truthy()) {
        return Some(blob);
    }
    app.complain(
        "The browser refused the clipboard. Save it as a file instead, or select the text and copy it.",
    );
    None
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

    pub async fn download_zip(self, app: App, batch: impl Question<Answer = WrittenFile>) {
        if let Some((WrittenFile { name }, file)) = app.ask_for_file(batch).await {
            self.hand_over(&app, vec![(name, file)]);
        }
    }

    pub async fn copy(self, app: App, name: String, export: Export) {
        let (delivery, asking) = (self.clone(), app.clone());
        let output = async move {
            let ((), file) = asking.ask_for_file(export).await?;
            delivery.still_holds(&asking).then_some(file)
        };
        if let Some(file) = copy(&app, "The output", output).await {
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
