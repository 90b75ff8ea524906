//! What the JavaScript around the interface provides; see `static/js/host.js`.

use js_sys::Promise;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, Worker};

#[wasm_bindgen]
extern "C" {
    /// The page, the single file or the element that the interface runs in.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Host;

    /// The value of `mode` (`page`, `single` or `element`) or of one of the element's attributes.
    #[wasm_bindgen(method)]
    pub(super) fn setting(this: &Host, name: &str) -> Option<String>;

    #[wasm_bindgen(method, catch, js_name = startWorker)]
    pub(super) fn start_worker(this: &Host) -> Result<Worker, JsValue>;

    /// Resolves to whether the clipboard took the text.
    #[wasm_bindgen(method)]
    pub(super) fn copy(this: &Host, text: &JsValue) -> Promise;

    #[wasm_bindgen(method)]
    pub(super) fn loaded(this: &Host, report: &str);

    #[wasm_bindgen(method)]
    pub(super) fn exported(this: &Host, name: &str, format: &str, file: &Blob);

    /// Switches to the version that is waiting.
    #[wasm_bindgen(method)]
    pub(super) fn update(this: &Host);
}

/// How the interface is embedded.
pub struct Config {
    pub is_element: bool,
    pub is_served: bool,
    pub is_readonly: bool,
    pub is_compact: bool,
    pub from: Option<String>,
    pub to: Option<String>,
    /// The ids that the output menu is limited to, if there are any.
    pub formats: Vec<String>,
}

impl Config {
    pub fn of(host: &Host) -> Self {
        let (mode, formats) =
            (host.setting("mode").unwrap_or_default(), host.setting("formats").unwrap_or_default());
        Self {
            is_element: mode == "element",
            is_served: mode == "page",
            is_readonly: host.setting("readonly").is_some(),
            is_compact: host.setting("compact").is_some(),
            from: host.setting("from"),
            to: host.setting("to"),
            formats: formats.split([' ', ',']).filter(|id| !id.is_empty()).map(str::to_owned).collect(),
        }
    }
}
