//! Reads the files that the browser hands to the page.

use js_sys::{Array, Uint8Array};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File};

/// A file up to this size is copied into memory, so that it stays readable for repairs if it is rebuilt on disk.
const MAX_SNAPSHOT_SIZE: f64 = 8_388_608.0;

pub fn is_large(file: &File) -> bool {
    file.size() > MAX_SNAPSHOT_SIZE
}

pub async fn read_array(file: &File) -> Option<Uint8Array> {
    Some(Uint8Array::new(&JsFuture::from(file.array_buffer()).await.ok()?))
}

pub fn blob_of(bytes: &Uint8Array) -> Option<Blob> {
    Blob::new_with_u8_array_sequence(&Array::of1(bytes)).ok()
}

/// Returns a copy of a file's contents, or the file itself if it is large.
pub async fn snapshot(file: &File) -> Option<Blob> {
    if is_large(file) { Some(file.clone().into()) } else { blob_of(&read_array(file).await?) }
}

/// Reads a small file, or returns an error message. `what` is the kind of file, such as "a table".
pub async fn read_bytes(file: &File, what: &str) -> Result<Vec<u8>, String> {
    if is_large(file) {
        return Err(format!("{} is too large for {what}. The limit is 8 MiB.", file.name()));
    }
    Ok(read_array(file).await.ok_or_else(|| format!("Cannot read {}.", file.name()))?.to_vec())
}
