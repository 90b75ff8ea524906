//! Wilson: S-records with 32-bit addresses, in which most bytes take one eight-bit character.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::Encoding;
use hexdrop_core::text::hex::sum;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ChecksumScope, Decoder, Digits, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output,
    Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "wilson",
    name: "Wilson",
    group: FormatGroup::RareText,
    extensions: &["wil"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[record_bytes(250, "32"), START.spec, LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar {
    digits: &SINGLES,
    checksum_scope: ChecksumScope::Record,
    end_record: Some("end record"),
    is_eight_bit: true,
    ..Grammar::new(parse, &[DATA, END])
};

/// The characters from 0x40 up, as the eight-bit encoding shows them.
static SINGLES: Digits = Digits { name: "character", ranges: &['@'..='~', '\u{17F}'..='\u{1FF}'] };
/// The bytes from 0xA0 to 0xDF take two characters: `:` to `=`, and one of these.
static NIBBLES: Digits = Digits { name: "second character", ranges: &['0'..='?'] };

const DATA: u8 = b'#';
const END: u8 = b'\'';
const ADDRESS_BYTES: usize = 4;

fn byte(record: &mut RecordCursor, field: FieldKind) -> ParseResult<u8> {
    if let Some(first) = (b':'..=b'=').find(|&first| record.accept(first, field)) {
        return Ok(first << 4 | record.number_in(&NIBBLES, field, 1..=1)? as u8);
    }
    let value = record.number(field, 1)? as u8;
    Ok(if value < 0xA0 { value } else { value + 0x40 })
}

fn encode(byte: u8, characters: &mut Vec<u8>) {
    match byte {
        ..0xA0 => characters.push(byte + 0x40),
        0xA0..0xE0 => characters.extend([b'0' + (byte >> 4), b'0' + (byte & 15)]),
        0xE0.. => characters.push(byte),
    }
}

fn parse(record: &mut RecordCursor) -> ParseResult {
    let kind = record.expect_one_of(&[DATA, END], FieldKind::Start)?;
    let stated = byte(record, FieldKind::Count)?;
    let length =
        usize::from(stated).checked_sub(ADDRESS_BYTES + 1).filter(|&length| kind == DATA || length == 0);
    let length = length
        .ok_or_else(|| record.invalid(Code::Length, "This byte count is invalid for the record's type."))?;
    let mut address = [0; ADDRESS_BYTES];
    for address_byte in &mut address {
        *address_byte = byte(record, FieldKind::Address)?;
    }
    match (kind, u32::from_be_bytes(address).into()) {
        (DATA, address) => record.emit(Statement::Address(address)),
        (_, 0) => {}
        (_, start) => record.emit(Statement::Start(start)),
    }
    for _ in 0..length {
        let value = byte(record, FieldKind::Data)?;
        record.push_data(&[value]);
    }
    let expected = !(u32::from(stated) + sum(&address) + sum(record.data())) as u8;
    let found = byte(record, FieldKind::Checksum)?;
    record.compare_checksum(found.into(), expected.into(), 2, |correct| {
        let mut characters = Vec::new();
        encode(correct as u8, &mut characters);
        String::from_utf8_lossy(&Encoding::EightBit.decode(&characters)).into_owned()
    });
    if kind == END {
        record.emit(Statement::END);
    }
    Ok(())
}

fn write_record(output: &mut Output, kind: u8, address: u32, data: &[u8]) {
    let mut bytes = [&[(ADDRESS_BYTES + data.len() + 1) as u8], &address.to_be_bytes()[..], data].concat();
    bytes.push(!sum(&bytes) as u8);
    let mut characters = vec![kind];
    bytes.into_iter().for_each(|byte| encode(byte, &mut characters));
    output.bytes(&characters);
    output.end_line();
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::with_address_end(context, ADDRESS_END)?;
    // The output is not valid UTF-8, so it would not survive the clipboard.
    output.info.is_binary = true;
    chunks.for_each(|address, data| write_record(output, DATA, address, data));
    let start = context.start_or(0, ADDRESS_END, output);
    write_record(output, END, start as u32, &[]);
    Ok(())
}
