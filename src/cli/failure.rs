//! How a command tells of problems, and ends.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

use clap::ArgMatches;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::log::strict_failure;
use hexdrop_core::printable::printable;
use hexdrop_jobs::render::{Audience, describe};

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
    tell_to(Audience::Command, subject, diagnostic);
}

pub fn tell_to(audience: Audience, subject: &str, diagnostic: &Diagnostic) {
    count_warnings((diagnostic.severity() == Severity::Warning).into());
    complain(&describe(subject, diagnostic, None, audience));
}

/// The warnings that this run has printed.
static WARNINGS: AtomicU64 = AtomicU64::new(0);

pub fn count_warnings(printed: u64) {
    WARNINGS.fetch_add(printed, Ordering::Relaxed);
}

pub fn is_strict(matches: &ArgMatches) -> bool {
    matches.get_flag("strict")
}

/// Fails under `--strict` if a warning has been printed. A command calls this before it writes anything.
pub fn check_strict(matches: &ArgMatches) -> Result<(), Failure> {
    match strict_failure(WARNINGS.load(Ordering::Relaxed)).filter(|_| is_strict(matches)) {
        Some(failure) => Err(failure.into()),
        None => Ok(()),
    }
}
