//! The text of a load file: its encoding, lines, blanks and hex digits.

mod characters;
mod encoding;
pub mod hex;
mod kernel;
mod lines;
mod margin;

pub use characters::{blank_length, character, file_name, look_alike, printable, skip_blanks, words};
pub use encoding::Encoding;
pub use lines::{Lines, is_line_end, line_at, line_end, next_line};
pub use margin::margin;
