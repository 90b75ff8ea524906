//! The contents of form fields.

use std::collections::BTreeMap;

use hexdrop_core::notation::Notation;
use hexdrop_core::options::OptionValues;
use serde::{Deserialize, Serialize};

use super::field_text::{format_field, parse_field};
use crate::worker::protocol::{Control, FieldSpec};

/// A field's text, exactly as it was typed, and the result of parsing it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FieldEntry {
    pub text: String,
    /// The value in command-line syntax, or an error message.
    pub value: Result<String, String>,
}

impl FieldEntry {
    pub fn typed(spec: &FieldSpec, text: &str) -> Self {
        let keeps_whitespace = matches!(spec.control, Control::Literal(Notation::Text | Notation::Header));
        let is_empty = if keeps_whitespace { text.is_empty() } else { text.trim().is_empty() };
        let value = match &spec.default {
            Some(default) if is_empty => Ok(default.clone()),
            None if is_empty => Err("Fill this in.".to_owned()),
            _ => parse_field(&spec.control, text).map(|parsed| parsed.value),
        };
        Self { text: text.to_owned(), value }
    }

    /// Creates an entry for a value from a recipe, the settings or a menu. The value is kept exactly as given.
    pub fn from_value(spec: &FieldSpec, value: &str) -> Self {
        let mut entry = Self::typed(spec, &format_field(&spec.control, value));
        if entry.value.is_ok() && !value.is_empty() {
            let checked = match spec.control {
                Control::Literal(notation) => notation.check(value),
                Control::Formula(formula) => formula.check(value),
                _ => Ok(()),
            };
            entry.value = checked.map(|()| value.to_owned());
        }
        entry
    }

    /// An entry for an option that has no field.
    pub fn plain(value: &str) -> Self {
        Self { text: value.to_owned(), value: Ok(value.to_owned()) }
    }

    pub fn problem(&self) -> Option<&str> {
        self.value.as_ref().err().map(String::as_str)
    }
}

/// The options that the user has set, by name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FieldEntries(BTreeMap<String, FieldEntry>);

impl FieldEntries {
    pub fn get(&self, name: &str) -> Option<&FieldEntry> {
        self.0.get(name)
    }

    /// The value of an option that is set and valid.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.get(name)?.value.as_deref().ok()
    }

    /// Sets an option; an entry without text unsets it.
    pub fn set(&mut self, name: &str, entry: FieldEntry) {
        if entry.text.is_empty() {
            self.0.remove(name);
        } else {
            self.0.insert(name.to_owned(), entry);
        }
    }

    pub fn retain(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.0.retain(|name, _| is_kept(name));
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Returns the names of the invalid options.
    pub fn invalid(&self) -> impl Iterator<Item = &str> {
        self.names().filter(|name| self.value(name).is_none())
    }

    /// Returns the values of the valid options.
    pub fn values(&self) -> OptionValues {
        let mut values = OptionValues::default();
        for name in self.names() {
            values.set(name, self.value(name).unwrap_or_default());
        }
        values
    }
}
