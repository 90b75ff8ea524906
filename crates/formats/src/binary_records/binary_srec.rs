//! IDT/sim and Stewie: S-records that have bytes in place of pairs of digits, and no line ends.
//!
//! Stewie's files begin with `S003` and end with `S8`, and have only data records between those.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::sum;

use crate::codec::frames::{BinaryRecordFormat, Frame, ParsedRecord};
use crate::codec::options::{ByteOrder, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    Decoder, Encoder, FileStructure, Format, FormatGroup, Output, RecordCount, Statement, WriteContext,
};

pub static IDT: Format = Format {
    id: "idt",
    name: "IDT/sim",
    group: FormatGroup::RareBinary,
    extensions: &["idt"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&IDT_RECORDS), &[])),
    encoder: Some(Encoder::new(&[record_bytes(250, "128"), START.spec], write_idt)),
};

pub static STEWIE: Format = Format {
    id: "stewie",
    name: "Stewie",
    group: FormatGroup::RareBinary,
    extensions: &["stewie"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&STEWIE_RECORDS), &[])),
    encoder: Some(Encoder::new(&[record_bytes(250, "128")], write_stewie)),
};

static IDT_RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    has_type_digit: true,
    ..BinaryRecordFormat::new(
        parse,
        |bytes| matches!(bytes, [b'S', b'0'..=b'9', ..]),
        "end record (S7, S8 or S9)",
    )
};
static STEWIE_RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    signatures: &[b"S003S"],
    needs_signature: true,
    has_type_digit: true,
    ..BinaryRecordFormat::new(
        parse_stewie,
        |bytes| matches!(bytes, [b'S', b'0'..=b'3' | b'8', ..]),
        "S8 at the end",
    )
};

const STEWIE_HEADER: &[u8] = b"S003";
const STEWIE_END: &[u8] = b"S8";
/// The longest header that the one-byte count allows.
const MAX_HEADER_LENGTH: usize = 252;

/// Returns the size in bytes of the address field for a record type.
fn address_bytes(record_type: u8) -> usize {
    match record_type {
        b'2' | b'6' | b'8' => 3,
        b'3' | b'7' => 4,
        _ => 2,
    }
}

fn parse(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let mut frame = Frame::new(file, at, "record", ByteOrder::Big);
    frame.constant("start character", b"S");
    let record_type = frame.named("type", 1, |record_type| format!("S{}", char::from(record_type as u8)));
    let (stated, width) = (frame.count("count", 1), address_bytes(record_type.value as u8));
    let address = frame.address("address", width).value;
    let length = stated.value.saturating_sub(width as u64 + 1);
    let statement = match record_type.value as u8 {
        b'0' => {
            let header = frame.consumed().len();
            frame.text("header", length);
            // Keep any NULs and the bytes after them.
            frame.payload = frame.consumed()[header..].into();
            Statement::Header
        }
        b'1'..=b'3' => {
            frame.data(length);
            Statement::data_at(address)
        }
        b'5' | b'6' if length == 0 => {
            Statement::Count(RecordCount { records: address, bits: 8 * width as u32 })
        }
        b'7'..=b'9' if length == 0 => Statement::end_with_start(address, 0),
        _ => {
            frame.reject(
                record_type,
                Code::RecordType,
                "No record has this type and this count. It may hold data.",
            );
            Statement::Attachment
        }
    };
    if stated.value <= width as u64 {
        frame.reject(stated, Code::Length, "This count is too small for the record's fields.");
    }
    let covered = frame.consumed().get(2..).unwrap_or_default();
    frame.checksum("checksum", 1, u64::from(!sum(covered) as u8));
    ParsedRecord { frame, statement }
}

fn parse_stewie(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let fixed = |title, bytes, statement| {
        let mut frame = Frame::new(file, at, title, ByteOrder::Big);
        frame.constant("mark", bytes);
        ParsedRecord { frame, statement }
    };
    match file.get(at + 1) {
        Some(b'1'..=b'3') => parse(file, at),
        Some(b'0') => fixed("header", STEWIE_HEADER, Statement::Header),
        _ => fixed("end record", STEWIE_END, Statement::END),
    }
}

fn write_record(output: &mut Output, record_type: u8, address: u64, data: &[u8]) {
    let address = &address.to_be_bytes()[8 - address_bytes(record_type)..];
    let covered = [&[(address.len() + data.len() + 1) as u8], address, data].concat();
    output.bytes(&[&[b'S', record_type], &covered[..], &[!sum(&covered) as u8]].concat());
}

fn write_idt(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::binary(context, ADDRESS_END, output)?;
    let header = context.header_to_write(MAX_HEADER_LENGTH, output).unwrap_or_default();
    write_record(output, b'0', 0, header);
    let records = chunks.for_each(|address, data| write_record(output, b'3', address.into(), data));
    if records <= 0xFF_FFFF {
        write_record(output, if records > 0xFFFF { b'6' } else { b'5' }, records, &[]);
    }
    let start = context.start_or(0, ADDRESS_END, output);
    write_record(output, b'7', start, &[]);
    Ok(())
}

fn write_stewie(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::binary(context, ADDRESS_END, output)?;
    let record_type = match context.image.extent().end {
        ..=0x1_0000 => b'1',
        0x1_0001..=0x100_0000 => b'2',
        _ => b'3',
    };
    output.bytes(STEWIE_HEADER);
    chunks.for_each(|address, data| write_record(output, record_type, address.into(), data));
    output.bytes(STEWIE_END);
    Ok(())
}
