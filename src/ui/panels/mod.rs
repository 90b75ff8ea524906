//! The parts of the page. `root` contains the `shell` and one `workspace`, which contains the other panels.

mod compare;
mod export;
mod file;
mod findings;
mod form;
mod history;
mod lists;
mod map;
mod memory;
mod merge;
mod printout;
mod records;
mod root;
mod shell;
mod steps;
mod viewer;
mod workspace;

pub use root::{Root, RootProps};
