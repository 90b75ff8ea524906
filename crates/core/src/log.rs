//! Collects the diagnostics of one file.

use serde::{Deserialize, Serialize};

use super::code::Code;
use super::diagnostic::{Diagnostic, Severity};
use super::limits::MAX_LISTED_DIAGNOSTICS;
use super::number::count;
use super::sort::sort_by_number;

/// The number of diagnostics of each severity, including those that are not listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct DiagnosticCounts {
    pub errors: u64,
    pub warnings: u64,
    pub notes: u64,
}

/// A collection of diagnostics. Counts all of them, and lists up to [`MAX_LISTED_DIAGNOSTICS`] of each severity.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DiagnosticLog {
    pub listed: Vec<Diagnostic>,
    pub counts: DiagnosticCounts,
}

impl DiagnosticLog {
    /// Counts one diagnostic. Returns whether there is room to list it, so that a caller can avoid building it.
    pub fn count(&mut self, severity: Severity) -> bool {
        let count = match severity {
            Severity::Error => &mut self.counts.errors,
            Severity::Warning => &mut self.counts.warnings,
            Severity::Note => &mut self.counts.notes,
        };
        *count += 1;
        *count <= MAX_LISTED_DIAGNOSTICS as u64
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.count(diagnostic.severity()) {
            self.listed.push(diagnostic);
        }
    }

    pub fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }

    /// Sorts the list in file order, with whole-file diagnostics first, and truncates it to the limit. Truncation drops
    /// notes first, then warnings, then errors, and whole-file diagnostics last.
    pub fn finish(&mut self) {
        let position = |diagnostic: &Diagnostic| {
            diagnostic.details.span.as_ref().map_or(0, |span| span.start as u64 + 1)
        };
        let rank = |diagnostic: &Diagnostic| {
            if diagnostic.details.span.is_none() { 0 } else { diagnostic.severity() as u64 + 1 }
        };
        sort_by_number(&mut self.listed, position);
        sort_by_number(&mut self.listed, rank);
        self.listed.truncate(MAX_LISTED_DIAGNOSTICS);
        sort_by_number(&mut self.listed, position);
    }

    /// Returns the number of diagnostics that were counted but not listed.
    pub fn unlisted(&self) -> u64 {
        self.counts.errors + self.counts.warnings + self.counts.notes - self.listed.len() as u64
    }
}

/// Returns the error that strict mode reports if there are any warnings.
pub fn strict_failure(warnings: u64) -> Option<Diagnostic> {
    let message = || format!("Strict mode allows no warnings, and found {}.", count(warnings, "warning"));
    (warnings > 0).then(|| Diagnostic::error(Code::Strict, message()))
}
