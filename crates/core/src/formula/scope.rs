//! Where the names in a formula get their values.

use std::cell::Cell;

use crate::address::Addresses;
use crate::code::Code;
use crate::diagnostic::Diagnostic;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SymbolValue {
    /// As the program sees it.
    pub number: u64,
    /// Where its bytes are in the image.
    pub place: u64,
}

pub trait Scope {
    /// From the first address with data to one past the last.
    fn extent(&self) -> Result<Addresses, Diagnostic>;
    fn symbol(&self, name: &str) -> Result<SymbolValue, Diagnostic>;
    fn variable(&self, name: &str) -> Result<&str, Diagnostic>;
}

/// Why a formula has no value.
pub fn failure(message: String) -> Diagnostic {
    Diagnostic::error(Code::Expression, message)
}

/// The scope of an address, in which a symbol stands for the place of its bytes.
pub(super) struct Places<'a>(pub &'a dyn Scope);

impl Scope for Places<'_> {
    fn extent(&self) -> Result<Addresses, Diagnostic> {
        self.0.extent()
    }

    fn symbol(&self, name: &str) -> Result<SymbolValue, Diagnostic> {
        self.0.symbol(name).map(|value| SymbolValue { number: value.place, ..value })
    }

    fn variable(&self, name: &str) -> Result<&str, Diagnostic> {
        self.0.variable(name)
    }
}

/// A scope that knows `first` and `end`, and no other name.
pub(super) struct OnlyExtent<'a>(pub &'a Addresses);

impl Scope for OnlyExtent<'_> {
    fn extent(&self) -> Result<Addresses, Diagnostic> {
        Ok(self.0.clone())
    }

    fn symbol(&self, name: &str) -> Result<SymbolValue, Diagnostic> {
        Err(failure(format!("There is no symbol “{name}”.")))
    }

    fn variable(&self, name: &str) -> Result<&str, Diagnostic> {
        Err(failure(format!("There is no variable “{name}”.")))
    }
}

/// Knows no name, and notes whether it was asked for one.
#[derive(Default)]
struct Unknown {
    was_asked: Cell<bool>,
}

impl Unknown {
    fn refuse<T>(&self) -> Result<T, Diagnostic> {
        self.was_asked.set(true);
        Err(failure(String::new()))
    }
}

impl Scope for Unknown {
    fn extent(&self) -> Result<Addresses, Diagnostic> {
        self.refuse()
    }

    fn symbol(&self, _: &str) -> Result<SymbolValue, Diagnostic> {
        self.refuse()
    }

    fn variable(&self, _: &str) -> Result<&str, Diagnostic> {
        self.refuse()
    }
}

/// What `evaluate` gives if that depends on no name. An error here would be one for every file.
pub fn check_constant<T>(
    evaluate: impl FnOnce(&dyn Scope) -> Result<T, Diagnostic>,
) -> Result<Option<T>, String> {
    let scope = Unknown::default();
    match evaluate(&scope) {
        _ if scope.was_asked.get() => Ok(None),
        Ok(value) => Ok(Some(value)),
        Err(mistake) => Err(mistake.to_string()),
    }
}
