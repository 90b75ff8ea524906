//! The handle through which JavaScript controls the interface.

use web_sys::{File, HtmlElement};
use yew::{AppHandle, Renderer};

use super::client::{App, Host, incoming, jobs};
use super::panels::{Root, RootProps};
use super::state::Action;

/// A running interface.
pub struct Mounted {
    app: App,
    handle: AppHandle<Root>,
}

impl Mounted {
    /// Shows the interface inside `root`.
    pub fn new(root: HtmlElement, host: Host) -> Self {
        let app = App::new(root.clone(), host);
        let handle = Renderer::with_root_and_props(root.into(), RootProps { app: app.clone() }).render();
        Self { app, handle }
    }

    /// Opens files, as if they had been dropped.
    pub fn open(&self, files: Vec<File>) {
        incoming::open(&self.app, files);
    }

    /// Opens the job that the host is for.
    pub fn open_job(&self, job: File) {
        wasm_bindgen_futures::spawn_local(jobs::open_hosted(self.app.clone(), job));
    }

    /// Reports the app's status: `offline` (works offline), `online` (needs the network) or `update` (an update is
    /// ready).
    pub fn announce(&self, status: &str) {
        self.app.dispatch(match status {
            "offline" => Action::WorksOffline,
            "update" => Action::UpdateReady,
            _ => Action::NeedsNetwork,
        });
    }

    /// Shows an error.
    pub fn complain(&self, message: String) {
        self.app.show_error(&message);
    }

    /// Removes the interface and stops its worker.
    pub fn destroy(self) {
        self.handle.destroy();
        self.app.shut_down();
    }
}
