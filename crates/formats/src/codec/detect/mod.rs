//! Tells a file's format and encoding from its content.
//!
//! Each format gives its evidence on a `sample`. `claims` ranks that, whatever the order of the
//! table, and `verdict` takes the strongest, asks, or has `refusal` say what the file looks like.

mod claims;
mod padding;
mod refusal;
mod sample;
mod verdict;

pub use verdict::{Detected, detect};
