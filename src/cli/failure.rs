//! Error reporting and exit statuses.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

use clap::ArgMatches;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::log::strict_failure;
use hexdrop_core::printable::printable;
use hexdrop_jobs::render::{Audience, describe};

/// The reason why a command failed, which is also its exit status. The error messages have already been printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// The input has errors, the output cannot hold it, or two files differ.
    Content = 1,
    /// The command line is invalid, or a file cannot be read or written.
    UsageOrIo = 2,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        print_diagnostic("hexdrop", &diagnostic);
        Self::of(&diagnostic)
    }
}

impl Failure {
    pub fn of(diagnostic: &Diagnostic) -> Self {
        if diagnostic.is(Code::Usage) { Self::UsageOrIo } else { Self::Content }
    }

    pub fn usage_or_io(message: String) -> Self {
        print_stderr(&format!("hexdrop: {}\n", printable(message.as_bytes())));
        Self::UsageOrIo
    }
}

/// Writes to standard error. A failure is ignored, because there is nowhere else to report it.
pub fn print_stderr(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

/// Prints a diagnostic that does not refer to a line of a file.
pub fn print_diagnostic(subject: &str, diagnostic: &Diagnostic) {
    print_diagnostic_for(Audience::Command, subject, diagnostic);
}

pub fn print_diagnostic_for(audience: Audience, subject: &str, diagnostic: &Diagnostic) {
    count_warnings((diagnostic.severity() == Severity::Warning).into());
    print_stderr(&describe(subject, diagnostic, None, audience));
}

/// The number of warnings that this process has printed.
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
