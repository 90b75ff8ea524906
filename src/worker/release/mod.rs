//! Runs and writes job files for the page.

mod run;
mod save;

pub use run::{parse, run};
pub use save::write;
