//! The store, and the handle through which components access the store and the worker.

use std::cell::RefCell;
use std::rc::Rc;

use futures::lock::Mutex;
use wasm_bindgen_futures::spawn_local;
use web_sys::{Blob, HtmlElement};
use yew::prelude::*;

use super::connection::{Connection, Reply, RequestError};
use super::host::Host;
use super::storage;
use crate::ui::state::{Action, Edit, Notice, Settings, State, TabId, ViewChange, reduce};
use crate::worker::protocol::{GetCatalog, Request};

/// The data that all clones of an [`App`] share.
pub struct AppInner {
    pub root: HtmlElement,
    pub host: Rc<Host>,
    pub worker: Rc<Connection>,
    /// The file input.
    pub picker: NodeRef,
    /// Held while a job's outputs are checked, logged and downloaded.
    pub delivery_lock: Mutex<()>,
    state: RefCell<Rc<State>>,
    subscriber: RefCell<Callback<()>>,
}

/// One running interface. Actions also come from outside the component tree, so the state lives here.
#[derive(Clone)]
pub struct App(Rc<AppInner>);

impl PartialEq for App {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl std::ops::Deref for App {
    type Target = AppInner;

    fn deref(&self) -> &AppInner {
        &self.0
    }
}

#[hook]
pub fn use_app() -> App {
    use_context().expect("Root provides the app")
}

/// The state, for rendering. The component is rendered again whenever it changes.
#[hook]
pub fn use_model() -> Rc<State> {
    use_context().expect("Root provides the state")
}

impl App {
    pub fn new(root: HtmlElement, host: Host) -> Self {
        let (config, host) = (host.config(), Rc::new(host));
        // An element shows what its author set, whatever the reader chose elsewhere.
        let settings = if config.is_element() { Settings::default() } else { storage::load() };
        let mut state = State::new(config, settings);
        state.width = root.client_width() as u32;
        Self(Rc::new(AppInner {
            root,
            worker: Connection::new(host.clone()),
            host,
            picker: NodeRef::default(),
            delivery_lock: Mutex::default(),
            state: RefCell::new(Rc::new(state)),
            subscriber: RefCell::default(),
        }))
    }

    pub fn subscribe(&self, subscriber: Callback<()>) {
        self.subscriber.replace(subscriber);
    }

    pub fn shut_down(&self) {
        self.subscriber.take();
        self.worker.shut_down();
    }

    /// Returns the current state, for event handlers. It may be newer than the rendered state.
    pub fn state(&self) -> Rc<State> {
        self.state.borrow().clone()
    }

    pub fn dispatch(&self, action: Action) {
        let before = self.state();
        let mut after = State::clone(&before);
        reduce(&mut after, action);

        if after.settings != before.settings && !after.config.is_element() {
            storage::save(&after.settings);
        }
        let still_open = after.file_ids();
        for file in before.file_ids().into_iter().filter(|file| !still_open.contains(file)) {
            self.worker.close_file(file);
        }
        self.state.replace(Rc::new(after));
        let subscriber = self.subscriber.borrow().clone();
        subscriber.emit(());
    }

    pub fn show_error(&self, text: &str) {
        self.dispatch(Action::Notify(Notice::error(text)));
    }

    /// A handler that dispatches an action.
    pub fn callback<E>(&self, action: impl Fn(E) -> Action + 'static) -> Callback<E> {
        self.handler(move |app, event| app.dispatch(action(event)))
    }

    /// A handler that edits a tab.
    pub fn edit<E>(&self, tab: TabId, edit: impl Fn(E) -> Edit + 'static) -> Callback<E> {
        self.callback(move |event| Action::Edit(tab, edit(event)))
    }

    /// A handler that changes how a tab is displayed.
    pub fn change_view<E>(&self, tab: TabId, look: impl Fn(E) -> ViewChange + 'static) -> Callback<E> {
        self.callback(move |event| Action::ChangeView(tab, look(event)))
    }

    /// A handler that runs any code, such as code that dispatches several actions.
    pub fn handler<E>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let app = self.clone();
        Callback::from(move |event| handle(&app, event))
    }

    /// A handler that starts a task.
    pub fn task<E, F>(&self, task: impl Fn(Self, E) -> F + 'static) -> Callback<E>
    where
        F: Future<Output = ()> + 'static,
    {
        self.handler(move |app, event| spawn_local(task(app.clone(), event)))
    }

    /// Sends one request to the worker. If the request fails, the user is told why.
    pub async fn request<Q: Request>(&self, request: Q) -> Option<Q::Response> {
        Some(self.send(request).await?.response)
    }

    /// Like [`Self::request`], for a request that writes a file.
    pub async fn request_file<Q: Request>(&self, request: Q) -> Option<(Q::Response, Blob)> {
        let Reply { response, file } = self.send(request).await?;
        Some((response, file?))
    }

    async fn send<Q: Request>(&self, request: Q) -> Option<Reply<Q::Response>> {
        self.worker.request(request).await.map_err(|failure| self.report(failure)).ok()
    }

    pub fn report(&self, failure: RequestError) {
        match failure {
            RequestError::Rejected(why) => self.show_error(&why),
            RequestError::Stopped(why) => self.dispatch(Action::WorkerStopped(why)),
            RequestError::Abandoned => {}
        }
    }

    /// Loads the catalogue if necessary, and returns whether the state now has it.
    pub async fn load_catalog(&self) -> bool {
        if self.state().catalog.formats.is_empty() {
            let Some(catalog) = self.request(GetCatalog).await else { return false };
            self.dispatch(Action::CatalogLoaded(catalog));
        }
        true
    }
}
