//! Runs the engine in a Web Worker.
//!
//! A request is an array: its encoding, then a blob for each of its sources. The answer is an
//! array too: the encoding of the response or the error, then the blob that was written, if any.
//! Progress is an array that begins with text.
//! Blobs pass between threads as handles, and the encodings are transferred.
//!
//! In a page from `file://`, Safari's workers cannot read a blob. An answer that is only a number
//! names the place of such a blob in the request. The page then sends the request again, with the
//! blob's bytes in that place, or with null if it cannot read them either.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::rc::Rc;

use hexdrop_core::limits::MAX_BYTES;
use hexdrop_core::progress;
use js_sys::{Array, ArrayBuffer, Date, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{Blob, DedicatedWorkerGlobalScope, FileReaderSync, MessageEvent};

use super::stream::streamed;
use crate::worker::Engine;
use crate::worker::protocol::{FileId, Request, Response};

/// How much of a file is read, or of an output gathered, at a time.
const SLICE: usize = 4 << 20;
const PROGRESS_INTERVAL_MS: f64 = 100.0;

thread_local! {
    static LAST_NEWS: Cell<f64> = const { Cell::new(0.0) };
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Answers this worker's messages from now on.
pub fn serve() {
    progress::set_callback(Box::new(|activity, done, total| {
        let now = Date::now();
        if now - LAST_NEWS.get() >= PROGRESS_INTERVAL_MS {
            LAST_NEWS.set(now);
            _ = scope().post_message(&Array::of3(
                &activity.into(),
                &(done as f64).into(),
                &(total as f64).into(),
            ));
        }
        // The page cancels by ending the worker.
        ControlFlow::Continue(())
    }));
    let engine = Rc::new(RefCell::new(Engine::new(&hexdrop_formats::REGISTRY)));
    // A failure is thrown, which the page sees as the worker's end.
    let handler =
        Closure::<dyn FnMut(MessageEvent) -> Result<(), JsValue>>::new(move |event: MessageEvent| {
            LAST_NEWS.set(Date::now());
            let message: Array = event.data().unchecked_into();
            let encoded = message.get(0).unchecked_into::<Uint8Array>().to_vec();
            let request: Request = postcard::from_bytes(&encoded).or(Err("unreadable request"))?;
            let large = large_unopened(&engine.borrow(), &request, &message);
            if large.is_empty() {
                return answer(&mut engine.borrow_mut(), &request, &message);
            }
            spawn_local(stream_then_answer(engine.clone(), large, request, message));
            Ok(())
        });
    scope().set_onmessage(Some(handler.into_js_value().unchecked_ref()));
}

/// The files that are worth streaming.
fn large_unopened(engine: &Engine, request: &Request, message: &Array) -> Vec<(FileId, Blob)> {
    let unopened = (1..).zip(request.sources()).filter(|(_, source)| !engine.is_open(source.id));
    let blobs =
        unopened.filter_map(|(place, source)| Some((source.id, message.get(place).dyn_into::<Blob>().ok()?)));
    blobs.filter(|(_, blob)| (SLICE as u64..=MAX_BYTES).contains(&(blob.size() as u64))).collect()
}

/// The page sends no other request meanwhile.
async fn stream_then_answer(
    engine: Rc<RefCell<Engine>>,
    files: Vec<(FileId, Blob)>,
    request: Request,
    message: Array,
) {
    for (id, blob) in files {
        // A request may name a file twice.
        let is_open = engine.borrow().is_open(id);
        if !is_open && let Some(bytes) = streamed(&blob).await {
            let Ok(()) = engine.borrow_mut().open(id, bytes.len() as u64, || Ok::<_, Infallible>(bytes));
        }
    }
    // What is thrown in a promise would not reach the page, so the answer is a task of its own.
    let task = Closure::once_into_js(move || answer(&mut engine.borrow_mut(), &request, &message));
    _ = scope().set_timeout_with_callback(task.unchecked_ref());
}

fn answer(engine: &mut Engine, request: &Request, message: &Array) -> Result<(), JsValue> {
    let (mut blobs, chunks, mut gathered) = (Ok(Array::new()), Array::new(), 0);
    // Handing chunks to the browser as they come keeps a large output out of this worker's memory.
    let sink = &mut |chunk: &[u8]| {
        chunks.push(&Uint8Array::from(chunk));
        gathered += chunk.len();
        if let (true, Ok(done)) = (gathered >= SLICE, &blobs) {
            let blob = Blob::new_with_u8_array_sequence(&chunks);
            chunks.set_length(0);
            (blobs, gathered) = (blob.map(|blob| done.concat(&Array::of1(&blob))), 0);
        }
        blobs.is_ok()
    };
    let response: Result<Response, String> = match open_sources(engine, request, message) {
        Ok(()) => request.put_to(engine, sink).map_err(|error| error.to_string()),
        Err(Unopened::Refused(why)) => Err(why),
        Err(Unopened::UnreadableBlob { place }) => return scope().post_message(&Array::of1(&place.into())),
    };
    let file = match response {
        Ok(_) if request.writes_file() => Blob::new_with_u8_array_sequence(&blobs?.concat(&chunks))?.into(),
        _ => JsValue::NULL,
    };
    let encoded = Uint8Array::from(&postcard::to_allocvec(&response).or(Err("unwritable answer"))?[..]);
    scope().post_message_with_transfer(&Array::of2(&encoded, &file), &Array::of1(&encoded.buffer()))
}

enum Unopened {
    Refused(String),
    UnreadableBlob { place: u32 },
}

fn open_sources(engine: &mut Engine, request: &Request, message: &Array) -> Result<(), Unopened> {
    for (place, source) in (1..).zip(request.sources()) {
        if engine.is_open(source.id) {
            continue;
        }
        let contents = message.get(place);
        let refuse = |why| Unopened::Refused(format!("{} cannot be read: {why}", source.name));
        let room_for =
            |size| zeros(size).ok_or_else(|| refuse("there is not enough memory. Close another file."));
        if let Some(blob) = contents.dyn_ref::<Blob>() {
            engine.open(source.id, blob.size() as u64, || {
                let mut bytes = room_for(blob.size() as usize)?;
                read(blob, &mut bytes).map(|()| bytes).ok_or(Unopened::UnreadableBlob { place })
            })?;
        } else if let Some(buffer) = contents.dyn_ref::<ArrayBuffer>() {
            engine.open(source.id, buffer.byte_length().into(), || {
                let mut bytes = room_for(buffer.byte_length() as usize)?;
                Uint8Array::new(buffer).copy_to(&mut bytes);
                Ok::<_, Unopened>(bytes)
            })?;
        } else {
            return Err(refuse("it may have been changed or moved since it was opened. Open it again."));
        }
    }
    Ok(())
}

fn zeros(size: usize) -> Option<Vec<u8>> {
    Vec::<u8>::new().try_reserve_exact(size).ok()?;
    // Optimised for size, `resize` would clear it a byte at a time.
    Some(vec![0; size])
}

fn read(blob: &Blob, bytes: &mut [u8]) -> Option<()> {
    let (reader, size) = (FileReaderSync::new().ok()?, bytes.len() as u64);
    for (index, part) in bytes.chunks_mut(SLICE).enumerate() {
        let start = (index * SLICE) as f64;
        progress::report("Opening", start as u64, size);
        let slice = blob.slice_with_f64_and_f64(start, start + part.len() as f64).ok()?;
        let read = Uint8Array::new(&reader.read_as_array_buffer(&slice).ok()?.into());
        if read.length() as usize != part.len() {
            return None;
        }
        read.copy_to(part);
    }
    Some(())
}
