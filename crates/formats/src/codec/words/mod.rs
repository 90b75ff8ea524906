//! Shared code for text formats that list numbers without a checksum on each line.
//!
//! - `lexer` splits each line into tokens, and `classify` separates data from other text.
//! - `survey` and `column` collect statistics for format detection.
//! - `cursor` loads bytes. `list` loads each `number` as a word, and `width` infers the word width.
//! - `addressed` parses lines of `address: values`.
//! - `fast_path` loads lines that have the same layout as the previous line.
//! - `word_format` writes words.

mod addressed;
mod classify;
mod column;
mod cursor;
mod fast_path;
mod lexer;
mod list;
mod number;
mod python;
mod survey;
mod width;
mod word_format;

pub use addressed::{LineItem, address_and_values, classify_addressed, line_items};
pub use classify::{TokenClass, classify_any_width, classify_token, data_tokens};
pub use column::FirstColumnStats;
pub use cursor::LoadCursor;
#[cfg(test)]
pub use fast_path::FAST_PATH_LINES;
pub use fast_path::{LinePattern, LineTemplate, MatchedRow};
pub use lexer::{Lexer, LexerRules};
pub use list::{WordListLoader, ZeroPadding};
pub use number::{NumberToken, append_digits, without_0x};
pub use python::is_python;
pub use survey::DataLineSurvey;
pub use width::{InferredWidth, WidthStats, parse_width};
pub use word_format::{WordFormat, WordSeparator, reads_little_endian};
