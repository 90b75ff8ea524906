//! The page's end of the line to the worker.
//!
//! Requests go one at a time. Those that nobody waits for any more are never sent, and if the
//! worker dies it is clear which one it died of. A new worker is given the files again.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use futures::channel::oneshot;
use gloo_events::{EventListener, EventListenerOptions};
use gloo_timers::callback::Timeout;
use hexdrop_core::limits::MOST_ROWS;
use js_sys::{Array, Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{Blob, Event, MessageEvent, Worker};
use yew::Callback;

use super::host::Host;
use crate::worker::protocol::{CloseFile, FileId, Question, Request, Response};

const CANCELLED: &str = "The work was cancelled. Your files and settings are kept.";
const DIED: &str = "The engine stopped, perhaps for lack of memory. Your files and settings are kept.";
const BLOCKED: &str = "The browser would not start a Web Worker. The page's Content-Security-Policy must allow worker-src blob:.";

/// What the worker is doing.
pub enum Activity {
    Idle,
    Busy,
    /// A name for the work, and how much of it is done, if that is known.
    Progress {
        name: String,
        share: Option<f64>,
    },
}

/// Why there is no answer.
pub enum Failure {
    /// The engine will not answer, for this reason.
    Refused(String),
    /// The worker died or was stopped, for this reason.
    Stopped(&'static str),
    /// A file that the question was about has been closed.
    Abandoned,
}

/// An answer, and the file that was written for it, if any.
pub struct Reply<T> {
    pub answer: T,
    pub file: Option<Blob>,
}

struct Pending {
    request: Request,
    reply: oneshot::Sender<Result<Reply<Response>, Failure>>,
}

impl Pending {
    fn concerns(&self, file: FileId) -> bool {
        self.request.sources().iter().any(|source| source.id == file)
    }

    /// The lowest goes first: what frees memory, a file's summary and records, all else in view, the rows
    /// for printing, the plans, which write a whole output, then other tabs.
    fn rank(&self) -> u8 {
        // No screen holds as many rows as an answer can.
        let are_for_printing = |rows: &Range<u32>| rows.len() >= MOST_ROWS;
        match &self.request {
            Request::RecordRows(asked) if are_for_printing(&asked.rows) => 2,
            Request::MemoryRows(asked) if are_for_printing(&asked.rows) => 2,
            Request::CloseFile(_) | Request::SummaryOf(_) | Request::RecordRows(_) => 0,
            Request::PlanExport(_) | Request::PlanBatch(_) => 3,
            Request::HealthOf(_) => 4,
            _ => 1,
        }
    }
}

struct RunningWorker {
    worker: Worker,
    _listeners: [EventListener; 2],
}

impl Drop for RunningWorker {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

pub struct Connection {
    host: Rc<Host>,
    worker: RefCell<Option<RunningWorker>>,
    files: RefCell<BTreeMap<FileId, Blob>>,
    last_file: Cell<u32>,
    queue: RefCell<Vec<Pending>>,
    running: RefCell<Option<Pending>>,
    is_shut: Cell<bool>,
    watcher: RefCell<Callback<Activity>>,
}

impl Connection {
    pub fn new(host: Rc<Host>) -> Rc<Self> {
        Rc::new(Self {
            host,
            worker: RefCell::default(),
            files: RefCell::default(),
            last_file: Cell::default(),
            queue: RefCell::default(),
            running: RefCell::default(),
            is_shut: Cell::default(),
            watcher: RefCell::default(),
        })
    }

    pub fn watch(&self, watcher: Callback<Activity>) {
        self.watcher.replace(watcher);
    }

    pub fn add_file(&self, blob: Blob) -> FileId {
        self.last_file.update(|last| last + 1);
        let id = FileId(self.last_file.get());
        self.files.borrow_mut().insert(id, blob);
        id
    }

    /// Gives an open file's bytes another id, so that each can be read and closed by itself.
    pub fn copy_file(&self, id: FileId) -> Option<FileId> {
        let blob = self.files.borrow().get(&id).cloned()?;
        Some(self.add_file(blob))
    }

    pub fn close_file(self: &Rc<Self>, id: FileId) {
        self.files.borrow_mut().remove(&id);
        self.queue.borrow_mut().retain(|pending| !pending.concerns(id));
        let was_running = self.running.borrow_mut().take_if(|pending| pending.concerns(id)).is_some();
        // WebAssembly never gives memory back, but a worker that ends does.
        if was_running || self.files.borrow().is_empty() {
            self.worker.take();
            self.queue.borrow_mut().extend(self.running.take());
        }
        let closed = self.ask(CloseFile(id));
        spawn_local(async move { _ = closed.await });
    }

    /// Queues a question. Dropping the future withdraws it.
    pub fn ask<Q: Question>(
        self: &Rc<Self>,
        question: Q,
    ) -> impl Future<Output = Result<Reply<Q::Answer>, Failure>> + use<Q> {
        let (reply, receiver) = oneshot::channel();
        self.queue.borrow_mut().push(Pending { request: question.into_request(), reply });
        // The questions of one rendering are all in the queue before the first is picked.
        let connection = self.clone();
        spawn_local(async move { connection.send_next() });
        async move {
            let Reply { answer, file } = receiver.await.or(Err(Failure::Abandoned))??;
            Ok(Reply { answer: Q::answer_in(answer).ok_or(Failure::Stopped(DIED))?, file })
        }
    }

    pub fn cancel(&self) {
        self.stop(CANCELLED);
    }

    pub fn shut_down(&self) {
        self.is_shut.set(true);
        drop((
            self.worker.take(),
            self.running.take(),
            self.queue.take(),
            self.files.take(),
            self.watcher.take(),
        ));
    }

    /// Ends the worker and fails every request.
    fn stop(&self, why: &'static str) {
        self.worker.take();
        for pending in self.running.take().into_iter().chain(self.queue.take()) {
            _ = pending.reply.send(Err(Failure::Stopped(why)));
        }
        self.tell(Activity::Idle);
    }

    fn tell(&self, activity: Activity) {
        let watcher = self.watcher.borrow().clone();
        watcher.emit(activity);
    }

    fn take_next(&self) -> Option<Pending> {
        let mut queue = self.queue.borrow_mut();
        queue.retain(|pending| !pending.reply.is_canceled());
        let (index, _) = queue.iter().enumerate().min_by_key(|(_, pending)| pending.rank())?;
        Some(queue.remove(index))
    }

    fn send_next(self: &Rc<Self>) {
        if self.running.borrow().is_some() || self.is_shut.get() {
            return;
        }
        let Some(next) = self.take_next() else { return self.tell(Activity::Idle) };
        let sent = self.send(&next.request);
        self.running.replace(Some(next));
        match sent {
            Ok(()) => self.tell(Activity::Busy),
            Err(_) => self.stop(BLOCKED),
        }
    }

    /// The message for a request, and the list of what is transferred with it.
    fn encode(&self, request: &Request) -> (Array, Array) {
        let encoded = Uint8Array::from(&postcard::to_allocvec(request).unwrap_or_default()[..]);
        let message = Array::of1(&encoded);
        let files = self.files.borrow();
        for source in request.sources() {
            message.push(&files.get(&source.id).map_or(JsValue::NULL, JsValue::from));
        }
        (message, Array::of1(&encoded.buffer()))
    }

    fn send(self: &Rc<Self>, request: &Request) -> Result<(), JsValue> {
        let (message, transferred) = self.encode(request);
        let mut slot = self.worker.borrow_mut();
        let running = match &mut *slot {
            Some(running) => running,
            None => slot.insert(self.start()?),
        };
        running.worker.post_message_with_transfer(&message, &transferred)
    }

    /// Sends the running request again, with the bytes of the blob that the worker could not read.
    async fn send_bytes(self: Rc<Self>, place: u32) {
        let current_worker = || self.worker.borrow().as_ref().map(|running| running.worker.clone());
        let encoded = self.running.borrow().as_ref().map(|pending| self.encode(&pending.request));
        let Some((worker, (message, transferred))) = current_worker().zip(encoded) else { return };
        let blob: Blob = message.get(place).unchecked_into();
        let buffer = JsFuture::from(blob.array_buffer()).await.ok();
        if let Some(buffer) = &buffer {
            transferred.push(buffer);
        }
        message.set(place, buffer.unwrap_or(JsValue::NULL));
        // A worker that was stopped meanwhile took its request with it.
        if current_worker().as_ref() == Some(&worker)
            && worker.post_message_with_transfer(&message, &transferred).is_err()
        {
            self.stop(DIED);
        }
    }

    fn start(self: &Rc<Self>) -> Result<RunningWorker, JsValue> {
        let worker = self.host.start_worker()?;
        let listen = |kind: &'static str, handle: fn(&Rc<Self>, &Event)| {
            let connection = Rc::downgrade(self);
            let options = EventListenerOptions::enable_prevent_default();
            EventListener::new_with_options(&worker, kind, options, move |event| {
                if let Some(connection) = connection.upgrade() {
                    handle(&connection, event);
                }
            })
        };
        let listeners = [listen("message", Self::receive), listen("error", Self::fail)];
        Ok(RunningWorker { worker, _listeners: listeners })
    }

    fn fail(self: &Rc<Self>, event: &Event) {
        event.prevent_default();
        // A worker that never started gives a bare event, without a message.
        let had_started = Reflect::has(event, &"message".into()) == Ok(true);
        self.stop(if had_started { DIED } else { BLOCKED });
    }

    /// `web/worker.rs` describes the messages.
    fn receive(self: &Rc<Self>, event: &Event) {
        let message: Array = event.unchecked_ref::<MessageEvent>().data().unchecked_into();
        if let Some(name) = message.get(0).as_string() {
            let [done, total] = [1, 2].map(|index| message.get(index).as_f64().unwrap_or(0.0));
            return self.tell(Activity::Progress { name, share: (total > 0.0).then(|| done / total) });
        }
        if let Some(place) = message.get(0).as_f64() {
            return spawn_local(self.clone().send_bytes(place as u32));
        }
        let encoded = message.get(0).unchecked_into::<Uint8Array>().to_vec();
        let Ok(response) = postcard::from_bytes::<Result<Response, String>>(&encoded) else {
            return self.stop(DIED);
        };
        if let Some(pending) = self.running.take() {
            let file = message.get(1).dyn_into().ok();
            _ = pending.reply.send(response.map(|answer| Reply { answer, file }).map_err(Failure::Refused));
        }
        // An answer often brings the next question, which should not wait behind a slow plan.
        let connection = self.clone();
        Timeout::new(0, move || connection.send_next()).forget();
    }
}
