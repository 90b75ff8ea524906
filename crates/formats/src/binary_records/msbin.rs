//! Windows CE images: `B000FF`, the image's bounds, then records of an address, a length, a sum and data.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::suggested_step::SuggestedStep;
use hexdrop_core::text::hex::sum;

use crate::codec::frames::{BinaryRecordFormat, Frame, ParsedRecord};
use crate::codec::options::{ByteOrder, START};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, Statement, WriteContext};

pub static FORMAT: Format = Format {
    id: "msbin",
    name: "Windows CE image (MsBin)",
    group: FormatGroup::RareBinary,
    extensions: &["bin"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&RECORDS), &[])),
    encoder: Some(Encoder::new(&[START.spec], write)),
};

static RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    signatures: &[SIGNATURE],
    may_begin_with_filler: true,
    ..BinaryRecordFormat::new(parse, can_begin, "start address record at the end")
};

const SIGNATURE: &[u8] = b"B000FF\n";
const FIELD_BYTES: usize = 4;

/// The header is optional, so a record is only recognisable by a sum that is possible for its length.
fn can_begin(bytes: &[u8]) -> bool {
    let ([address, length, total, ..], _) = bytes.as_chunks::<FIELD_BYTES>() else { return false };
    let [address, length, total] =
        [address, length, total].map(|field| u64::from(u32::from_le_bytes(*field)));
    length <= bytes.len() as u64 && (1..=0xFF * length).contains(&total) && address > 0
}

fn parse(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let rest = file.get(at..).unwrap_or_default();
    if rest.starts_with(SIGNATURE) {
        let mut frame = Frame::new(file, at, "header", ByteOrder::Little);
        frame.constant("signature", SIGNATURE);
        let (start, length) =
            (frame.address("image start", FIELD_BYTES).value, frame.count("image length", FIELD_BYTES).value);
        return ParsedRecord { frame, statement: Statement::Bounds(start..start + length) };
    }
    if rest.starts_with(&[0; FIELD_BYTES]) {
        let mut frame = Frame::new(file, at, "end record", ByteOrder::Little);
        frame.skip("address", FIELD_BYTES as u64);
        let start = frame.address("start address", FIELD_BYTES).value;
        frame.constant("checksum", &[0; FIELD_BYTES]);
        return ParsedRecord { frame, statement: Statement::end_with_start(start, 0) };
    }
    let mut frame = Frame::new(file, at, "record", ByteOrder::Little);
    let (address, length) =
        (frame.address("address", FIELD_BYTES).value, frame.count("length", FIELD_BYTES).value);
    match rest.get(3 * FIELD_BYTES..).and_then(|data| data.get(..usize::try_from(length).ok()?)) {
        Some(data) => frame.checksum("checksum", FIELD_BYTES, sum(data).into()),
        None => _ = frame.code("checksum", FIELD_BYTES),
    }
    frame.counted_data(length);
    ParsedRecord { frame, statement: Statement::data_at(address) }
}

fn write_fields(output: &mut Output, fields: &[u64]) {
    fields.iter().for_each(|&field| output.bytes(&(field as u32).to_le_bytes()));
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let extent = context.image.extent();
    if extent.start == 0 {
        let message =
            format!("In {}, address 0 marks the end of the file, but there is data at 0.", context.name);
        let error =
            Diagnostic::error(Code::AddressRange, message).with_sentence("Move the data up with an offset.");
        let first_byte = 0..1;
        return Err(error.with_step_remedy("Leave that byte out", SuggestedStep::Cut(vec![first_byte])));
    }
    output.info.is_binary = true;
    output.bytes(SIGNATURE);
    write_fields(output, &[extent.start, extent.end - extent.start]);
    for segment in context.image.segments() {
        write_fields(output, &[segment.address.get(), segment.bytes.len() as u64, sum(segment.bytes).into()]);
        output.bytes(segment.bytes);
    }
    let start = context.start_or(0, ADDRESS_END, output);
    write_fields(output, &[0, start, 0]);
    Ok(())
}
