//! micro:bit Universal Hex: Intel HEX with blocks or sections for each version of the board.

mod board;
mod write;

use hexdrop_core::code::Code;
use hexdrop_core::number::parse_digits;

use self::board::{BLOCK_END, BLOCK_START, CUSTOM_DATA, PADDING};
use super::intel;
use crate::codec::parts::PartKind;
use crate::codec::records::{Dialect, Meaning, Record, Records, Syntax};
use crate::codec::{Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup};

pub static FORMAT: Format = Format {
    id: "universal-hex",
    name: "Universal Hex (micro:bit)",
    group: FormatGroup::Vendor,
    extensions: &["hex"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[])),
    encoder: Some(Encoder {
        keeps_files_separate: true,
        ..Encoder::new(&[write::FIRST_BOARD.spec], write::write)
    }),
};

static RECORDS: Records = Records {
    dialect: Some(Dialect {
        is_own,
        parts: PartKind::new("programs for the micro:bit"),
        part_name: board::name,
    }),
    ..Records::new(&SYNTAX)
};

static SYNTAX: Syntax = Syntax { meaning, ..intel::SYNTAX };

/// The digits of a board's id, with which a block start's data begins.
const ID_DIGITS: usize = 4;

fn is_own(body: &[u8]) -> bool {
    matches!(body.get(6..8), Some([b'0', b'A' | b'a' | b'D' | b'd']))
}

fn meaning(record: &Record) -> Meaning {
    match record.value(FieldKind::Type).map(|kind| kind as u8) {
        Some(BLOCK_START) => {
            match record.digits(FieldKind::Data).get(..ID_DIGITS).and_then(|digits| parse_digits(digits, 16))
            {
                Some(id) => Meaning::Part(Some(id as u32)),
                None if record.is_damaged => Meaning::Part(None),
                None => Meaning::Invalid(
                    FieldKind::Count,
                    Code::Length,
                    "A block start needs a board's id.".to_owned(),
                ),
            }
        }
        Some(BLOCK_END) => Meaning::Part(None),
        Some(PADDING) => Meaning::Padding,
        Some(CUSTOM_DATA) if record.data_length() == 0 => Meaning::Padding,
        Some(CUSTOM_DATA) => record.data(1),
        _ => intel::meaning(record),
    }
}
