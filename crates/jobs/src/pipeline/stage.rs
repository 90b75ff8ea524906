//! The places on the way from the files to the image, and what is said at them.

use hexdrop_core::diagnostic::Diagnostic;
use serde::{Deserialize, Serialize};

/// A place on the way from the files to the image. Files and steps count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    /// One of a file's own steps.
    Input {
        file: usize,
        step: usize,
    },
    Merge,
    Whole {
        step: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remark {
    pub stage: Stage,
    pub diagnostic: Diagnostic,
}

/// What a step did, in a phrase.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effect {
    pub stage: Stage,
    pub phrase: String,
}
