//! Collects the diagnostics of one file.

use serde::{Deserialize, Serialize};

use super::code::Code;
use super::diagnostic::{Diagnostic, Severity};
use super::limits::LISTED_DIAGNOSTICS;
use super::number::count;
use super::sort::sort_by_number;

/// How many diagnostics there are of each severity, listed or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub errors: u64,
    pub warnings: u64,
    pub notes: u64,
}

/// Collects diagnostics: counts all of them and keeps the first of each severity.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Log {
    pub listed: Vec<Diagnostic>,
    pub counts: Counts,
}

impl Log {
    /// Counts one diagnostic, and says whether it is worth making and listing.
    pub fn count(&mut self, severity: Severity) -> bool {
        let count = match severity {
            Severity::Error => &mut self.counts.errors,
            Severity::Warning => &mut self.counts.warnings,
            Severity::Note => &mut self.counts.notes,
        };
        *count += 1;
        *count <= LISTED_DIAGNOSTICS as u64
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.count(diagnostic.severity()) {
            self.listed.push(diagnostic);
        }
    }

    pub fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }

    /// Puts the list in file order, with whole-file diagnostics first, and cuts it to the limit.
    /// Warnings give way to errors, and both to what concerns the whole file.
    pub fn finish(&mut self) {
        let position = |diagnostic: &Diagnostic| {
            diagnostic.details.span.as_ref().map_or(0, |span| span.start as u64 + 1)
        };
        let rank = |diagnostic: &Diagnostic| {
            if diagnostic.details.span.is_none() { 0 } else { diagnostic.severity() as u64 + 1 }
        };
        sort_by_number(&mut self.listed, position);
        sort_by_number(&mut self.listed, rank);
        self.listed.truncate(LISTED_DIAGNOSTICS);
        sort_by_number(&mut self.listed, position);
    }

    /// How many were counted but left off the list.
    pub fn unlisted(&self) -> u64 {
        self.counts.errors + self.counts.warnings + self.counts.notes - self.listed.len() as u64
    }
}

/// The error that strict mode makes of this many warnings, if there are any.
pub fn strict_failure(warnings: u64) -> Option<Diagnostic> {
    let message = || format!("Strict mode allows no warnings, and found {}.", count(warnings, "warning"));
    (warnings > 0).then(|| Diagnostic::error(Code::Strict, message()))
}
