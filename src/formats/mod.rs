//! The file formats, in folders by family, and the table that lists them.

pub mod archive;
mod binary;
mod chains;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod generated;
mod lines;
mod records;
mod source;
pub mod table;
mod unread;
mod words;

pub use table::TABLE;
