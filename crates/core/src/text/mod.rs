//! The text of a load file: its encoding, lines, blanks and hex digits.

mod characters;
mod digits;
mod encoding;
pub mod hex;
mod lines;
mod margin;
mod simd;

pub use characters::{blank_length, look_alike, skip_blanks, words};
pub use encoding::{EIGHT_BIT_RUB_OUTS, Edit, Encoding};
pub use lines::{BYTE_ORDER_MARK, Lines, Location, is_line_end, line_at, line_end, next_line};
pub use margin::{margin, margin_of_code};
