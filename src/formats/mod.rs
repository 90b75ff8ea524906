//! The file formats, in folders by family, and the table that lists them.

mod binary;
mod records;
mod source;
mod table;
mod unread;
mod words;

pub use table::{TABLE, usual_output};
