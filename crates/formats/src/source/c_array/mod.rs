//! C source code with arrays of numbers. Expressions are not evaluated: each element must be a number or a character.
//!
//! `tokens` splits the text, `declarations` finds the arrays, `elements` parses an initialiser, and `read` loads the
//! data.

mod declarations;
mod elements;
mod head;
mod read;
mod tokens;
mod write;

use super::sanitise::NAME;
use crate::codec::options::{INPUT_BYTE_ORDER, INPUT_WORD_BITS, LINE_END, LOAD_ADDRESS, START, record_bytes};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup};

pub static FORMAT: Format = Format {
    id: "c-array",
    name: "C array",
    group: FormatGroup::Text,
    extensions: &["c", "h"],
    decoder: Some(Decoder::new(
        FileStructure::Text { recognise: read::recognise, read: read::read },
        &[LOAD_ADDRESS.spec, INPUT_WORD_BITS.spec, INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(
        &[NAME.spec, record_bytes(255, "12"), START.spec, LINE_END.spec],
        write::write,
    )),
};
