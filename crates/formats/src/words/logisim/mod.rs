//! Logisim's memory images: a line with the version and style, then words in hex.

mod read;
mod write;

use crate::codec::options::{
    BYTE_ORDER, FILL, INPUT_BYTE_ORDER, INPUT_WORD_BITS, LINE_END, RANGE, WORD_BITS,
};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup};

pub static FORMAT: Format = Format {
    id: "logisim",
    name: "Logisim image",
    group: FormatGroup::Fpga,
    extensions: &["txt"],
    decoder: Some(Decoder::new(
        FileStructure::Text { recognise: read::recognise, read: read::read },
        &[INPUT_WORD_BITS.prominent().spec, INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(
        &[write::STYLE.spec, WORD_BITS.spec, BYTE_ORDER.spec, RANGE.spec, FILL.spec, LINE_END.spec],
        write::write,
    )),
};
