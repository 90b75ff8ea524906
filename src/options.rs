//! Named options. Formats declare them; forms, flags and checks are made from the declarations.

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::number::{Addresses, parse_address, parse_between, parse_number, parse_range};

/// The values that an option takes.
#[derive(Clone, Copy)]
pub enum Kind {
    /// One of these values, each with its label.
    Choice(&'static [(&'static str, &'static str)]),
    /// `yes` or `no`.
    Switch,
    /// A number from the first to the second.
    Number(u32, u32),
    Address,
    Range,
    /// Text that this function accepts, and values to suggest.
    Text(fn(&str) -> Result<(), String>, fn() -> Vec<String>),
}

impl Kind {
    pub const ANY_TEXT: Self = Self::Text(|_| Ok(()), Vec::new);
}

/// The declaration of one option. An empty default means that the option is unset.
#[derive(Clone, Copy)]
pub struct Spec {
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    pub default: &'static str,
}

impl Spec {
    pub const fn new(name: &'static str, label: &'static str, kind: Kind, default: &'static str) -> Self {
        Self { name, label, kind, default }
    }

    fn check(&self, value: &str) -> Result<(), String> {
        let one_of = |values: Vec<&str>| match values.contains(&value) {
            true => Ok(()),
            false => Err(format!("“{value}” is not one of {}.", values.join(", "))),
        };
        match self.kind {
            Kind::Choice(choices) => one_of(choices.iter().map(|choice| choice.0).collect()),
            Kind::Switch => one_of(vec!["yes", "no"]),
            Kind::Number(low, high) => parse_between(value, low.into(), high.into()).map(drop),
            Kind::Address => parse_address(value).map(drop),
            Kind::Range => parse_range(value).map(drop),
            Kind::Text(check, _) => check(value),
        }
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
pub struct Options(Values);

impl Options {
    /// Checks `given` against `specs`. `owner` names whose options they are, for the message.
    pub fn new(owner: &str, specs: &[Spec], given: &Values) -> Result<Self, Diagnostic> {
        let mut values = Values::default();
        for spec in specs {
            values.set(spec.name, spec.default);
        }
        for (name, value) in &given.0 {
            let Some(spec) = specs.iter().find(|spec| spec.name == name) else {
                let known = specs.iter().map(|spec| spec.name).collect::<Vec<_>>().join(", ");
                return Err(Diagnostic::usage(format!("{owner} has no option “{name}”. It has {known}.")));
            };
            spec.check(value).map_err(|why| Diagnostic::usage(format!("Option {name}: {why}")))?;
            values.set(name, value);
        }
        Ok(Self(values))
    }

    /// The value, or nothing if it is unset.
    pub fn text(&self, name: &str) -> &str {
        self.0.get(name).unwrap_or("")
    }

    pub fn on(&self, name: &str) -> bool {
        self.text(name) == "yes"
    }

    pub fn number(&self, name: &str) -> Option<u64> {
        parse_number(self.0.get(name)?).ok()
    }

    pub fn range(&self, name: &str) -> Option<Addresses> {
        parse_range(self.0.get(name)?).ok()
    }
}
