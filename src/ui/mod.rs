//! The interface, in Yew. It knows no format: menus, forms and rows all come from the engine.

mod app;
mod client;
mod dom;
mod files;
mod host;
mod query;
mod settings;
mod state;
mod store;
mod window;

mod checksums;
mod compare;
mod details;
mod dialog;
mod export;
mod fold;
mod help;
mod line_editor;
mod map;
mod memory;
mod memory_rows;
mod merge;
mod notices;
mod options_form;
mod paste;
mod problems;
mod progress;
mod recipe;
mod record_row;
mod records;
mod remark;
mod select;
mod step_form;
mod steps;
mod summary;
mod tabs;
mod top_bar;
mod welcome;
mod workspace;

pub use host::Host;
use web_sys::{File, HtmlElement};

use self::store::App;

/// A running interface.
pub struct Mounted {
    app: App,
    handle: yew::AppHandle<app::Root>,
}

impl Mounted {
    /// Shows the interface inside `root`.
    pub fn new(root: HtmlElement, host: Host) -> Self {
        let app = App::new(root.clone(), host);
        let handle =
            yew::Renderer::with_root_and_props(root.into(), store::Props { app: app.clone() }).render();
        Self { app, handle }
    }

    /// Opens files, as if they had been dropped.
    pub fn open(&self, files: Vec<File>) {
        files::open(&self.app, files);
    }

    /// Says that the app now works `offline`, or that an `update` is waiting.
    pub fn announce(&self, news: &str) {
        self.app.update(&|state| {
            *if news == "update" { &mut state.has_update } else { &mut state.works_offline } = true
        });
    }

    /// Shows an error.
    pub fn complain(&self, message: String) {
        self.app.complain(&message);
    }

    /// Removes the interface and stops its worker.
    pub fn destroy(self) {
        self.handle.destroy();
        self.app.shut_down();
    }
}
