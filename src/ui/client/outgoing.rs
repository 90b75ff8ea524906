//! Downloads files and copies text to the clipboard.

use std::rc::Rc;

use futures::FutureExt;
use gloo_file::ObjectUrl;
use gloo_timers::callback::Timeout;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::{Blob, HtmlAnchorElement};

use super::app::App;
use crate::ui::state::{Action, Notice, Tab};
use crate::worker::protocol::{Export, Request, WrittenFile};

/// The browser reads a download's blob only after the click has returned.
const URL_LIFETIME_MS: u32 = 20_000;
/// Some browsers drop a download when the next begins at once.
const DOWNLOAD_INTERVAL_MS: u32 = 250;
/// Phones treat a download without a media type as text, and add `.txt` to its name.
const DOWNLOAD_TYPE: &str = "application/octet-stream";

/// Starts a browser download of `blob`.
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

/// Downloads each file under its name.
pub fn download_in_turn(files: Vec<(String, Blob)>) {
    for (index, (name, file)) in (0..).zip(files) {
        Timeout::new(index * DOWNLOAD_INTERVAL_MS, move || download(&name, &file)).forget();
    }
}

pub fn text_blob(text: &str) -> Blob {
    gloo_file::Blob::new(text).into()
}

/// Copies the text that `content` resolves to, reports the result to the user, and returns the blob on success. `what`
/// is the subject of the success message.
pub async fn copy(
    app: &App,
    what: &str,
    content: impl Future<Output = Option<Blob>> + 'static,
) -> Option<Blob> {
    let blob = copy_quietly(app, content).await?;
    app.dispatch(Action::Notify(Notice::info(&format!("{what} is on the clipboard."))));
    Some(blob)
}

/// Like [`copy`], but reports only failures.
///
/// Safari allows clipboard writes only during the click, so nothing may be awaited before this function.
pub async fn copy_quietly(app: &App, content: impl Future<Output = Option<Blob>> + 'static) -> Option<Blob> {
    let content = content.shared();
    let promised = content.clone().map(|blob| blob.map(JsValue::from).ok_or(JsValue::UNDEFINED));
    let outcome = JsFuture::from(app.host.copy(&future_to_promise(promised))).await;
    // If there is no content, the user has already been told why.
    let blob = content.await?;
    if outcome.is_ok_and(|copied| copied.is_truthy()) {
        return Some(blob);
    }
    app.show_error(
        "The browser refused the clipboard. Save it as a file instead, or select the text and copy it.",
    );
    None
}

/// A download or copy that the user has requested. The output is delivered only if the setups of its source tabs have
/// not changed since they were displayed.
#[derive(Clone, PartialEq)]
pub struct PendingExport {
    pub tabs: Vec<Rc<Tab>>,
    /// The tabs whose work the output contains completely. They count as saved after the export.
    pub covered: Vec<Rc<Tab>>,
    /// The id of the output format.
    pub format: String,
}

impl PendingExport {
    /// Writes all files and downloads each under its name. If one fails, none is downloaded.
    pub async fn download(self, app: App, exports: Vec<(String, Export)>) {
        let mut files = Vec::new();
        for (name, export) in exports {
            let Some(((), file)) = app.request_file(export).await else { return };
            files.push((name, file));
        }
        self.deliver(&app, files);
    }

    pub async fn download_zip(self, app: App, batch: impl Request<Response = WrittenFile>) {
        if let Some((WrittenFile { name }, file)) = app.request_file(batch).await {
            self.deliver(&app, vec![(name, file)]);
        }
    }

    pub async fn copy(self, app: App, name: String, export: Export) {
        let (delivery, task_app) = (self.clone(), app.clone());
        let output = async move {
            let ((), file) = task_app.request_file(export).await?;
            delivery.check_unchanged(&task_app).then_some(file)
        };
        if let Some(file) = copy(&app, "The output", output).await {
            app.host.exported(&name, &self.format, &file);
            app.dispatch(Action::Exported(self.covered));
        }
    }

    fn deliver(self, app: &App, files: Vec<(String, Blob)>) {
        if !self.check_unchanged(app) {
            return;
        }
        let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
        app.dispatch(Action::Announce(format!("Exported {}.", names.join(" and "))));
        app.dispatch(Action::Exported(self.covered));
        files.iter().for_each(|(name, file)| app.host.exported(name, &self.format, file));
        download_in_turn(files);
    }

    fn check_unchanged(&self, app: &App) -> bool {
        let state = app.state();
        let is_unchanged =
            self.tabs.iter().all(|then| state.tab(then.id).is_some_and(|now| now.setup() == then.setup()));
        if !is_unchanged {
            app.show_error(
                "The settings changed while the file was being written, so it was not saved. Try again.",
            );
        }
        is_unchanged
    }
}
