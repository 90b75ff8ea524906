//! Detects a file's format and encoding from its content.
//!
//! Each format is tested on a `sample` of the file. `candidates` ranks the evidence, independently of the order of the
//! registry. `decision` then chooses the strongest candidate, or asks the user to break a tie. If no format matches,
//! `unrecognised` describes what the file looks like.

mod candidates;
mod decision;
mod padding;
mod sample;
mod unrecognised;

pub use decision::{DetectionResult, detect};
