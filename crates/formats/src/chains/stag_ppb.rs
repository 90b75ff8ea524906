//! Stag's binary format: packets of SOH, a length, an address and data, with a checksum after each KiB.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::text::hex::negated_sum;

use crate::codec::frames::{Chain, Frame, Link, Says};
use crate::codec::options::{ByteOrder, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext};

choices! {
    enum Covered {
        Data = "data" as "The data, as in SRecord 1.64",
        Packet = "packet" as "Length and address too, as in later ones",
    }
}

const COVERED: Opt<Covered> = Opt::new("checksum-covers", "Checksum covers", Covered::Data.word());

pub static FORMAT: Format = Format {
    id: "stag-ppb",
    name: "Stag PPB",
    group: FormatGroup::RareBinary,
    extensions: &["ppb"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&CHAIN), &[])),
    encoder: Some(Encoder::new(&[record_bytes(8192, "1024"), COVERED.spec], write)),
};

static CHAIN: Chain = Chain {
    usual_record: CHECKED_EVERY + OVERHEAD,
    ..Chain::new(link, |bytes| bytes.starts_with(&[SOH, 0, 0]), "empty packet at the end")
};

const SOH: u8 = 1;
/// Each checksum covers all the data so far.
const CHECKED_EVERY: usize = 1024;
/// More than a packet's other fields take.
const OVERHEAD: usize = 16;

fn link(file: &[u8], at: usize) -> Link<'_> {
    let mut frame = Frame::new(file, at, "packet", ByteOrder::Big);
    frame.constant("start character", &[SOH]);
    let (length, address) = (frame.count("length", 4), frame.address("address", 4).value);
    if length.value > (file.len() - frame.end()) as u64 {
        frame.reject(length, Code::Length, "This length goes past the end of the file.");
    }
    let length = if frame.is_sound() { length.value as usize } else { 0 };
    let head = negated_sum(frame.taken().get(1..).unwrap_or_default());
    let (mut total, mut data) = (0u8, Vec::new());
    for done in (0..length.max(1)).step_by(CHECKED_EVERY) {
        let piece = frame.counted_data((length - done).min(CHECKED_EVERY) as u64).value;
        total = total.wrapping_add(negated_sum(piece));
        // The first checksum shows which kind the packet has.
        if done == 0 && file.get(frame.end()) == Some(&total.wrapping_add(head)) {
            total = total.wrapping_add(head);
        }
        frame.checksum("checksum", 1, total.into());
        data.extend_from_slice(piece);
    }
    let says =
        if length == 0 { Says::End { start: None } } else { Says::Data { address, bytes: data.into() } };
    Link { frame, says }
}

fn put(output: &mut Output, covered: Covered, address: u32, data: &[u8]) {
    let head = [(data.len() as u32).to_be_bytes(), address.to_be_bytes()].concat();
    let mut total = if covered == Covered::Packet { negated_sum(&head) } else { 0 };
    output.bytes(&[&[SOH], &head[..]].concat());
    for piece in data.chunks(CHECKED_EVERY).chain(data.is_empty().then_some(data)) {
        total = total.wrapping_add(negated_sum(piece));
        output.bytes(piece);
        output.bytes(&[total]);
    }
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let covered = job.options.get(&COVERED);
    Chunks::binary(job, ADDRESS_END, output)?
        .for_each(false, |address, data| put(output, covered, address, data));
    put(output, covered, 0, &[]);
    Ok(())
}
