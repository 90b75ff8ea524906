//! Stag's binary format: packets of SOH, a length, an address and data, with a checksum after each KiB.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::text::hex::negated_sum;

use crate::codec::frames::{BinaryRecordFormat, Frame, ParsedRecord};
use crate::codec::options::{ByteOrder, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, Statement, WriteContext};

choices! {
    enum Covered {
        Data = "data" as "The data, as in SRecord 1.64",
        Packet = "packet" as "Length and address too, as in later versions",
    }
}

const COVERED: Opt<Covered> = Opt::new("checksum-covers", "Checksum covers", Covered::Data.word());

pub static FORMAT: Format = Format {
    id: "stag-ppb",
    name: "Stag PPB",
    group: FormatGroup::RareBinary,
    extensions: &["ppb"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&RECORDS), &[])),
    encoder: Some(Encoder::new(&[record_bytes(8192, "1024"), COVERED.spec], write)),
};

static RECORDS: BinaryRecordFormat = BinaryRecordFormat {
    typical_record_length: CHECKSUM_INTERVAL + OVERHEAD,
    ..BinaryRecordFormat::new(parse, |bytes| bytes.starts_with(&[SOH, 0, 0]), "empty packet at the end")
};

const SOH: u8 = 1;
/// The number of data bytes between checksums. Each checksum covers all of the packet's data so far.
const CHECKSUM_INTERVAL: usize = 1024;
/// An upper bound for the size of a packet's other fields.
const OVERHEAD: usize = 16;

fn parse(file: &[u8], at: usize) -> ParsedRecord<'_> {
    let mut frame = Frame::new(file, at, "packet", ByteOrder::Big);
    frame.constant("start character", &[SOH]);
    let (length, address) = (frame.count("length", 4), frame.address("address", 4).value);
    if length.value > (file.len() - frame.end()) as u64 {
        frame.reject(length, Code::Length, "This length goes past the end of the file.");
    }
    let length = if frame.is_valid() { length.value as usize } else { 0 };
    let head = negated_sum(frame.consumed().get(1..).unwrap_or_default());
    let (mut total, mut data) = (0u8, Vec::new());
    for done in (0..length.max(1)).step_by(CHECKSUM_INTERVAL) {
        let piece = frame.counted_data((length - done).min(CHECKSUM_INTERVAL) as u64).value;
        total = total.wrapping_add(negated_sum(piece));
        // The first checksum shows whether the packet's checksums also cover the length and address.
        if done == 0 && file.get(frame.end()) == Some(&total.wrapping_add(head)) {
            total = total.wrapping_add(head);
        }
        frame.checksum("checksum", 1, total.into());
        data.extend_from_slice(piece);
    }
    frame.payload = data.into();
    let statement = if length == 0 { Statement::END } else { Statement::data_at(address) };
    ParsedRecord { frame, statement }
}

fn write_record(output: &mut Output, covered: Covered, address: u32, data: &[u8]) {
    let head = [(data.len() as u32).to_be_bytes(), address.to_be_bytes()].concat();
    let mut total = if covered == Covered::Packet { negated_sum(&head) } else { 0 };
    output.bytes(&[&[SOH], &head[..]].concat());
    for piece in data.chunks(CHECKSUM_INTERVAL).chain(data.is_empty().then_some(data)) {
        total = total.wrapping_add(negated_sum(piece));
        output.bytes(piece);
        output.bytes(&[total]);
    }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let covered = context.options.get(&COVERED);
    Chunks::binary(context, ADDRESS_END, output)?
        .for_each(|address, data| write_record(output, covered, address, data));
    write_record(output, covered, 0, &[]);
    Ok(())
}
