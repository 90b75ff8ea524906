//! Verilog memory files, as `$readmemh` and `$readmemb` load them: words, and `@` before a word's address.

mod numbers;
mod read;
mod recognise;
mod token;
mod write;

use hexdrop_core::options::{ChoiceItem, ValueKind};

use crate::codec::options::{
    AddressMeaning, BYTE_ORDER, FILL, HEX_OR_BINARY, INPUT_ADDRESSES, INPUT_BYTE_ORDER, INPUT_RADIX,
    INPUT_WORD_BITS, LINE_END, RANGE, WORD_BITS,
};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup};

const ADDRESS_UNIT_CHOICES: ValueKind = ValueKind::Choice(&[
    ChoiceItem::new(AddressMeaning::Auto.word(), "Not stated"),
    ChoiceItem::new(AddressMeaning::Words.word(), "Count words"),
    ChoiceItem::new(AddressMeaning::Bytes.word(), "Count bytes"),
]);

pub static FORMAT: Format = Format {
    id: "verilog",
    name: "Verilog memory",
    group: FormatGroup::Fpga,
    extensions: &["vmem", "mem", "vh"],
    decoder: Some(Decoder::new(
        FileStructure::Text { recognise: recognise::recognise, read: read::read },
        &[
            INPUT_RADIX.spec,
            INPUT_WORD_BITS.prominent().spec,
            INPUT_BYTE_ORDER.spec,
            INPUT_ADDRESSES.restricted_to(ADDRESS_UNIT_CHOICES).spec,
        ],
    )),
    encoder: Some(Encoder::new(
        &[
            WORD_BITS.spec,
            BYTE_ORDER.spec,
            HEX_OR_BINARY.spec,
            write::ADDRESSES.spec,
            RANGE.spec,
            FILL.spec,
            LINE_END.spec,
        ],
        write::write,
    )),
};
