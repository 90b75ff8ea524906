//! The summary line of a file's tab: the format, the input options, and problems that affect the whole file.

mod header;
mod parts;
mod problems;
mod wording;

pub use header::FileHeader;
pub use parts::PartChoice;
pub use problems::{general_diagnostics, is_urgent};
pub use wording::size_summary;
