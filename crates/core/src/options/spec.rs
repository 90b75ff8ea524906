//! The description of an option, from which forms, command-line flags and validation are generated.

use serde::{Deserialize, Serialize};

use crate::formula::FormulaKind;
use crate::notation::Notation;

/// The kind of value that an option or a step's argument accepts.
#[derive(Clone, Copy)]
pub enum ValueKind {
    Choice(&'static [ChoiceItem]),
    /// `yes` or `no`.
    Switch,
    /// A name from a long list. Case and punctuation are ignored.
    Name(&'static NameList),
    Literal(Notation),
    /// A formula. Only step arguments use this kind.
    Formula(FormulaKind),
}

/// One item of a [`ValueKind::Choice`]: its value and the label that a menu shows.
pub struct ChoiceItem {
    pub value: &'static str,
    pub label: &'static str,
}

impl ChoiceItem {
    pub const fn new(value: &'static str, label: &'static str) -> Self {
        Self { value, label }
    }
}

/// A list of valid names that is too long for a menu.
pub struct NameList {
    pub list: fn() -> Vec<String>,
    pub check: fn(&str) -> Result<(), String>,
    /// Whether a 32-bit number is also accepted, for a value that has no name.
    pub takes_number: bool,
}

impl ValueKind {
    pub const ADDRESS: Self = Self::Literal(Notation::Address);
    pub const BYTE: Self = Self::Literal(Notation::Byte);
    pub const RANGE: Self = Self::Literal(Notation::Range);
    pub const TEXT: Self = Self::Literal(Notation::Text);

    pub const fn count(low: u32, high: u32) -> Self {
        Self::Literal(Notation::Count(low, high))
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
            Self::Literal(notation) => notation.check(value),
            Self::Formula(formula) => formula.check(value),
        }
    }

    /// Returns a warning for each part of `value` that is valid, but probably not what the user meant.
    pub fn warnings(self, value: &str) -> Vec<String> {
        match self {
            Self::Literal(notation) => notation.warnings(value),
            Self::Formula(formula) => formula.warnings(value),
            Self::Name(NameList { takes_number: true, .. }) => Notation::Address.warnings(value),
            Self::Name(_) | Self::Choice(_) | Self::Switch => Vec::new(),
        }
    }
}

/// The files to which the page applies an output option, besides the file for which the user set it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OptionScope {
    /// No other files. The value is specific to one file, such as a start address.
    File,
    /// The other files of the same download. The value changes the data, so it is not remembered.
    Download,
    /// All files that are opened later, also in later visits.
    Remembered,
}

/// The declaration of one option. An empty default means that the option is unset.
#[derive(Clone, Copy)]
pub struct OptionSpec {
    pub name: &'static str,
    pub label: &'static str,
    pub kind: ValueKind,
    pub default: &'static str,
    /// A few words that describe what happens if the option is unset.
    pub unset: &'static str,
    pub scope: OptionScope,
    /// Most users need this option, so forms show it beside the format rather than in a collapsed section.
    pub is_prominent: bool,
    /// Another option has replaced this option, so forms do not show it.
    pub is_superseded: bool,
}
