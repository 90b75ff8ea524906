//! The text of a load file: its encoding, lines, whitespace and hex digits.

mod characters;
mod digits;
mod encoding;
pub mod hex;
mod line_prefix;
mod lines;
mod simd;

pub use characters::{look_alike, skip_whitespace, whitespace_length, words};
pub use encoding::{EIGHT_BIT_DEL_CHARACTERS, Encoding, TextEdit};
pub use line_prefix::{code_line_prefix_end, continuation_start, line_prefix_end};
pub use lines::{BYTE_ORDER_MARK, LineIndex, Location, is_line_end, line_at, line_end, next_line};
