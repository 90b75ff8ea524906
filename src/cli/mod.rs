//! The `hexdrop` command: the same engine, for build scripts.

mod arguments;
mod convert;
mod diff;
mod files;
mod info;
mod manual;
mod output;
mod repair;
mod signals;

use std::io::Write;
use std::process::ExitCode;

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::printable::printable;
use crate::engine::{Audience, describe};

/// Why a command stopped. Its messages have been printed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Failure {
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
    fn of(diagnostic: &Diagnostic) -> Self {
        if diagnostic.is(Code::Usage) { Self::Trouble } else { Self::Content }
    }

    fn trouble(message: String) -> Self {
        complain(&format!("hexdrop: {}\n", printable(message.as_bytes())));
        Self::Trouble
    }
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
fn complain(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

/// Prints a diagnostic that points to no line.
fn tell(subject: &str, diagnostic: &Diagnostic) {
    complain(&describe(subject, diagnostic, None, Audience::Command));
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let matches = arguments::parse();
    let result = matches.and_then(|matches| match matches.subcommand() {
        Some(("info", matches)) => info::run(matches),
        Some(("convert", matches)) => convert::run(matches),
        Some(("repair", matches)) => repair::run(matches),
        Some(("diff", matches)) => diff::run(matches),
        Some(("completions", matches)) => manual::completions(matches),
        Some(("manual", matches)) => manual::pages(matches),
        _ => Err(Failure::Trouble),
    });
    ExitCode::from(result.map_or_else(|failure| failure as u8, |()| 0))
}
