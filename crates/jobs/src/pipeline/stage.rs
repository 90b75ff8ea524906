//! The diagnostics and effects that the stages of a job report.

use hexdrop_core::diagnostic::Diagnostic;
use serde::{Deserialize, Serialize};

pub use crate::job::Stage;
use crate::steps::{PatchedRange, StoredChecksum};

/// A diagnostic, and the stage that caused it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StageDiagnostic {
    pub stage: Stage,
    pub diagnostic: Diagnostic,
}

/// What a step did, as a phrase such as "Removed 4 bytes".
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effect {
    pub stage: Stage,
    pub phrase: String,
}

/// Everything that the stages have reported so far.
#[derive(Clone, Default)]
pub struct StageLog {
    pub diagnostics: Vec<StageDiagnostic>,
    pub effects: Vec<Effect>,
    /// The checksums that steps stored, with the values and addresses that they had at that time.
    pub checksums: Vec<StoredChecksum>,
    pub patches: Vec<(Stage, PatchedRange)>,
}

impl StageLog {
    pub fn report(&mut self, stage: Stage, diagnostics: Vec<Diagnostic>) {
        self.diagnostics
            .extend(diagnostics.into_iter().map(|diagnostic| StageDiagnostic { stage, diagnostic }));
    }
}
