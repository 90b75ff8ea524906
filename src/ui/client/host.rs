//! Bindings to the JavaScript that hosts the interface; see `static/js/host.js`.

use js_sys::Promise;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, Worker};

use crate::ui::state::{Config, HostKind};

#[wasm_bindgen]
extern "C" {
    /// The page, the single file or the element that the interface runs in.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Host;

    /// The value of `mode` (`page`, `single` or `element`) or of one of the element's attributes.
    #[wasm_bindgen(method)]
    fn setting(this: &Host, name: &str) -> Option<String>;

    #[wasm_bindgen(method, catch, js_name = startWorker)]
    pub(super) fn start_worker(this: &Host) -> Result<Worker, JsValue>;

    /// Copies the text of the blob that `text` resolves to. The result resolves to whether the copy succeeded.
    #[wasm_bindgen(method)]
    pub(super) fn copy(this: &Host, text: &Promise) -> Promise;

    #[wasm_bindgen(method)]
    pub(super) fn loaded(this: &Host, report: &str);

    #[wasm_bindgen(method)]
    pub(super) fn exported(this: &Host, name: &str, format: &str, file: &Blob);

    /// Switches to the new version of the app that is waiting to be activated.
    #[wasm_bindgen(method)]
    pub(crate) fn update(this: &Host);
}

impl Host {
    pub(super) fn config(&self) -> Config {
        let place = match self.setting("mode").as_deref() {
            Some("element") => HostKind::Element,
            Some("single") => HostKind::SingleFile,
            _ => HostKind::ServedPage,
        };
        let formats = self.setting("formats").unwrap_or_default();
        Config {
            host_kind: place,
            is_readonly: self.setting("readonly").is_some(),
            is_compact: self.setting("compact").is_some(),
            from: self.setting("from"),
            to: self.setting("to"),
            formats: formats.split([' ', ',']).filter(|id| !id.is_empty()).map(str::to_owned).collect(),
        }
    }
}
