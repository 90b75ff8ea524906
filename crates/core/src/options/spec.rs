//! What forms, flags and checks know of an option.

use serde::{Deserialize, Serialize};

use crate::formula::Formula;
use crate::notation::Notation;

/// The values that an option or a step's argument takes.
#[derive(Clone, Copy)]
pub enum Kind {
    Choice(&'static [Alternative]),
    /// `yes` or `no`.
    Switch,
    /// One of many names, in which case and punctuation do not matter.
    Name(&'static Names),
    Written(Notation),
    /// Only a step has these.
    Formula(Formula),
}

/// One value of a choice.
pub struct Alternative {
    pub value: &'static str,
    pub label: &'static str,
}

impl Alternative {
    pub const fn new(value: &'static str, label: &'static str) -> Self {
        Self { value, label }
    }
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

    pub fn check(self, value: &str) -> Result<(), String> {
        let one_of = |values: Vec<&str>| match values.contains(&value) {
            true => Ok(()),
            false => Err(format!("“{value}” is not one of {}.", values.join(", "))),
        };
        match self {
            Self::Choice(choices) => one_of(choices.iter().map(|choice| choice.value).collect()),
            Self::Switch => one_of(vec!["yes", "no"]),
            Self::Name(names) => (names.check)(value),
            Self::Written(notation) => notation.check(value),
            Self::Formula(formula) => formula.check(value),
        }
    }

    /// Sentences about what in `value` is valid, but probably not what was meant.
    pub fn doubts(self, value: &str) -> Vec<String> {
        match self {
            Self::Written(notation) => notation.doubts(value),
            Self::Formula(formula) => formula.doubts(value),
            Self::Name(Names { takes_number: true, .. }) => Notation::Address.doubts(value),
            Self::Name(_) | Self::Choice(_) | Self::Switch => Vec::new(),
        }
    }
}

/// Which files the page applies a writing option to, besides the file for which the user set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OptionScope {
    /// No others. The value describes one file, as a start address does.
    File,
    /// The other files of the same download. The value changes the data, so it is not remembered.
    Download,
    /// All files that are opened later, also in later visits.
    Remembered,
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
    pub scope: OptionScope,
    /// Most users need it, so forms show it beside the format rather than folded away.
    pub is_prominent: bool,
    /// Another option has taken its place, so no form shows it.
    pub is_superseded: bool,
}
