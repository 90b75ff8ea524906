//! The WebAssembly module behind `inspect` and `convert` in JavaScript.
//!
//! Exports live in the binaries, since one in the library would end up in every module.

use wasm_bindgen::prelude::*;

/// The report as JSON. `settings` holds names and values in turn.
#[wasm_bindgen]
pub fn inspect(bytes: &js_sys::Uint8Array, settings: Vec<String>) -> Result<String, JsValue> {
    hexdrop::web::api::inspect(bytes, &settings)
}

/// The converted file, and its diagnostics as JSON.
#[wasm_bindgen(unchecked_return_type = "[Uint8Array<ArrayBuffer>, string]")]
pub fn convert(bytes: &js_sys::Uint8Array, settings: Vec<String>) -> Result<JsValue, JsValue> {
    hexdrop::web::api::convert(bytes, &settings)
}

fn main() {}
