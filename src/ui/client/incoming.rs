//! Opens files, pasted text and recipes.

use gloo_events::{EventListener, EventListenerOptions, EventListenerPhase};
use hexdrop_jobs::recipe::Recipe;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{Blob, DataTransfer, DragEvent, File, FileList, HtmlElement};
use yew::Callback;

use super::app::App;
use super::connection::RequestError;
use super::outgoing::text_blob;
use crate::ui::state::{Action, OpenedFile, SampleTask};
use crate::worker::protocol::{FileId, ParseRecipe, ReportOf};

/// A file up to this size is copied into memory, so that it stays readable for repairs if it is rebuilt on disk.
const MAX_SNAPSHOT_SIZE: f64 = 8_388_608.0;
const MAX_RECIPE_LENGTH: u32 = 1 << 20;
/// How many bytes are searched for a recipe's heading. Comments may come before the heading.
const HEADING_SEARCH_LIMIT: u32 = 1024;
const HEADING: &[u8] = b"hexdrop-recipe ";
const WORKER_STOPPED: &str = "The recipe is not used, since the engine was stopped. Open it again.";
const LINK_PREFIX: &str = "#recipe=";

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Elsewhere,
    Clipboard,
}

enum Contents {
    Firmware(Blob),
    Recipe(Vec<u8>),
}

/// Lets the user pick files.
pub fn pick(app: &App) {
    if let Some(picker) = app.picker.cast::<HtmlElement>() {
        picker.click();
    }
}

pub fn listed(files: Option<FileList>) -> Vec<File> {
    files.map_or(Vec::new(), |files| (0..files.length()).filter_map(|index| files.get(index)).collect())
}

pub fn open(app: &App, files: Vec<File>) {
    spawn_local(open_together(app.clone(), files, Origin::Elsewhere));
}

/// Opens the files of a drop or a paste, or else its text.
pub fn open_transfer(app: &App, transfer: &DataTransfer) {
    let (files, text) = (listed(transfer.files()), transfer.get_data("text/plain").unwrap_or_default());
    // Mail and office programs put a picture of the copied text on the clipboard, next to the text itself.
    let is_picture = |file: &File| file.type_().starts_with("image/");
    let is_picture_of_text = !text.is_empty() && files.iter().all(is_picture);
    if !files.is_empty() && !is_picture_of_text {
        open(app, files);
    } else if !text.is_empty() {
        open_pasted(app, &text);
    }
}

/// Passes a dropped file to `on_file` instead of opening it, until the returned listener is dropped.
pub fn intercept_drops(app: App, on_file: Callback<File>) -> Option<EventListener> {
    let options = EventListenerOptions { phase: EventListenerPhase::Capture, passive: false };
    Some(EventListener::new_with_options(web_sys::window()?.as_ref(), "drop", options, move |event| {
        let transfer = event.unchecked_ref::<DragEvent>().data_transfer();
        let Some(file) = transfer.and_then(|transfer| listed(transfer.files()).pop()) else { return };
        event.prevent_default();
        event.stop_propagation();
        app.dispatch(Action::DragEnded);
        on_file.emit(file);
    }))
}

pub fn open_pasted(app: &App, text: &str) {
    spawn_local(open_together(app.clone(), text_file("pasted.txt", text), Origin::Clipboard));
}

pub async fn open_sample(app: App, task: &'static SampleTask) {
    if app.load_catalog().await {
        let files = task.files.iter().map(|file| OpenedFile {
            id: app.worker.add_file(text_blob(file.text)),
            name: file.name.to_owned(),
            is_only_copy: false,
        });
        app.dispatch(Action::OpenSample(task, files.collect()));
    }
}

fn text_file(name: &str, text: &str) -> Vec<File> {
    File::new_with_str_sequence(&Array::of1(&text.into()), name).into_iter().collect()
}

