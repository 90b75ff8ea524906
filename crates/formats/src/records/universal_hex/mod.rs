//! micro:bit Universal Hex: Intel HEX with blocks or sections for each version of the board.

mod board;
mod write;

use hexdrop_core::code::Code;
use hexdrop_core::number::parse_digits;

use self::board::{BLOCK_END, BLOCK_START, CUSTOM_DATA, PADDING};
use super::intel;
use crate::codec::parts::PartKind;
use crate::codec::records::{Dialect, Record, RecordFormat, Syntax};
use crate::codec::{Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Statement};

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

static RECORDS: RecordFormat = RecordFormat {
    dialect: Some(Dialect {
        is_dialect_record,
        parts: PartKind::new("programs for the micro:bit"),
        part_name: board::name,
    }),
    ..RecordFormat::new(&SYNTAX)
};

static SYNTAX: Syntax = Syntax { statement, ..intel::SYNTAX };

/// The number of digits in the board id, which is at the start of a block start record's data.
const ID_DIGITS: usize = 4;

fn is_dialect_record(body: &[u8]) -> bool {
    matches!(body.get(6..8), Some([b'0', b'A' | b'a' | b'D' | b'd']))
}

fn statement(record: &Record) -> Statement {
    match record.value(FieldKind::Type).map(|kind| kind as u8) {
        Some(BLOCK_START) => {
            match record.digits(FieldKind::Data).get(..ID_DIGITS).and_then(|digits| parse_digits(digits, 16))
            {
                Some(id) => Statement::Part(Some(id as u32)),
                None if record.is_damaged => Statement::Part(None),
                None => Statement::Invalid(
                    FieldKind::Count,
                    Code::Length,
                    "A block start needs a board's id.".to_owned(),
                ),
            }
        }
        Some(BLOCK_END) => Statement::Part(None),
        Some(PADDING) => Statement::Padding,
        Some(CUSTOM_DATA) if record.data_length() == 0 => Statement::Padding,
        Some(CUSTOM_DATA) => record.data(),
        _ => intel::statement(record),
    }
}
