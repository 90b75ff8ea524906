//! Open files, and the views of them that a front end asks for. No browser types.
//!
//! Each question states everything that its answer depends on. The engine is only a cache, so
//! an answer cannot be for stale settings, and a new engine can take over from one that died.

mod answering;
mod batch;
mod cache;
mod catalog;
mod command_line;
mod demangle;
mod document;
mod export;
mod file_bytes;
pub mod finder;
mod layout;
mod memo;
mod messages;
mod names;
mod outcome;
pub mod protocol;
#[cfg(test)]
mod tests;
pub mod units;
mod views;

pub use cache::Engine;
pub use command_line::{command_line, shell_word};
pub use document::Document;
pub use file_bytes::FileBytes;
pub use messages::{Audience, describe, describe_all};
pub use names::{output_name, stem};
pub use views::checksums::{USUAL_CHECKSUMS, sums};
