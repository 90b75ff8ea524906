//! How a command tells of problems, and ends.

use std::io::Write;

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::printable::printable;
use crate::engine::{Audience, describe};

/// Why a command stopped. Its messages have been printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// The input has errors, the output cannot hold it, or two files differ.
    Content = 1,
    /// A mistake on the command line, or a file that cannot be read or written.
    Trouble = 2,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        tell("hexdrop", &diagnostic);
        Self::of(&diagnostic)
    }
}

impl Failure {
    pub fn of(diagnostic: &Diagnostic) -> Self {
        if diagnostic.is(Code::Usage) { Self::Trouble } else { Self::Content }
    }

    pub fn trouble(message: String) -> Self {
        complain(&format!("hexdrop: {}\n", printable(message.as_bytes())));
        Self::Trouble
    }
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub fn complain(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

/// Prints a diagnostic that points to no line.
pub fn tell(subject: &str, diagnostic: &Diagnostic) {
    complain(&describe(subject, diagnostic, None, Audience::Command));
}
