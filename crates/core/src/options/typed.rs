//! The declaration of an option together with the type of its value.

use std::marker::PhantomData;

use super::spec::{OptionScope, OptionSpec, ValueKind};
use super::value::OptionValue;
use crate::diagnostic::RemedyAction;

/// An option whose value is a `T`.
pub struct Opt<T> {
    pub spec: OptionSpec,
    value: PhantomData<fn() -> T>,
}

/// An option's name and a value for it, for use in constant tables.
pub struct OptionAssignment {
    pub name: &'static str,
    pub value: &'static str,
}

impl<T: OptionValue> Opt<T> {
    pub const fn new(name: &'static str, label: &'static str, default: &'static str) -> Self {
        let spec = OptionSpec {
            name,
            label,
            kind: T::KIND,
            default,
            unset: "",
            scope: OptionScope::Remembered,
            is_prominent: false,
            is_superseded: false,
        };
        Self { spec, value: PhantomData }
    }

    /// Restricts the option to the values of `kind`, which must all be valid values of `T`.
    pub const fn restricted_to(mut self, kind: ValueKind) -> Self {
        self.spec.kind = kind;
        self
    }

    /// See [`OptionScope::File`].
    pub const fn per_file(mut self) -> Self {
        self.spec.scope = OptionScope::File;
        self
    }

    /// See [`OptionScope::Download`].
    pub const fn per_download(mut self) -> Self {
        self.spec.scope = OptionScope::Download;
        self
    }

    /// See [`OptionSpec::is_prominent`].
    pub const fn prominent(mut self) -> Self {
        self.spec.is_prominent = true;
        self
    }

    /// See [`OptionSpec::is_superseded`].
    pub const fn superseded(mut self) -> Self {
        self.spec.is_superseded = true;
        self
    }

    pub const fn with_value(&self, value: &'static str) -> OptionAssignment {
        OptionAssignment { name: self.spec.name, value }
    }

    /// Returns the remedy action that sets this option to `value`.
    pub fn set_to(&self, value: T) -> RemedyAction {
        RemedyAction::Set { option: self.spec.name.to_owned(), value: value.text() }
    }
}

impl<T: OptionValue> Opt<Option<T>> {
    /// Declares an option without a default. `unset` describes in a few words what happens if the option is unset.
    pub const fn optional(name: &'static str, label: &'static str, unset: &'static str) -> Self {
        let mut option = Self::new(name, label, "");
        option.spec.unset = unset;
        option
    }
}
