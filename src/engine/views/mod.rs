//! A file for each thing that the page shows.

pub mod checksums;
pub mod compare;
mod line_up;
pub mod listing;
mod map;
pub mod overview;
pub mod seek;
pub mod summary;
