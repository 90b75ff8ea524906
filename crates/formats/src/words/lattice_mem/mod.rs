//! Lattice and Gowin memory files: `#` settings, then words in binary or hex, with or without addresses.

mod header;
mod read;
mod write;

use crate::codec::options::{
    BYTE_ORDER, DEPTH, FILL, HEX_OR_BINARY, INPUT_BYTE_ORDER, INPUT_WORD_BITS, LINE_END, RANGE, WORD_BITS,
};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup};

pub static FORMAT: Format = Format {
    id: "lattice-mem",
    name: "Lattice or Gowin memory",
    group: FormatGroup::Fpga,
    extensions: &["mem", "mi"],
    decoder: Some(Decoder::new(
        FileStructure::Text { recognise: header::recognise, read: read::read },
        &[INPUT_WORD_BITS.spec, INPUT_BYTE_ORDER.spec],
    )),
    encoder: Some(Encoder::new(
        &[
            write::VENDOR.spec,
            HEX_OR_BINARY.spec,
            write::ADDRESSES.spec,
            WORD_BITS.spec,
            BYTE_ORDER.spec,
            DEPTH.spec,
            RANGE.spec,
            FILL.spec,
            LINE_END.spec,
        ],
        write::write,
    )),
};
