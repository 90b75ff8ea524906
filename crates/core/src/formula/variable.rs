//! Validates the names and values of variables, and converts the values to numbers or bytes.

use super::mac;
use super::scope::formula_error;
use crate::decode::check_decoded;
use crate::diagnostic::Diagnostic;
use crate::number::{parse_bytes, parse_digits};
use crate::printable::excerpt;

/// The separators between the bytes of a MAC address, a UUID or a key.
const BYTE_SEPARATORS: [char; 3] = [':', '-', '.'];

pub fn check_name(name: &str) -> Result<(), String> {
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_');
    match is_name {
        true => Ok(()),
        false => {
            Err(format!("“{name}” is not a valid variable name: use a letter, then letters, digits or _."))
        }
    }
}

pub fn unset_variable_error(name: &str) -> Diagnostic {
    formula_error(format!("The variable “{name}” has no value."))
}

/// Rejects a value that is wrong however a step uses it.
pub fn check_value(name: &str, value: &str) -> Result<(), Diagnostic> {
    let error =
        |reason: String| formula_error(format!("{{{name}}} is “{}”. {reason}", excerpt(value.as_bytes())));
    check_decoded(value).and_then(|()| mac::check_length(name, value)).map_err(error)
}

/// Parses a variable's value as a number. Accepts fewer formats than a step does, because a serial number such as `12K`
/// or `3Ah` is not meant as a number.
pub fn variable_number(name: &str, value: &str) -> Result<u64, Diagnostic> {
    let number = match value.strip_prefix("0x").or(value.strip_prefix("0X")) {
        Some(digits) => parse_digits(digits.as_bytes(), 16),
        None => mac::parse(name, value).or_else(|| parse_digits(value.as_bytes(), 10)),
    };
    number.ok_or_else(|| {
        formula_error(format!("{{{name}}} is “{value}”, which is not a number like 1042 or 0x412."))
    })
}

pub fn variable_bytes(name: &str, value: &str) -> Result<Vec<u8>, Diagnostic> {
    parse_bytes(&value.replace(BYTE_SEPARATORS, " ")).map_err(|_| {
        formula_error(format!(
            "{{{name}}} is “{value}”, which is not whole bytes in hex, like 00:1A:2B or 001A2B."
        ))
    })
}
