//! C source with arrays of numbers. Nothing is computed: an element is a number or a character.
//!
//! `tokens` splits the text, `declarations` finds the arrays, `elements` walks one, and `read` loads it.

mod declarations;
mod elements;
mod head;
mod read;
mod tokens;
mod write;

use super::safe::NAME;
use crate::codec::options::{INPUT_BYTE_ORDER, INPUT_WORD_BITS, LINE_END, LOAD_ADDRESS, START, record_bytes};
use crate::codec::{Decoder, Encoder, Format, Group, Source};

pub static FORMAT: Format = Format {
    id: "c-array",
    name: "C array",
    group: Group::Text,
    extensions: &["c", "h"],
    decoder: Some(Decoder::new(
        Source::Text { recognise: read::recognise, read: read::read },
        &[LOAD_ADDRESS.spec, INPUT_WORD_BITS.spec, INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(
        &[NAME.spec, record_bytes(255, "12"), START.spec, LINE_END.spec],
        write::write,
    )),
};
