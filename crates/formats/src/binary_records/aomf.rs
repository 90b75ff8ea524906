//! Intel's Absolute Object Module Format, for the 8051: a type, a length, contents and a checksum.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::negated_sum;

use crate::codec::frames::{BinaryRecordFormat, Frame, ParsedRecord};
use crate::codec::options::{ByteOrder, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, Statement, WriteContext};

pub static FORMAT: Format = Format {
    id: "aomf",
    name: "Intel AOMF",
    group: FormatGroup::RareBinary,
    extensions: &["aomf", "omf"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&RECORDS), &[])),
    encoder: Some(Encoder::new(&[record_bytes(0xFFF0, "256")], write)),
};

static RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    address_end: 0x1_0000,
    ..BinaryRecordFormat::new(parse, can_begin, "module end record")
};

const HEADER: u8 = 0x02;
const END: u8 = 0x04;
const CONTENT: u8 = 0x06;
const FIXUP: u8 = 0x08;
const KEIL_FIXUP: u8 = 0x09;
/// Keil's tools list the files of a build before the header, which can take kilobytes.
const DEPENDENCIES: u8 = 0x70;

fn can_begin(bytes: &[u8]) -> bool {
    match *bytes {
        // Raw 8051 code also begins with 02, but is not followed by two consistent lengths.
        [HEADER, length, 0, name, ..] => length.checked_sub(name) == Some(4),
        [END, length, 0, name, ..] => length.checked_sub(name) == Some(6),
        [CONTENT, _, _, 0, ..] => true,
        // The fourth byte is the type of the first listed file, or marks the command line.
        [DEPENDENCIES, _, _, 0..=4 | 0xFF, ..] => true,
        _ => false,
    }
}

fn parse(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let title = match file.get(at) {
        Some(&HEADER) => "module header",
        Some(&END) => "module end",
        Some(&CONTENT) => "content record",
        Some(&DEPENDENCIES) => "dependency list",
        _ => "record",
    };
    let mut frame = Frame::new(file, at, title, ByteOrder::Little);
    let (record_type, length) = (frame.code("type", 1).value as u8, frame.count("length", 2));
    let statement = match record_type {
        HEADER | END => {
            let name = frame.count("name length", 1).value;
            frame.text("name", name);
            if record_type == HEADER { Statement::Header } else { Statement::END }
        }
        CONTENT => {
            // SRecord stores the next eight bits of the address in the segment number.
            let (bank, offset) = (frame.code("segment", 1).value, frame.address("address", 2).value);
            frame.data(length.value.saturating_sub(4));
            Statement::data_at(bank << 16 | offset)
        }
        FIXUP | KEIL_FIXUP => {
            Statement::Warning("This fix-up is not applied. The module may not have been linked.")
        }
        // Scopes, debug items, and definitions of segments and symbols.
        0x01 | 0x0E | 0x10 | 0x12 | 0x16 | 0x18 => Statement::Attachment,
        // Keil's variants of those records.
        0x0F | 0x11 | 0x13 | 0x17 | 0x19 => Statement::Attachment,
        // Keil's debug records: types, symbols, source files, browser data and register masks.
        0x20 | 0x22..=0x24 | 0x60..=0x64 | DEPENDENCIES | 0x72 => Statement::Attachment,
        _ => Statement::Warning("An absolute module has no record of this type, so it is not loaded."),
    };
    // The length includes the checksum, but not the type or the length field.
    match (length.value + 2).checked_sub(frame.consumed().len() as u64) {
        Some(rest) => _ = frame.skip("contents", rest),
        None => frame.reject(length, Code::Length, "This length is too small for the record's fields."),
    }
    frame.checksum("checksum", 1, negated_sum(frame.consumed()).into());
    ParsedRecord { frame, statement }
}

fn write_record(output: &mut Output, record_type: u8, contents: &[&[u8]]) {
    let contents = contents.concat();
    let record = [&[record_type], &(contents.len() as u16 + 1).to_le_bytes()[..], &contents].concat();
    output.bytes(&record);
    output.bytes(&[negated_sum(&record)]);
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    /// A name's length and the other fields must fit the byte that [`can_begin`] compares.
    const MAX_NAME_LENGTH: usize = 249;
    /// The translator id of the RL51 linker.
    const TRANSLATOR: u8 = 0xFF;
    let chunks = Chunks::binary(context, RECORDS.address_end, output)?;
    let name = context.header_to_write(MAX_NAME_LENGTH, output).unwrap_or_default();
    write_record(output, HEADER, &[&[name.len() as u8], name, &[TRANSLATOR, 0]]);
    chunks.for_each(|address, data| {
        write_record(output, CONTENT, &[&[0], &(address as u16).to_le_bytes(), data])
    });
    write_record(output, END, &[&[name.len() as u8], name, &[0; 4]]);
    Ok(())
}
