//! What a field holds.

use std::collections::BTreeMap;

use hexdrop_core::notation::Notation;
use hexdrop_core::options::Values;

use super::spelling::{spell, understand};
use crate::worker::protocol::{Control, FieldSpec};

/// A field's text, exactly as it was typed, and what that comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub text: String,
    /// The value as the command takes it, or what is wrong with the text.
    pub value: Result<String, String>,
}

impl Entry {
    pub fn typed(spec: &FieldSpec, text: &str) -> Self {
        let keeps_blanks = matches!(spec.control, Control::Written(Notation::Text | Notation::Header));
        let is_empty = if keeps_blanks { text.is_empty() } else { text.trim().is_empty() };
        let value = match &spec.default {
            Some(default) if is_empty => Ok(default.clone()),
            None if is_empty => Err("Fill this in.".to_owned()),
            _ => understand(&spec.control, text).map(|understood| understood.value),
        };
        Self { text: text.to_owned(), value }
    }

    /// An entry for a value from a recipe, the settings or a menu. The value is kept to the letter.
    pub fn stored(spec: &FieldSpec, value: &str) -> Self {
        let mut entry = Self::typed(spec, &spell(&spec.control, value));
        if entry.value.is_ok() && !value.is_empty() {
            let checked = match spec.control {
                Control::Written(notation) => notation.check(value),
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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entries(BTreeMap<String, Entry>);

impl Entries {
    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.0.get(name)
    }

    /// The value of an option that is set and valid.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.get(name)?.value.as_deref().ok()
    }

    /// Sets an option; an entry without text unsets it.
    pub fn set(&mut self, name: &str, entry: Entry) {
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

    /// The names of those with a problem.
    pub fn invalid(&self) -> impl Iterator<Item = &str> {
        self.names().filter(|name| self.value(name).is_none())
    }

    /// The valid ones.
    pub fn values(&self) -> Values {
        let mut values = Values::default();
        for name in self.names() {
            values.set(name, self.value(name).unwrap_or_default());
        }
        values
    }
}
