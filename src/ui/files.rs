//! Files coming in and going out: opening, closing, downloads and the clipboard.

use gloo_file::ObjectUrl;
use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{Blob, DataTransfer, File, FileList, HtmlAnchorElement};

use super::dom;
use super::store::App;
use crate::engine::protocol::{Request, Response};
use crate::text::printable;

/// A file up to this size is copied, so that a rebuild on disk cannot take it from under its repairs.
const SNAPSHOT_SIZE: f64 = 8_388_608.0;
const LONGEST_RECIPE: u32 = 1 << 20;

pub fn listed(files: Option<FileList>) -> Vec<File> {
    files.map_or(Vec::new(), |files| (0..files.length()).filter_map(|index| files.get(index)).collect())
}

/// Opens the files of a drop or a paste, or else its text.
pub fn open_transfer(app: &App, transfer: &DataTransfer) {
    let (files, text) = (listed(transfer.files()), transfer.get_data("text/plain").unwrap_or_default());
    if !files.is_empty() {
        open(app, files);
    } else if !text.is_empty() {
        open_text(app, "pasted.txt", &text);
    }
}

pub fn open_text(app: &App, name: &str, text: &str) {
    open(app, File::new_with_str_sequence(&Array::of1(&text.into()), name).into_iter().collect());
}

pub fn open(app: &App, files: Vec<File>) {
    if app.state().catalog.is_none() {
        return app.fetch_catalog(move |app| open(app, files));
    }
    let app = app.clone();
    app.update(&|state| state.notice = None);
    spawn_local(async move {
        let mut unreadable = Vec::new();
        for file in files {
            if open_one(&app, &file).await.is_err() {
                unreadable.push(file.name());
            }
        }
        if !unreadable.is_empty() {
            app.complain(&format!(
                "Cannot read {}. If that is a folder, open the files inside it.",
                unreadable.join(", ")
            ));
        }
    });
}

async fn open_one(app: &App, file: &File) -> Result<(), JsValue> {
    let mut blob = Blob::from(file.clone());
    if file.size() <= SNAPSHOT_SIZE {
        let bytes = Uint8Array::new(&JsFuture::from(file.array_buffer()).await?);
        let start: Vec<u8> = bytes.subarray(0, 1024).to_vec().into_iter().filter(|&c| c != 0).collect();
        if bytes.length() <= LONGEST_RECIPE && start.windows(15).any(|window| window == b"hexdrop-recipe ") {
            use_recipe(app, bytes.to_vec(), false);
            return Ok(());
        }
        blob = Blob::new_with_u8_array_sequence(&Array::of1(&bytes))?;
    }
    app.update(&|state| {
        let tab = state.add_tab(&file.name(), None);
        tab.edits.options.set("from", app.config.from.as_deref().unwrap_or(""));
        tab.to = app.config.to.clone().or(tab.to.take());
        app.client.add_file(tab.id, blob.clone());
    });
    if app.config.is_element {
        app.ask(Request::Report(app.tab().source()), |app, response, _| {
            if let Response::Text(report) = response {
                app.host.loaded(&report);
            }
        });
    }
    Ok(())
}

/// Gives a recipe to the file in view. One that is `lasting`, or finds no file, goes to those opened later too.
pub fn use_recipe(app: &App, recipe: Vec<u8>, lasting: bool) {
    app.ask(Request::ParseRecipe(recipe), move |app, response, _| {
        let (Response::Recipe(recipe), Some(catalog)) = (response, app.state().catalog.clone()) else {
            return;
        };
        app.update_tab(app.state().active, &|tab| tab.follow(&recipe, &catalog));
        if lasting || app.state().tabs.is_empty() {
            app.update(&|state| state.recipe = Some(recipe.clone()));
        } else {
            app.notify("The recipe's steps and options are applied. They are shown under Export.", false);
        }
    });
}

pub fn close(app: &App, id: u32) {
    let state = app.state();
    let Some(tab) = state.tab(id) else { return };
    let is_merged =
        state.tabs.iter().any(|other| other.members.as_ref().is_some_and(|members| members.contains(&id)));
    let name = printable(tab.name.as_bytes());
    if (tab.has_unsaved_repairs()
        && !dom::confirm(&format!("{name} has repairs that are not saved. Close it and lose them?")))
        || (is_merged
            && !dom::confirm(&format!("{name} is part of a merge, which closes with it. Close both?")))
    {
        return;
    }
    app.client.close_file(id);
    app.update(&|state| state.close(id));
}

/// Hands a file to the browser's downloads.
pub fn download(name: &str, blob: &Blob) {
    let Some(link) = web_sys::window().and_then(|window| window.document()?.create_element("a").ok()) else {
        return;
    };
    let (link, url) = (link.unchecked_into::<HtmlAnchorElement>(), ObjectUrl::from(blob.clone()));
    link.set_href(&url);
    link.set_download(name);
    link.click();
    // The browser reads the blob only after the click has returned.
    Timeout::new(20_000, move || drop(url)).forget();
}

pub fn download_text(name: &str, text: &str) {
    if let Ok(blob) = Blob::new_with_str_sequence(&Array::of1(&text.into())) {
        download(name, &blob);
    }
}

/// Copies a string or a blob's text, and says how that went. `what` begins a sentence.
pub fn copy(app: &App, what: &'static str, content: JsValue) {
    let app = app.clone();
    spawn_local(async move {
        match JsFuture::from(app.host.copy(&content)).await.is_ok_and(|copied| copied.is_truthy()) {
            true => app.notify(&format!("{what} is on the clipboard."), false),
            false => app.complain("The browser refused the clipboard. Save it as a file instead, or select the text and copy it."),
        }
    });
}
