//! Reads a large file as a stream, through one reused buffer.
//!
//! The browser fetches the next chunk while the current chunk is copied, which takes half the time of
//! reading slices. Not every browser supports this.

use hexdrop_core::progress;
use js_sys::{ArrayBuffer, Reflect, Uint8Array};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, ReadableStreamByobReader};

const CHUNK_SIZE: u32 = 1 << 20;

/// Returns `None` on any failure. The caller then reads the file in slices, which reports the error if it recurs.
pub async fn read_as_stream(blob: &Blob) -> Option<Vec<u8>> {
    let (size, mut bytes) = (blob.size() as usize, Vec::new());
    let reader = ReadableStreamByobReader::new(&blob.stream()).ok()?;
    bytes.try_reserve_exact(size).ok()?;
    let mut buffer = ArrayBuffer::new(CHUNK_SIZE);
    while bytes.len() < size {
        progress::report("Opening", bytes.len() as u64, size as u64);
        let result =
            JsFuture::from(reader.read_with_array_buffer_view(&Uint8Array::new(&buffer))).await.ok()?;
        let chunk: Uint8Array = Reflect::get(&result, &"value".into()).ok()?.dyn_into().ok()?;
        if chunk.length() == 0 || chunk.length() as usize > size - bytes.len() {
            return None;
        }
        bytes.extend_from_slice(&chunk.to_vec());
        buffer = chunk.buffer();
    }
    Some(bytes)
}
