//! The variables that a job file declares.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{mac, variable_bytes, variable_number};
use hexdrop_core::number::spaced_hex;
use hexdrop_core::printable::excerpt;

/// The lengths of a MAC address and of an EUI-64.
const MAC_LENGTHS: [usize; 2] = [6, 8];

/// A value that is given for each run of a job.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    /// What to call the variable when asking for its value.
    pub label: Option<String>,
    pub kind: VariableKind,
    pub default: Option<String>,
}

/// Which values a variable accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VariableKind {
    Number,
    #[default]
    Text,
    Mac,
    Bytes,
}

impl VariableKind {
    /// Each kind, and its name in a job file.
    pub const NAMED: [(&str, Self); 4] =
        [("number", Self::Number), ("text", Self::Text), ("mac", Self::Mac), ("bytes", Self::Bytes)];
}

impl Variable {
    /// Checks `value`, and returns it as the steps receive it.
    ///
    /// A scanner or a spreadsheet may add spaces around any value but text. A MAC address gets colons and upper case,
    /// so that the output does not depend on how it was typed, and its digits are never taken for a decimal number.
    pub fn standard_form(&self, value: &str) -> Result<String, Diagnostic> {
        let trimmed = value.trim();
        let (standard, expected) = match self.kind {
            VariableKind::Text => return Ok(value.to_owned()),
            VariableKind::Number => (
                variable_number(&self.name, trimmed).ok().map(|_| trimmed.to_owned()),
                "a number, like 1042 or 0x412",
            ),
            VariableKind::Bytes => (
                variable_bytes(&self.name, trimmed).ok().map(|_| trimmed.to_owned()),
                "whole bytes in hex, like 00:1A:2B or 001A2B",
            ),
            VariableKind::Mac => (
                standard_mac(trimmed),
                "a MAC address of 12 hex digits, like 00:1A:2B:00:28:BB, or an EUI-64 of 16",
            ),
        };
        standard.ok_or_else(|| {
            let (subject, value) = (self.label.as_ref().unwrap_or(&self.name), excerpt(value.as_bytes()));
            Diagnostic::error(Code::Expression, format!("“{subject}” must be {expected}, but is “{value}”."))
        })
    }
}

fn standard_mac(value: &str) -> Option<String> {
    let bytes = variable_bytes("", &mac::digits(value)?).ok()?;
    MAC_LENGTHS.contains(&bytes.len()).then(|| spaced_hex(&bytes).replace(' ', ":"))
}
