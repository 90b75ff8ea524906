//! The head of a file's tab: what it is, how it is read, and what is wrong with it as a whole.

mod details;
mod head;
mod parts;
mod problems;
mod wording;

pub use head::FileHead;
pub use problems::GeneralProblems;
pub use wording::{holds, verdict};
