//! The handle through which components read the state, change it and reach the engine.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use web_sys::{Blob, HtmlElement};
use yew::{Callback, NodeRef, Properties};

use super::client::{Client, Reply};
use super::host::{Config, Host};
use super::settings;
use super::state::{Notice, State, Tab};
use crate::engine::protocol::{Request, Response};
use crate::options::Values;
use crate::text::printable;

pub struct Store {
    pub root: HtmlElement,
    pub host: Rc<Host>,
    pub config: Config,
    pub client: Rc<Client>,
    /// The file input.
    pub picker: NodeRef,
    pub redraw: RefCell<Callback<()>>,
    state: RefCell<Rc<State>>,
    version: Cell<u32>,
}

/// The store as of one version of the state, so that Yew sees each change as new properties.
#[derive(Clone)]
pub struct App(Rc<Store>, u32);

impl PartialEq for App {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl std::ops::Deref for App {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.0
    }
}

/// The properties of a component that needs only the store.
#[derive(PartialEq, Properties)]
pub struct Props {
    pub app: App,
}

impl App {
    pub fn new(root: HtmlElement, host: Host) -> Self {
        let (config, host) = (Config::of(&host), Rc::new(host));
        // An element shows what its author set, whatever the reader chose elsewhere.
        let state = RefCell::new(Rc::new(State::new(if config.is_element {
            Values::default()
        } else {
            settings::load()
        })));
        let (client, (picker, redraw, version)) = (Client::new(host.clone()), Default::default());
        let app = Self(Rc::new(Store { root, host, config, client, picker, redraw, state, version }), 0);
        app.fetch_catalog(|_| {});
        app
    }

    pub fn fetch_catalog(&self, then: impl FnOnce(&Self) + 'static) {
        self.ask(Request::Catalog, |app, response, _| {
            if let Response::Catalog(catalog) = response {
                let catalog = Rc::new(catalog);
                app.update(&|state| state.catalog = Some(catalog.clone()));
                then(app);
            }
        });
    }

    pub fn shut_down(&self) {
        self.redraw.take();
        self.client.shut_down();
    }

    pub fn current(&self) -> Self {
        Self(self.0.clone(), self.version.get())
    }

    pub fn state(&self) -> Rc<State> {
        self.state.borrow().clone()
    }

    /// A copy of the tab in view, or an empty one while it is being closed.
    pub fn tab(&self) -> Tab {
        let state = self.state();
        state.tab(state.active).cloned().unwrap_or_default()
    }

    pub fn update(&self, change: &dyn Fn(&mut State)) {
        change(Rc::make_mut(&mut self.state.borrow_mut()));
        self.version.set(self.version.get() + 1);
        let redraw = self.redraw.borrow().clone();
        redraw.emit(());
    }

    /// Changes a tab, if it is still open.
    pub fn update_tab(&self, id: u32, change: &dyn Fn(&mut Tab)) {
        self.update(&|state| state.tabs.iter_mut().filter(|tab| tab.id == id).for_each(change));
    }

    pub fn remember(&self, name: &str, value: &str) {
        self.update(&|state| state.settings.set(name, value));
        if !self.config.is_element {
            settings::save(&self.state().settings);
        }
    }

    pub fn notify(&self, text: &str, is_error: bool) {
        self.update(&|state| state.notice = Some(Notice { text: printable(text.as_bytes()), is_error }));
    }

    pub fn complain(&self, text: &str) {
        self.notify(text, true);
    }

    pub fn announce(&self, text: &str) {
        self.update(&|state| text.clone_into(&mut state.announcement));
    }

    /// An event handler that is given the store.
    pub fn on<E: 'static>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        self.on_boxed(Box::new(handle))
    }

    /// Compiled once for each kind of event, rather than for each handler.
    fn on_boxed<E: 'static>(&self, handle: Handler<E>) -> Callback<E> {
        let app = self.clone();
        Callback::from(move |event| handle(&app, event))
    }

    /// An event handler that changes a tab.
    pub fn on_tab<E: 'static>(&self, id: u32, change: impl Fn(&mut Tab, &E) + 'static) -> Callback<E> {
        self.on_tab_boxed(id, Box::new(change))
    }

    fn on_tab_boxed<E: 'static>(&self, id: u32, change: TabHandler<E>) -> Callback<E> {
        self.on(move |app, event| app.update_tab(id, &|tab| change(tab, &event)))
    }

    /// Asks the engine once. A refusal or a failure is shown instead of being passed on.
    pub fn ask(&self, request: Request, then: impl FnOnce(&Self, Response, Option<Blob>) + 'static) {
        self.ask_boxed(request, Box::new(then));
    }

    fn ask_boxed(&self, request: Request, then: Then) {
        let app = self.clone();
        let done = move |reply| match reply {
            Reply::Answer(Response::Refused(why), _) => app.complain(&why),
            Reply::Answer(response, file) => then(&app, response, file),
            Reply::Stopped(why) => app.update(&|state| state.stopped = Some(why)),
        };
        self.client.ask(request, None, Box::new(done));
    }
}

type Handler<E> = Box<dyn Fn(&App, E)>;
type TabHandler<E> = Box<dyn Fn(&mut Tab, &E)>;
type Then = Box<dyn FnOnce(&App, Response, Option<Blob>)>;
