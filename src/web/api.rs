//! `inspect` and `convert` for JavaScript. A failure is thrown as its diagnostics in JSON.

use hexdrop_core::code::Code;
use hexdrop_core::limits::check_size;
use hexdrop_formats::codec::{ReadResult, WriteResult};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsValue;

use crate::api::prepared::Prepared;
use crate::api::report::diagnostics_json;
use crate::{Error, Report, Settings};

fn settings(words: &[String]) -> Settings {
    words.as_chunks().0.iter().fold(Settings::new(), |settings, [name, value]| {
        match (name.as_str(), name.strip_prefix(':').and_then(|rest| rest.split_once(':'))) {
            (":to", _) => settings.to(value),
            (":step", _) => settings.step(value),
            (":recipe", _) => settings.recipe(value),
            (_, Some(("variable", variable))) => settings.variable(variable, value),
            (_, Some(("number", variable))) => settings.numeric_variable(variable, value),
            _ => settings.option(name, value),
        }
    })
}

fn to_exception(error: Error) -> JsValue {
    diagnostics_json(error.diagnostics()).into()
}

/// Returns the report as JSON.
pub fn inspect(bytes: &Uint8Array, words: &[String]) -> Result<String, JsValue> {
    let report = match check_size("The file", bytes.length().into()) {
        Ok(()) => crate::inspect(&bytes.to_vec(), &settings(words)).map_err(to_exception)?,
        Err(error) => Report::new(&ReadResult::from_error(error)),
    };
    Ok(report.to_json())
}

/// Returns an array of two items: the converted file, and its diagnostics as JSON.
pub fn convert(bytes: &Uint8Array, words: &[String]) -> Result<JsValue, JsValue> {
    check_size("The file", bytes.length().into()).map_err(|error| to_exception(error.into()))?;
    let prepared = Prepared::new(bytes.to_vec(), &settings(words)).map_err(to_exception)?;
    // A typed array cannot grow, so compute the size first, which does not format the data. Each chunk can then be
    // copied directly to its final position.
    let WriteResult { size, diagnostics, .. } = prepared.write(&mut |_| false).map_err(to_exception)?;
    let too_large = || {
        crate::Diagnostic::error(Code::Limit, "The output would exceed 2 GiB, the size limit of an array.")
    };
    let output = Uint8Array::new_with_length(
        i32::try_from(size).map_err(|_| to_exception(too_large().into()))? as u32,
    );
    let mut at = 0;
    let fill = &mut |chunk: &[u8]| {
        let end = at + chunk.len() as u32;
        output.subarray(std::mem::replace(&mut at, end), end).copy_from(chunk);
        true
    };
    prepared.write(fill).map_err(to_exception)?;
    Ok(Array::of2(&output, &diagnostics_json(&diagnostics).into()).into())
}