async fn open_together(app: App, files: Vec<File>, origin: Origin) {
    if !app.load_catalog().await {
        return;
    }
    let (mut opened, mut recipes, mut unreadable) = (Vec::new(), Vec::new(), Vec::new());
    for file in files {
        match read(&file).await {
            Ok(Contents::Firmware(blob)) => opened.push(OpenedFile {
                id: app.worker.add_file(blob),
                name: file.name(),
                is_only_copy: origin == Origin::Clipboard,
            }),
            Ok(Contents::Recipe(bytes)) => recipes.push(bytes),
            Err(_) => unreadable.push(file.name()),
        }
    }
    let recipe = only_recipe(&app, recipes).await;
    let ids: Vec<FileId> = opened.iter().map(|file| file.id).collect();
    app.dispatch(Action::Open { files: opened, recipe: recipe.clone().ok().flatten() });

    let mut errors: Vec<String> = recipe.err().into_iter().collect();
    if !unreadable.is_empty() {
        let names = unreadable.join(", ");
        errors.push(format!("Cannot read {names}. If that is a folder, open the files inside it."));
    }
    if !errors.is_empty() {
        app.show_error(&errors.join(" "));
    }
    if app.state().config.is_element() {
        for id in ids {
            report_loaded(&app, id).await;
        }
    }
}

async fn read(file: &File) -> Result<Contents, JsValue> {
    if file.size() > MAX_SNAPSHOT_SIZE {
        return Ok(Contents::Firmware(file.clone().into()));
    }
    let bytes = Uint8Array::new(&JsFuture::from(file.array_buffer()).await?);
    let mut start = bytes.subarray(0, HEADING_SEARCH_LIMIT).to_vec();
    // Remove zero bytes so that the heading also matches in UTF-16.
    start.retain(|&byte| byte != 0);
    if bytes.length() <= MAX_RECIPE_LENGTH && start.windows(HEADING.len()).any(|window| window == HEADING) {
        return Ok(Contents::Recipe(bytes.to_vec()));
    }
    Ok(Contents::Firmware(Blob::new_with_u8_array_sequence(&Array::of1(&bytes))?))
}

/// Reads a file with a table of units, or returns an error message.
pub async fn read_table(file: &File) -> Result<Vec<u8>, String> {
    if file.size() > MAX_SNAPSHOT_SIZE {
        return Err(format!("{} is too large for a table. The limit is 8 MiB.", file.name()));
    }
    let buffer =
        JsFuture::from(file.array_buffer()).await.map_err(|_| format!("Cannot read {}.", file.name()))?;
    Ok(Uint8Array::new(&buffer).to_vec())
}

/// Parses the recipe among the opened files, if any. Fails if the recipe is invalid or there are several.
async fn only_recipe(app: &App, mut recipes: Vec<Vec<u8>>) -> Result<Option<Recipe>, String> {
    let Some(bytes) = recipes.pop() else { return Ok(None) };
    if !recipes.is_empty() {
        return Err("Several recipes were opened, so none is used. Open one at a time.".to_owned());
    }
    parse_recipe(app, bytes).await.map(Some)
}

async fn parse_recipe(app: &App, bytes: Vec<u8>) -> Result<Recipe, String> {
    match app.worker.request(ParseRecipe(bytes)).await {
        Ok(reply) => Ok(reply.response),
        Err(RequestError::Rejected(why)) => Err(format!("The recipe is not used. {why}")),
        Err(_) => Err(WORKER_STOPPED.to_owned()),
    }
}

async fn report_loaded(app: &App, id: FileId) {
    let Some(source) = app.state().tab_of(id).and_then(|tab| tab.source()) else { return };
    if let Some(report) = app.request(ReportOf(source)).await {
        app.host.loaded(&report);
    }
}

/// Returns the page's URL with a recipe in its fragment.
pub fn link_to(recipe: &str) -> String {
    let here = web_sys::window().and_then(|window| window.location().href().ok()).unwrap_or_default();
    let page = here.split('#').next().unwrap_or_default();
    format!("{page}{LINK_PREFIX}{}", js_sys::encode_uri_component(recipe))
}

/// Applies the recipe in the page's URL, if there is one.
pub async fn follow_link(app: App) {
    let hash = web_sys::window().and_then(|window| window.location().hash().ok()).unwrap_or_default();
    let Some(encoded) = hash.strip_prefix(LINK_PREFIX) else { return };
    let Ok(text) = js_sys::decode_uri_component(encoded) else {
        return app.show_error("The recipe in this link is damaged, so it is not used.");
    };
    if !app.load_catalog().await {
        return app.show_error(WORKER_STOPPED);
    }
    match parse_recipe(&app, String::from(text).into_bytes()).await {
        Ok(recipe) => app.dispatch(Action::FollowLink(recipe)),
        Err(why) => app.show_error(&why),
    }
}
