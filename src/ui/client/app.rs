//! The store, and the handle through which components reach it and the engine.

use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use web_sys::{Blob, HtmlElement};
use yew::prelude::*;

use super::connection::{Connection, Failure, Reply};
use super::host::Host;
use super::storage;
use crate::ui::state::{Action, Edit, Look, Notice, Settings, State, TabId, reduce};
use crate::worker::protocol::{GetCatalog, Question};

pub struct Shared {
    pub root: HtmlElement,
    pub host: Rc<Host>,
    pub engine: Rc<Connection>,
    /// The file input.
    pub picker: NodeRef,
    state: RefCell<Rc<State>>,
    subscriber: RefCell<Callback<()>>,
}

/// One running interface. Actions also come from outside the component tree, so the state lives here.
#[derive(Clone)]
pub struct App(Rc<Shared>);

impl PartialEq for App {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl std::ops::Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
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
        Self(Rc::new(Shared {
            root,
            engine: Connection::new(host.clone()),
            host,
            picker: NodeRef::default(),
            state: RefCell::new(Rc::new(State::new(config, settings))),
            subscriber: RefCell::default(),
        }))
    }

    pub fn subscribe(&self, subscriber: Callback<()>) {
        self.subscriber.replace(subscriber);
    }

    pub fn shut_down(&self) {
        self.subscriber.take();
        self.engine.shut_down();
    }

    /// The state as it is now, for handlers. It may be ahead of what is rendered.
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
        for file in before.tabs.iter().flat_map(|tab| &tab.file) {
            if after.tab_of(file.id).is_none() {
                self.engine.close_file(file.id);
            }
        }
        self.state.replace(Rc::new(after));
        let subscriber = self.subscriber.borrow().clone();
        subscriber.emit(());
    }

    pub fn complain(&self, text: &str) {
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

    /// A handler that changes how a tab is looked at.
    pub fn look<E>(&self, tab: TabId, look: impl Fn(E) -> Look + 'static) -> Callback<E> {
        self.callback(move |event| Action::Look(tab, look(event)))
    }

    /// A handler for what takes more than one action.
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

    /// Asks the engine once. If there is no answer, the user is told why.
    pub async fn ask<Q: Question>(&self, question: Q) -> Option<Q::Answer> {
        Some(self.reply_to(question).await?.answer)
    }

    /// Like [`Self::ask`], for a question that has a file written.
    pub async fn ask_for_file<Q: Question>(&self, question: Q) -> Option<(Q::Answer, Blob)> {
        let Reply { answer, file } = self.reply_to(question).await?;
        Some((answer, file?))
    }

    async fn reply_to<Q: Question>(&self, question: Q) -> Option<Reply<Q::Answer>> {
        self.engine.ask(question).await.map_err(|failure| self.report(failure)).ok()
    }

    pub fn report(&self, failure: Failure) {
        match failure {
            Failure::Refused(why) => self.complain(&why),
            Failure::Stopped(why) => self.dispatch(Action::EngineStopped(why)),
            Failure::Abandoned => {}
        }
    }

    /// Makes sure that the state has the catalogue, and says whether it does.
    pub async fn load_catalog(&self) -> bool {
        if self.state().catalog.formats.is_empty() {
            let Some(catalog) = self.ask(GetCatalog).await else { return false };
            self.dispatch(Action::CatalogLoaded(catalog));
        }
        true
    }
}
