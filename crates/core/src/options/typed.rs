//! The declaration of an option together with the type of its value.

use std::marker::PhantomData;

use super::spec::{Kind, OptionScope, Spec};
use super::value::Value;
use crate::diagnostic::Action;

/// An option whose value is a `T`.
pub struct Opt<T> {
    pub spec: Spec,
    value: PhantomData<fn() -> T>,
}

/// An option's name with a value, for tables.
pub struct Assignment {
    pub name: &'static str,
    pub value: &'static str,
}

impl<T: Value> Opt<T> {
    pub const fn new(name: &'static str, label: &'static str, default: &'static str) -> Self {
        let spec = Spec {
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

    /// Allows only the values of `kind`, which must be among those of `T`.
    pub const fn narrowed(mut self, kind: Kind) -> Self {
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

    /// See [`Spec::is_prominent`].
    pub const fn prominent(mut self) -> Self {
        self.spec.is_prominent = true;
        self
    }

    /// See [`Spec::is_superseded`].
    pub const fn superseded(mut self) -> Self {
        self.spec.is_superseded = true;
        self
    }

    pub const fn is(&self, value: &'static str) -> Assignment {
        Assignment { name: self.spec.name, value }
    }

    /// What a remedy does to give it this value.
    pub fn set_to(&self, value: T) -> Action {
        Action::Set { option: self.spec.name.to_owned(), value: value.text() }
    }
}

impl<T: Value> Opt<Option<T>> {
    /// An option without a default. `unset` says in a few words what it means to leave it so.
    pub const fn optional(name: &'static str, label: &'static str, unset: &'static str) -> Self {
        let mut option = Self::new(name, label, "");
        option.spec.unset = unset;
        option
    }
}
