//! Named options. Formats declare them; forms, flags and checks are made from the declarations.

use serde::{Deserialize, Serialize};

use super::address::{Addresses, parse_range};
use super::diagnostic::{Code, Diagnostic};
use super::notation::Notation;
use super::number::parse_number;

/// The values that an option or a step's argument takes.
#[derive(Clone, Copy)]
pub enum Kind {
    /// One of these values, each with its label.
    Choice(&'static [(&'static str, &'static str)]),
    /// `yes` or `no`.
    Switch,
    /// One of many names, in which case and punctuation do not matter.
    Name(&'static Names),
    Written(Notation),
}

/// A list that is too long for a menu.
pub struct Names {
    pub list: fn() -> Vec<String>,
    pub check: fn(&str) -> Result<(), String>,
    /// Whether a 32-bit number will do for what has no name.
    pub takes_number: bool,
}

impl Kind {
    pub const ADDRESS: Self = Self::Written(Notation::Address);
    pub const BYTE: Self = Self::Written(Notation::Byte);
    pub const RANGE: Self = Self::Written(Notation::Range);
    pub const TEXT: Self = Self::Written(Notation::Text);

    pub const fn count(low: u32, high: u32) -> Self {
        Self::Written(Notation::Count(low, high))
    }

    fn check(self, value: &str) -> Result<(), String> {
        let one_of = |values: Vec<&str>| match values.contains(&value) {
            true => Ok(()),
            false => Err(format!("“{value}” is not one of {}.", values.join(", "))),
        };
        match self {
            Self::Choice(choices) => one_of(choices.iter().map(|choice| choice.0).collect()),
            Self::Switch => one_of(vec!["yes", "no"]),
            Self::Name(names) => (names.check)(value),
            Self::Written(notation) => notation.check(value),
        }
    }

    /// Sentences about what in `value` is valid, but probably not what was meant.
    pub fn doubts(self, value: &str) -> Vec<String> {
        match self {
            Self::Written(notation) => notation.doubts(value),
            Self::Name(Names { takes_number: true, .. }) => Notation::Address.doubts(value),
            Self::Name(_) | Self::Choice(_) | Self::Switch => Vec::new(),
        }
    }
}

/// The declaration of one option. An empty default means that the option is unset.
#[derive(Clone, Copy)]
pub struct Spec {
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    pub default: &'static str,
    /// What it means to leave it unset, in a few words.
    pub unset: &'static str,
    /// Its value belongs to one file. Remembered, it would alter the next one unasked.
    pub is_per_file: bool,
    /// Most users need it, so forms show it beside the format rather than folded away.
    pub is_prominent: bool,
}

impl Spec {
    pub const fn new(name: &'static str, label: &'static str, kind: Kind, default: &'static str) -> Self {
        Self { name, label, kind, default, unset: "", is_per_file: false, is_prominent: false }
    }

    pub const fn when_unset(self, unset: &'static str) -> Self {
        Self { unset, ..self }
    }

    pub const fn per_file(self) -> Self {
        Self { is_per_file: true, ..self }
    }

    pub const fn prominent(self) -> Self {
        Self { is_prominent: true, ..self }
    }
}

/// Option values as the user gave them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Values(pub Vec<(String, String)>);

impl Values {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| entry.1.as_str())
    }

    /// Sets an option; an empty value unsets it.
    pub fn set(&mut self, name: &str, value: &str) {
        self.0.retain(|entry| entry.0 != name);
        if !value.is_empty() {
            self.0.push((name.to_owned(), value.to_owned()));
        }
    }

    /// Sets each option that `other` sets.
    pub fn extend(&mut self, other: &Self) {
        for (name, value) in &other.0 {
            self.set(name, value);
        }
    }
}

/// Option values that were checked, with the defaults filled in.
#[derive(Default)]
pub struct Options {
    values: Values,
    given: Values,
    /// Warnings about values that are probably not what was meant.
    pub doubts: Vec<Diagnostic>,
}

impl Options {
    /// Checks `given` against `specs`. `owner` names whose options they are, for the message.
    pub fn new(owner: &str, specs: &[Spec], given: &Values) -> Result<Self, Diagnostic> {
        let (mut values, mut doubts) = (Values::default(), Vec::new());
        for spec in specs {
            values.set(spec.name, spec.default);
        }
        for (name, value) in &given.0 {
            let Some(spec) = specs.iter().find(|spec| spec.name == name) else {
                let known = specs.iter().map(|spec| spec.name).collect::<Vec<_>>().join(", ");
                return Err(Diagnostic::usage(format!("{owner} has no option “{name}”. It has {known}.")));
            };
            spec.kind.check(value).map_err(|why| Diagnostic::usage(format!("Option {name}: {why}")))?;
            for doubt in spec.kind.doubts(value) {
                doubts.push(Diagnostic::warning(Code::Doubtful, format!("Option {name}: {doubt}")));
            }
            values.set(name, value);
        }
        Ok(Self { values, given: given.clone(), doubts })
    }

    /// The value, or nothing if it is unset.
    pub fn text(&self, name: &str) -> &str {
        self.values.get(name).unwrap_or("")
    }

    /// Whether the user set it, if only to its default.
    pub fn is_given(&self, name: &str) -> bool {
        self.given.get(name).is_some()
    }

    pub fn on(&self, name: &str) -> bool {
        self.text(name) == "yes"
    }

    pub fn number(&self, name: &str) -> Option<u64> {
        parse_number(self.values.get(name)?).ok()
    }

    pub fn range(&self, name: &str) -> Option<Addresses> {
        parse_range(self.values.get(name)?).ok()
    }
}
