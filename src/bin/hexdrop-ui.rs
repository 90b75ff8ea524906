//! The page's WebAssembly module.

use hexdrop::ui::{Host, Mounted};
use wasm_bindgen::prelude::*;

/// One running instance of the interface.
#[wasm_bindgen]
pub struct View(Mounted);

#[wasm_bindgen]
impl View {
    /// Shows the interface inside `root`.
    #[wasm_bindgen(constructor)]
    pub fn new(root: web_sys::HtmlElement, host: Host) -> Self {
        Self(Mounted::new(root, host))
    }

    /// Opens files, as if they had been dropped.
    pub fn open(&self, files: Vec<web_sys::File>) {
        self.0.open(files);
    }

    /// Opens the job that the host is for.
    #[wasm_bindgen(js_name = openJob)]
    pub fn open_job(&self, job: web_sys::File) {
        self.0.open_job(job);
    }

    /// Tells the user that the app works offline or only online, or that an update is waiting.
    pub fn announce(
        &self,
        #[wasm_bindgen(unchecked_param_type = "'offline' | 'online' | 'update'")] news: &str,
    ) {
        self.0.announce(news);
    }

    /// Shows why a file could not be fetched.
    pub fn complain(&self, message: String) {
        self.0.complain(message);
    }

    /// Removes the interface and stops its worker.
    pub fn destroy(self) {
        self.0.destroy();
    }
}

fn main() {}
