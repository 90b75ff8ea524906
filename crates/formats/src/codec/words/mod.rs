//! Formats made of numbers without checksums: what on a line is data, and loading it.
//!
//! A `lexer` gives each line's tokens, `look` tells data from remarks, and `survey` and `column`
//! weigh a text for detection. A `cursor` loads bytes, and a `list` loads each `number` as a word
//! of the `width` that they have. `addressed` takes `address: values` apart, and `form` writes words.
//! Lines that are laid out like the one before take the `fast_path`.

mod addressed;
mod column;
mod cursor;
mod fast_path;
mod form;
mod lexer;
mod list;
mod look;
mod number;
mod python;
mod survey;
mod width;

pub use addressed::{Item, address_and_values, items, look_addressed};
pub use column::FirstColumn;
pub use cursor::Cursor;
#[cfg(test)]
pub use fast_path::LINES_FOLLOWED;
pub use fast_path::{Model, Pattern, Row};
pub use form::{Separator, WordForm, reads_little_endian};
pub use lexer::{Lexer, Lexicon};
pub use list::{Padding, WordList};
pub use look::{Look, data_tokens, look, look_at_any_width};
pub use number::{Number, spell, without_0x};
pub use python::is_python;
pub use survey::Survey;
pub use width::{Width, Widths, parse_width};
