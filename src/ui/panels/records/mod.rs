//! The listing of a file's records.

mod fixes;
mod line_editor;
mod listing;
mod print;
mod row;
mod status;

pub use listing::Records;
