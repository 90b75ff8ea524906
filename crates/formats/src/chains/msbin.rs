//! Windows CE images: `B000FF`, the image's bounds, then records of an address, a length, a sum and data.

use hexdrop_core::address::{ADDRESS_END, range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::sum;

use crate::codec::frames::{Chain, Frame, Link, Says};
use crate::codec::options::{ByteOrder, START};
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext};

pub static FORMAT: Format = Format {
    id: "msbin",
    name: "Windows CE image (MsBin)",
    group: FormatGroup::RareBinary,
    extensions: &["bin"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&CHAIN), &[])),
    encoder: Some(Encoder::new(&[START.spec], write)),
};

static CHAIN: Chain = Chain {
    signatures: &[SIGNATURE],
    may_begin_blank: true,
    ..Chain::new(link, begins, "start address record at the end")
};

const SIGNATURE: &[u8] = b"B000FF\n";
const FIELD: usize = 4;

/// The header is optional, so all that marks a record is a sum that its length allows.
fn begins(bytes: &[u8]) -> bool {
    let ([address, length, total, ..], _) = bytes.as_chunks::<FIELD>() else { return false };
    let [address, length, total] =
        [address, length, total].map(|field| u64::from(u32::from_le_bytes(*field)));
    length <= bytes.len() as u64 && (1..=0xFF * length).contains(&total) && address > 0
}

fn link(file: &[u8], at: usize) -> Link<'_> {
    let rest = file.get(at..).unwrap_or_default();
    if rest.starts_with(SIGNATURE) {
        let mut frame = Frame::new(file, at, "header", ByteOrder::Little);
        frame.constant("signature", SIGNATURE);
        let (start, length) =
            (frame.address("image start", FIELD).value, frame.count("image length", FIELD).value);
        return Link { frame, says: Says::Bounds(start..start + length) };
    }
    if rest.starts_with(&[0; FIELD]) {
        let mut frame = Frame::new(file, at, "end record", ByteOrder::Little);
        frame.skip("address", FIELD as u64);
        let start = frame.address("start address", FIELD).value;
        frame.constant("checksum", &[0; FIELD]);
        return Link { frame, says: Says::end(start, 0) };
    }
    let mut frame = Frame::new(file, at, "record", ByteOrder::Little);
    let (address, length) = (frame.address("address", FIELD).value, frame.count("length", FIELD).value);
    match rest.get(3 * FIELD..).and_then(|data| data.get(..usize::try_from(length).ok()?)) {
        Some(data) => frame.checksum("checksum", FIELD, sum(data).into()),
        None => _ = frame.code("checksum", FIELD),
    }
    let says = Says::data(address, frame.counted_data(length).value);
    Link { frame, says }
}

fn put(output: &mut Output, fields: &[u64]) {
    fields.iter().for_each(|&field| output.bytes(&(field as u32).to_le_bytes()));
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let extent = job.image.extent();
    if extent.start == 0 {
        let message =
            format!("In {}, address 0 marks the end of the file, but there is data at 0.", job.name);
        let refusal =
            Diagnostic::error(Code::AddressRange, message).with_sentence("Move the data up with an offset.");
        return Err(refusal.with_step_remedy("Leave that byte out", format!("cut {}", range_text(&(0..1)))));
    }
    output.info.is_binary = true;
    output.bytes(SIGNATURE);
    put(output, &[extent.start, extent.end - extent.start]);
    for segment in job.image.segments() {
        put(output, &[segment.address.get(), segment.bytes.len() as u64, sum(segment.bytes).into()]);
        output.bytes(segment.bytes);
    }
    let start = job.start_or(0, ADDRESS_END, output);
    put(output, &[0, start, 0]);
    Ok(())
}
