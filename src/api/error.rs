//! The error type of the library.

use std::fmt;

use hexdrop_core::diagnostic::Diagnostic;

/// Why an operation failed: a damaged file, a step that cannot be applied, or wrong settings.
#[derive(Clone, Debug)]
pub struct Error(pub(super) Vec<Diagnostic>);

impl Error {
    /// Everything that was found up to the failure, warnings and notes included.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.0.iter().find(|diagnostic| diagnostic.is_error()) else { return Ok(()) };
        match first.line() {
            Some(line) => write!(f, "Line {line}: {first}"),
            None => write!(f, "{first}"),
        }
    }
}

impl std::error::Error for Error {}
