//! The header of a file's tab: the format, the input options, and problems that affect the whole file.

mod details;
mod header;
mod parts;
mod problems;
mod wording;

pub use header::FileHeader;
pub use problems::GeneralProblems;
pub use wording::{problem_summary, size_summary};
