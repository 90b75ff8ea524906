//! The variables that a job file declares.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{mac, variable_bytes, variable_number};
use hexdrop_core::number::spaced_hex;
use hexdrop_core::printable::excerpt;
use serde::{Deserialize, Serialize};

use crate::batch::is_serial_number;

const MAC_BYTES: usize = 6;
const EUI64_BYTES: usize = 8;
/// The value of a variable is not logged if a word of its name ends in one of these.
const SECRET_WORDS: [&str; 7] = ["key", "secret", "password", "passphrase", "psk", "pin", "token"];

/// A value that is given for each run of a job.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    /// What to call the variable when asking for its value.
    pub label: Option<String>,
    pub kind: VariableKind,
    pub default: Option<String>,
    /// Whether each unit needs its own value. `None` leaves that to the kind, the name and the label.
    pub unique: Option<bool>,
}

/// Which values a variable accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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

    /// Returns the kind's name in a job file.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

impl Variable {
    /// Returns what to call the variable when asking for its value.
    pub fn title(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.name)
    }

    /// Returns one of the shortest values that the variable accepts.
    pub fn example(&self) -> &'static str {
        match self.kind {
            VariableKind::Number | VariableKind::Text => "0",
            VariableKind::Mac if self.is_eui64() => "00:00:00:00:00:00:00:00",
            VariableKind::Mac => "00:00:00:00:00:00",
            VariableKind::Bytes => "00",
        }
    }

    /// Whether a variable of the kind `mac` has eight bytes instead of six. It never accepts both lengths, because a
    /// longer value would overwrite the bytes after its field.
    pub fn is_eui64(&self) -> bool {
        let name = self.name.to_lowercase();
        name.contains("eui") && !name.contains("eui48")
    }

    /// If the variable identifies a unit, returns the name of the series in which each value must be unique. All MAC
    /// addresses are one series, and so are all serial numbers, whatever their variables are called.
    pub fn series(&self) -> Option<String> {
        let is_mac = self.kind == VariableKind::Mac || mac::is_mac_variable(&self.name);
        let is_serial = is_serial_number(&self.name) || is_serial_number(self.title());
        let is_id =
            self.name.to_lowercase().rsplit('_').next().is_some_and(|word| ["uid", "uuid"].contains(&word))
                || self.name.eq_ignore_ascii_case("id");
        let is_unique = self.unique.unwrap_or((is_mac || is_serial || is_id) && !self.is_secret());
        is_unique.then(|| match (is_mac, is_serial) {
            (true, _) => "MAC address".to_owned(),
            (false, true) => "serial number".to_owned(),
            (false, false) => self.name.to_lowercase(),
        })
    }

    /// Whether the value may be a key or a password.
    pub fn is_secret(&self) -> bool {
        let name = self.name.to_lowercase();
        let mut words = name.split(|c: char| !c.is_alphabetic());
        words.any(|word| SECRET_WORDS.iter().any(|secret| word.ends_with(secret)))
    }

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
            VariableKind::Mac if self.is_eui64() => (
                standard_mac(trimmed, EUI64_BYTES),
                "an EUI-64 of 16 hex digits, like 00:1A:2B:FF:FE:00:28:BB",
            ),
            VariableKind::Mac => {
                (standard_mac(trimmed, MAC_BYTES), "a MAC address of 12 hex digits, like 00:1A:2B:00:28:BB")
            }
        };
        standard.ok_or_else(|| {
            let (subject, value) = (self.title(), excerpt(value.as_bytes()));
            Diagnostic::error(Code::Expression, format!("“{subject}” must be {expected}, but is “{value}”."))
        })
    }
}

fn standard_mac(value: &str, length: usize) -> Option<String> {
    let bytes = variable_bytes("", &mac::digits(value)?).ok()?;
    (bytes.len() == length).then(|| spaced_hex(&bytes).replace(' ', ":"))
}
