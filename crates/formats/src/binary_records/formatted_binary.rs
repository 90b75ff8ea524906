//! Formatted Binary: an arrow punched in the tape, a length in nibbles, a rub-out, the data and its sum.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::grouped;
use hexdrop_core::text::hex::sum;

use crate::codec::frames::{BinaryRecordFormat, Frame, ParsedRecord};
use crate::codec::options::{ByteOrder, FILL, LOAD_ADDRESS, RANGE};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, Statement, WriteContext};

pub static FORMAT: Format = Format {
    id: "formatted-binary",
    name: "Formatted Binary",
    group: FormatGroup::RareBinary,
    extensions: &["fbin"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&RECORDS), &[LOAD_ADDRESS.spec])),
    encoder: Some(Encoder::new(&[RANGE.spec, FILL.spec], write)),
};

static RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    signatures: &[THIN_ARROW, THICK_ARROW],
    needs_signature: true,
    ..BinaryRecordFormat::new(parse, |bytes| bytes.starts_with(&THIN_ARROW[..2]), "checksum")
};

/// The thin arrow precedes a length of four nibbles, and the thick arrow a length of eight.
const THIN_ARROW: &[u8] = &[0x08, 0x1C, 0x2A, 0x49, 0x08, 0x00];
const THICK_ARROW: &[u8] = &[0x08, 0x1C, 0x3E, 0x6B, 0x08, 0x00];
const RUB_OUT: &[u8] = &[0xFF];
const GAP: &[u8] = &[0, 0];

fn nibbles_of(field: u64) -> u64 {
    field.to_be_bytes().iter().fold(0, |length, &byte| length << 4 | u64::from(byte & 15))
}

fn parse(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let (arrow, nibbles) =
        if file.get(at + 2) == Some(&THICK_ARROW[2]) { (THICK_ARROW, 8) } else { (THIN_ARROW, 4) };
    let mut frame = Frame::new(file, at, "tape", ByteOrder::Big);
    frame.constant("arrow", arrow);
    let length = frame.named("length", nibbles, |field| grouped(nibbles_of(field)));
    if length.value.to_be_bytes().iter().any(|&byte| byte > 15) {
        frame.reject(length, Code::Length, "Each byte of the length must hold only one hex digit.");
    }
    frame.constant("rub-out", RUB_OUT);
    let data = frame.data(nibbles_of(length.value)).value;
    frame.constant("gap", GAP);
    frame.checksum("checksum", 2, u64::from(sum(data) as u16));
    ParsedRecord { frame, statement: Statement::Data { address: None } }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let range = context.contiguous_range(1, output)?;
    let (length, mut total) = (range.end - range.start, 0u16);
    let (arrow, nibbles) = if length > 0xFFFF { (THICK_ARROW, 8) } else { (THIN_ARROW, 4) };
    output.info.is_binary = true;
    output.bytes(arrow);
    (0..nibbles).rev().for_each(|nibble| output.bytes(&[(length >> (4 * nibble)) as u8 & 15]));
    output.bytes(RUB_OUT);
    context.image.for_each_filled_chunk(&range, context.fill(), &mut |bytes| {
        total = total.wrapping_add(sum(bytes) as u16);
        output.bytes(bytes);
    });
    output.bytes(GAP);
    output.bytes(&total.to_be_bytes());
    Ok(())
}
