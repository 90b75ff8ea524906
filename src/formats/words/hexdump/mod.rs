//! Dumps as `xxd`, `hexdump -C` and `srec_cat` print them: an offset, bytes in hex, and the same as text.

mod read;
mod row;
mod write;

use crate::codec::options::{INPUT_BYTE_ORDER, LINE_END};
use crate::codec::{Decoder, Encoder, Format, Group, Source};

pub static FORMAT: Format = Format {
    id: "hexdump",
    name: "Hex dump",
    group: Group::Text,
    extensions: &["dump", "xxd"],
    decoder: Some(Decoder::new(
        Source::Text { recognise: read::recognise, read: read::read },
        &[INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(&[write::STYLE.spec, LINE_END.spec], write::write)),
};
