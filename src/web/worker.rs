//! Runs the engine in a Web Worker.
//!
//! A request is an array: its encoding, then a blob for each of its sources. The answer is an
//! array too: the encoding of the response or the refusal, then the blob that was written, if any.
//! Progress is an array that begins with text.
//! Blobs pass between threads as handles, and the encodings are transferred.

use std::cell::Cell;

use js_sys::{Array, Date, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, FileReaderSync, MessageEvent};

use crate::engine::Engine;
use crate::engine::protocol::{Request, Response};
use crate::progress;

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
    progress::watch(|activity, done, total| {
        let now = Date::now();
        if now - LAST_NEWS.get() >= PROGRESS_INTERVAL_MS {
            LAST_NEWS.set(now);
            _ = scope().post_message(&Array::of3(
                &activity.into(),
                &(done as f64).into(),
                &(total as f64).into(),
            ));
        }
    });
    let mut engine = Engine::default();
    // A failure is thrown, which the page sees as the worker's end.
    let handler =
        Closure::<dyn FnMut(MessageEvent) -> Result<(), JsValue>>::new(move |event: MessageEvent| {
            LAST_NEWS.set(Date::now());
            answer(&mut engine, &event.data().unchecked_into())
        });
    scope().set_onmessage(Some(handler.into_js_value().unchecked_ref()));
}

fn answer(engine: &mut Engine, message: &Array) -> Result<(), JsValue> {
    let request: Request = postcard::from_bytes(&message.get(0).unchecked_into::<Uint8Array>().to_vec())
        .or(Err("unreadable request"))?;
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
    let response: Result<Response, String> = open_sources(engine, &request, message)
        .and_then(|()| request.put_to(engine, sink).map_err(|refusal| refusal.to_string()));
    let file = match response {
        Ok(_) if request.writes_file() => Blob::new_with_u8_array_sequence(&blobs?.concat(&chunks))?.into(),
        _ => JsValue::NULL,
    };
    let encoded = Uint8Array::from(&postcard::to_allocvec(&response).or(Err("unwritable answer"))?[..]);
    scope().post_message_with_transfer(&Array::of2(&encoded, &file), &Array::of1(&encoded.buffer()))
}

fn open_sources(engine: &mut Engine, request: &Request, message: &Array) -> Result<(), String> {
    for (index, source) in (1..).zip(request.sources()) {
        let blob: Blob = message.get(index).unchecked_into();
        if !engine.is_open(source.id) {
            engine.open(source.id, blob.size() as u64, || {
                read(&blob).map_err(|why| format!("{} cannot be read: {why}", source.name))
            })?;
        }
    }
    Ok(())
}

fn read(blob: &Blob) -> Result<Vec<u8>, &'static str> {
    let size = blob.size() as usize;
    Vec::<u8>::new().try_reserve_exact(size).or(Err("there is not enough memory. Close another file."))?;
    // Optimised for size, `resize` would clear it a byte at a time.
    let mut bytes = vec![0; size];
    for (index, part) in bytes.chunks_mut(SLICE).enumerate() {
        let start = (index * SLICE) as f64;
        progress::report("Opening", start as u64, size as u64);
        let slice = blob.slice_with_f64_and_f64(start, start + part.len() as f64);
        let read = slice
            .and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice))
            .map(|buffer| Uint8Array::new(&buffer));
        let read = read.ok().filter(|read| read.length() as usize == part.len());
        read.ok_or("it may have been changed or moved since it was opened. Open it again.")?.copy_to(part);
    }
    Ok(bytes)
}
