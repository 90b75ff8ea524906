//! The page's end of the line to the worker.
//!
//! Requests go one at a time. Those that nobody waits for any more are never sent, and if the
//! worker dies it is clear which one it died of. A new worker is given the files again.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::{Rc, Weak};

use gloo_events::{EventListener, EventListenerOptions};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, Event, MessageEvent, Worker};
use yew::Callback;

use super::host::Host;
use crate::engine::protocol::{Request, Response};

/// What the worker is doing.
pub enum Activity {
    Idle,
    Busy,
    /// A name for the work, and how much of it is done, if that is known.
    Progress(String, Option<f64>),
}

/// How a request ended.
pub enum Reply {
    Answer(Response, Option<Blob>),
    /// The worker died or was stopped, for this reason.
    Stopped(&'static str),
}

/// A request stays in the queue while its ticket is held.
pub type Ticket = Rc<()>;

struct Pending {
    request: Request,
    ticket: Option<Weak<()>>,
    done: Box<dyn FnOnce(Reply)>,
}

pub struct Client {
    host: Rc<Host>,
    worker: RefCell<Option<(Worker, Vec<EventListener>)>>,
    files: RefCell<Vec<(u32, Blob)>>,
    queue: RefCell<VecDeque<Pending>>,
    running: Cell<Option<Pending>>,
    is_shut: Cell<bool>,
    pub watcher: RefCell<Callback<Activity>>,
}

const DIED: &str = "The engine stopped, perhaps for lack of memory. Your files and repairs are kept.";
const BLOCKED: &str = "The browser would not start a Web Worker. The page's Content-Security-Policy must allow worker-src blob:.";

impl Client {
    pub fn new(host: Rc<Host>) -> Rc<Self> {
        let (worker, files, queue, running, is_shut, watcher) = Default::default();
        Rc::new(Self { host, worker, files, queue, running, is_shut, watcher })
    }

    pub fn add_file(&self, id: u32, blob: Blob) {
        self.files.borrow_mut().push((id, blob));
    }

    pub fn close_file(self: &Rc<Self>, id: u32) {
        self.files.borrow_mut().retain(|file| file.0 != id);
        let names_it = |pending: &Pending| pending.request.sources().iter().any(|source| source.id == id);
        self.queue.borrow_mut().retain(|pending| !names_it(pending));
        let running = self.running.take();
        // WebAssembly never gives memory back, but a worker that ends does.
        if self.files.borrow().is_empty() || running.as_ref().is_some_and(names_it) {
            self.queue.borrow_mut().extend(running.filter(|pending| !names_it(pending)));
            self.end_worker();
        } else {
            self.running.set(running);
        }
        self.ask(Request::Close(id), None, Box::new(drop));
    }

    pub fn ask(self: &Rc<Self>, request: Request, ticket: Option<&Ticket>, done: Box<dyn FnOnce(Reply)>) {
        self.queue.borrow_mut().push_back(Pending { request, ticket: ticket.map(Rc::downgrade), done });
        self.pump();
    }

    /// Stops the worker and fails every request.
    pub fn stop(&self, why: &'static str) {
        self.end_worker();
        let stopped: Vec<Pending> = self.running.take().into_iter().chain(self.queue.take()).collect();
        self.tell(Activity::Idle);
        stopped.into_iter().for_each(|pending| (pending.done)(Reply::Stopped(why)));
    }

    pub fn shut_down(&self) {
        self.is_shut.set(true);
        self.end_worker();
        drop((self.running.take(), self.queue.take(), self.files.take(), self.watcher.take()));
    }

    fn end_worker(&self) {
        if let Some((worker, _)) = self.worker.take() {
            worker.terminate();
        }
    }

    fn tell(&self, activity: Activity) {
        let watcher = self.watcher.borrow().clone();
        watcher.emit(activity);
    }

    fn pump(self: &Rc<Self>) {
        let running = self.running.take();
        if running.is_some() || self.is_shut.get() {
            return self.running.set(running);
        }
        self.queue
            .borrow_mut()
            .retain(|pending| pending.ticket.as_ref().is_none_or(|ticket| ticket.strong_count() > 0));
        let Some(next) = self.queue.borrow_mut().pop_front() else { return self.tell(Activity::Idle) };
        let sent = self.send(&next.request);
        self.running.set(Some(next));
        match sent {
            Ok(()) => self.tell(Activity::Busy),
            Err(_) => self.stop(BLOCKED),
        }
    }

    fn send(self: &Rc<Self>, request: &Request) -> Result<(), JsValue> {
        let encoded = Uint8Array::from(&postcard::to_allocvec(request).unwrap_or_default()[..]);
        let message = Array::of1(&encoded);
        for source in request.sources() {
            message.push(
                &self
                    .files
                    .borrow()
                    .iter()
                    .find(|file| file.0 == source.id)
                    .map_or(JsValue::NULL, |file| file.1.clone().into()),
            );
        }
        let mut slot = self.worker.borrow_mut();
        let (worker, _) = match &mut *slot {
            Some(known) => known,
            None => slot.insert(self.start()?),
        };
        worker.post_message_with_transfer(&message, &Array::of1(&encoded.buffer()))
    }

    fn start(self: &Rc<Self>) -> Result<(Worker, Vec<EventListener>), JsValue> {
        let worker = self.host.start_worker()?;
        let listen = |kind: &'static str| {
            let client = Rc::downgrade(self);
            EventListener::new_with_options(
                &worker,
                kind,
                EventListenerOptions::enable_prevent_default(),
                move |event: &Event| {
                    let Some(client) = client.upgrade() else { return };
                    event.prevent_default();
                    match kind {
                        "message" => {
                            client.receive(&event.unchecked_ref::<MessageEvent>().data().unchecked_into())
                        }
                        // A worker that never started gives a bare event, without a message.
                        _ => client.stop(if js_sys::Reflect::has(event, &"message".into()) == Ok(true) {
                            DIED
                        } else {
                            BLOCKED
                        }),
                    }
                },
            )
        };
        let listeners = vec![listen("message"), listen("error")];
        Ok((worker, listeners))
    }

    fn receive(self: &Rc<Self>, message: &Array) {
        if let Some(activity) = message.get(0).as_string() {
            let [done, total] = [1, 2].map(|index| message.get(index).as_f64().unwrap_or(0.0));
            return self.tell(Activity::Progress(activity, (total > 0.0).then(|| done / total)));
        }
        let Ok(response) = postcard::from_bytes(&message.get(0).unchecked_into::<Uint8Array>().to_vec())
        else {
            return self.stop(DIED);
        };
        if let Some(pending) = self.running.take() {
            (pending.done)(Reply::Answer(response, message.get(1).dyn_into().ok()));
        }
        self.pump();
    }
}
