//! The PDP-11's absolute loader tape: `01 00`, a length, an address, data and a checksum.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::negated_sum;

use crate::codec::frames::{BinaryRecordFormat, Frame, ParsedRecord};
use crate::codec::options::{ByteOrder, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, Statement, WriteContext};

pub static FORMAT: Format = Format {
    id: "dec-binary",
    name: "DEC absolute loader tape",
    group: FormatGroup::RareBinary,
    extensions: &["lda"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&RECORDS), &[])),
    encoder: Some(Encoder::new(&[record_bytes(0xFFF0, "128"), START.spec], write)),
};

static RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    address_end: ADDRESS_LIMIT,
    ..BinaryRecordFormat::new(parse, can_begin, "transfer block at the end")
};

const MARKER: &[u8] = &[1, 0];
/// The size of the marker, length and address fields, which the length includes.
const HEADER_LENGTH: u64 = 6;
/// The loader halts if the transfer address is odd. By convention, a tape that should not start has this address.
const HALT: u64 = 1;
const ADDRESS_LIMIT: u64 = 0x1_0000;

/// A table of addresses can have the marker in every word, but rarely with a plausible length after it.
fn can_begin(bytes: &[u8]) -> bool {
    let length = bytes
        .strip_prefix(MARKER)
        .and_then(|rest| rest.first_chunk())
        .map(|&field| u16::from_le_bytes(field));
    length.is_some_and(|length| (HEADER_LENGTH..bytes.len() as u64).contains(&length.into()))
}

fn parse(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let is_last =
        file.get(at + MARKER.len()..).is_some_and(|rest| rest.starts_with(&[HEADER_LENGTH as u8, 0]));
    let mut frame = Frame::new(file, at, if is_last { "transfer block" } else { "block" }, ByteOrder::Little);
    frame.constant("header word", MARKER);
    let (length, address) = (frame.count("length", 2), frame.address("address", 2).value);
    if length.value < HEADER_LENGTH {
        frame.reject(length, Code::Length, "This length is too small for the block's fields.");
    }
    let statement = match is_last {
        true => Statement::end_with_start(address, HALT),
        false => {
            frame.data(length.value.saturating_sub(HEADER_LENGTH));
            Statement::data_at(address)
        }
    };
    frame.checksum("checksum", 1, negated_sum(frame.consumed()).into());
    ParsedRecord { frame, statement }
}

fn write_record(output: &mut Output, address: u64, data: &[u8]) {
    let [length, address] =
        [HEADER_LENGTH + data.len() as u64, address].map(|field| (field as u16).to_le_bytes());
    let block = [MARKER, &length, &address, data].concat();
    output.bytes(&block);
    output.bytes(&[negated_sum(&block)]);
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::binary(context, ADDRESS_LIMIT, output)?
        .for_each(|address, data| write_record(output, address.into(), data));
    let start = context.start_or(HALT, ADDRESS_LIMIT, output);
    if start != HALT && !start.is_multiple_of(2) {
        let message =
            format!("The transfer address, {}, is odd, so the loader halts instead.", hex_address(start));
        output.report(Diagnostic::warning(Code::Doubtful, message));
    }
    write_record(output, start, &[]);
    Ok(())
}
