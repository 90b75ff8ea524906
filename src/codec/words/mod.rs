//! Formats made of blank-separated numbers without checksums: what on a line is data, and loading it.

mod cursor;
mod form;
mod lexer;
mod look;
mod survey;

pub use cursor::Cursor;
pub use form::{WordForm, reads_little_endian};
pub use lexer::{Lexer, Lexicon};
pub use look::{Look, look};
pub use survey::Survey;
