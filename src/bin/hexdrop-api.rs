//! The WebAssembly module behind `inspect` and `convert` in JavaScript.
//!
//! Exports are defined in the binaries, because an export in the library would be included in every module.

use wasm_bindgen::prelude::*;

/// Returns the report as JSON. `settings` holds alternating names and values.
#[wasm_bindgen]
pub fn inspect(bytes: &js_sys::Uint8Array, settings: Vec<String>) -> Result<String, JsValue> {
    hexdrop::web::api::inspect(bytes, &settings)
}

/// Returns the converted file, and its diagnostics as JSON.
#[wasm_bindgen(unchecked_return_type = "[Uint8Array<ArrayBuffer>, string]")]
pub fn convert(bytes: &js_sys::Uint8Array, settings: Vec<String>) -> Result<JsValue, JsValue> {
    hexdrop::web::api::convert(bytes, &settings)
}

fn main() {}
