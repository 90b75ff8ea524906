//! Reads a large file as a stream into one buffer that is used again and again.
//!
//! The browser then fetches the next piece while this one is copied, which takes half the time of
//! reading slices. Not every browser can do it.

use hexdrop_core::progress;
use js_sys::{ArrayBuffer, Reflect, Uint8Array};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, ReadableStreamByobReader};

const PIECE: u32 = 1 << 20;

/// Gives nothing after any failure, which the plain way of reading will meet again and tell of.
pub async fn streamed(blob: &Blob) -> Option<Vec<u8>> {
    let (size, mut bytes) = (blob.size() as usize, Vec::new());
    let reader = ReadableStreamByobReader::new(&blob.stream()).ok()?;
    bytes.try_reserve_exact(size).ok()?;
    let mut buffer = ArrayBuffer::new(PIECE);
    while bytes.len() < size {
        progress::report("Opening", bytes.len() as u64, size as u64);
        let result =
            JsFuture::from(reader.read_with_array_buffer_view(&Uint8Array::new(&buffer))).await.ok()?;
        let piece: Uint8Array = Reflect::get(&result, &"value".into()).ok()?.dyn_into().ok()?;
        if piece.length() == 0 || piece.length() as usize > size - bytes.len() {
            return None;
        }
        bytes.extend_from_slice(&piece.to_vec());
        buffer = piece.buffer();
    }
    Some(bytes)
}
