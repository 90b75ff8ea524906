//! The TRS-80's /CMD files: a type, a length and contents, with no checksum.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::frames::{BinaryRecordFormat, Frame, ParsedRecord};
use crate::codec::options::{ByteOrder, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, Statement, WriteContext};

pub static FORMAT: Format = Format {
    id: "trs80",
    name: "TRS-80 program (/CMD)",
    group: FormatGroup::RareBinary,
    extensions: &["cmd"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&RECORDS), &[])),
    encoder: Some(Encoder::new(&[record_bytes(256, "128"), START.spec], write)),
};

static RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    has_checksums: false,
    address_end: ADDRESS_LIMIT,
    ..BinaryRecordFormat::new(
        parse,
        |bytes| matches!(bytes, [DATA | NAME | PATCH_NAME | COPYRIGHT, ..]),
        "transfer record at the end",
    )
};

const DATA: u8 = 0x01;
const TRANSFER: u8 = 0x02;
const END: u8 = 0x03;
const NAME: u8 = 0x05;
const PATCH_NAME: u8 = 0x07;
const COPYRIGHT: u8 = 0x1F;
const ADDRESS_BYTES: usize = 2;
const ADDRESS_LIMIT: u64 = 0x1_0000;

fn parse(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let title = match file.get(at) {
        Some(&DATA) => "load record",
        Some(&(TRANSFER | END)) => "end record",
        Some(&NAME) => "header record",
        _ => "record",
    };
    let mut frame = Frame::new(file, at, title, ByteOrder::Little);
    let (record_type, length) = (frame.code("type", 1), frame.count("length", 1));
    let statement = match record_type.value as u8 {
        DATA => {
            // The length includes the address and wraps around: 2 means 256 bytes of data.
            let length = u64::from((length.value as u8).wrapping_sub(3)) + 1;
            let address = frame.address("address", ADDRESS_BYTES).value;
            frame.data(length);
            Statement::data_at(address)
        }
        record_type @ (TRANSFER | END) => {
            if length.value != ADDRESS_BYTES as u64 {
                frame.reject(length, Code::Length, "An end record's length must be 2.");
            }
            let start = frame.address("transfer address", ADDRESS_BYTES).value;
            Statement::End { start: (record_type == TRANSFER).then_some(start), count: None }
        }
        NAME => {
            frame.text("name", length.value);
            Statement::Header
        }
        PATCH_NAME | COPYRIGHT => {
            frame.text("text", length.value);
            Statement::Attachment
        }
        _ => {
            frame.reject(record_type, Code::RecordType, "This record type is invalid in a program.");
            Statement::Attachment
        }
    };
    ParsedRecord { frame, statement }
}

fn write_record(output: &mut Output, record_type: u8, address: u64, data: &[u8]) {
    output.bytes(&[record_type, (ADDRESS_BYTES + data.len()) as u8]);
    output.bytes(&(address as u16).to_le_bytes());
    output.bytes(data);
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::binary(context, ADDRESS_LIMIT, output)?;
    if let Some(name) = context.header_to_write(u8::MAX.into(), output).filter(|name| !name.is_empty()) {
        output.bytes(&[&[NAME, name.len() as u8], name].concat());
    }
    chunks.for_each(|address, data| write_record(output, DATA, address.into(), data));
    match context.start_to_write(ADDRESS_LIMIT, output) {
        Some(start) => write_record(output, TRANSFER, start, &[]),
        None => write_record(output, END, 0, &[]),
    }
    Ok(())
}
