//! The summary line of a merge's tab, and the merge's settings.

mod files;
mod header;

pub use header::{MergeHeader, merge_diagnostics};
