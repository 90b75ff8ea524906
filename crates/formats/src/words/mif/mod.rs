//! Memory Initialization Files for Altera and Intel FPGAs: a few settings, then `address : words;`.

mod radix;
mod read;
mod settings;
mod write;

use crate::codec::options::{BYTE_ORDER, DEPTH, FILL, INPUT_BYTE_ORDER, LINE_END, WORD_BITS};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup};

pub static FORMAT: Format = Format {
    id: "mif",
    name: "MIF",
    group: FormatGroup::Fpga,
    extensions: &["mif"],
    decoder: Some(Decoder::new(
        FileStructure::Text { recognise: read::recognise, read: read::read },
        &[INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(
        &[
            WORD_BITS.spec,
            BYTE_ORDER.spec,
            DEPTH.spec,
            write::ADDRESS_RADIX.spec,
            write::DATA_RADIX.spec,
            FILL.spec,
            LINE_END.spec,
        ],
        write::write,
    )),
};
