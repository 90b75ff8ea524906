//! IDT/sim and Stewie: S-records that have bytes in place of pairs of digits, and no line ends.
//!
//! Stewie's files begin with `S003` and end with `S8`, and have only data records between those.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::sum;

use crate::codec::frames::{Chain, Frame, Link, Says};
use crate::codec::options::{ByteOrder, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext};

pub static IDT: Format = Format {
    id: "idt",
    name: "IDT/sim",
    group: FormatGroup::RareBinary,
    extensions: &["idt"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&IDT_CHAIN), &[])),
    encoder: Some(Encoder::new(&[record_bytes(250, "128"), START.spec], write_idt)),
};

pub static STEWIE: Format = Format {
    id: "stewie",
    name: "Stewie",
    group: FormatGroup::RareBinary,
    extensions: &["stewie"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&STEWIE_CHAIN), &[])),
    encoder: Some(Encoder::new(&[record_bytes(250, "128")], write_stewie)),
};

static IDT_CHAIN: Chain = Chain {
    has_type_digit: true,
    ..Chain::new(link, |bytes| matches!(bytes, [b'S', b'0'..=b'9', ..]), "end record (S7, S8 or S9)")
};
static STEWIE_CHAIN: Chain = Chain {
    signatures: &[b"S003S"],
    needs_signature: true,
    has_type_digit: true,
    ..Chain::new(stewie_link, |bytes| matches!(bytes, [b'S', b'0'..=b'3' | b'8', ..]), "S8 at the end")
};

const STEWIE_HEADER: &[u8] = b"S003";
const STEWIE_END: &[u8] = b"S8";
/// What the count leaves for a header.
const LONGEST_HEADER: usize = 252;

/// The bytes in the address field of each type.
fn address_bytes(kind: u8) -> usize {
    match kind {
        b'2' | b'6' | b'8' => 3,
        b'3' | b'7' => 4,
        _ => 2,
    }
}

fn link(file: &[u8], at: usize) -> Link<'_> {
    let mut frame = Frame::new(file, at, "record", ByteOrder::Big);
    frame.constant("start character", b"S");
    let kind = frame.named("type", 1, |kind| format!("S{}", char::from(kind as u8)));
    let (stated, width) = (frame.count("count", 1), address_bytes(kind.value as u8));
    let address = frame.address("address", width).value;
    let length = stated.value.saturating_sub(width as u64 + 1);
    let says = match kind.value as u8 {
        b'0' => {
            let header = frame.taken().len();
            frame.text("header", length);
            Says::Header(&frame.taken()[header..])
        }
        b'1'..=b'3' => Says::data(address, frame.data(length).value),
        b'5' | b'6' if length == 0 => Says::Count { records: address, modulus: 1 << (8 * width) },
        b'7'..=b'9' if length == 0 => Says::end(address, 0),
        _ => {
            frame.reject(kind, Code::RecordType, "No record has this type and this count. It may hold data.");
            Says::Aside
        }
    };
    if stated.value <= width as u64 {
        frame.reject(stated, Code::Length, "This count is too small for the record's fields.");
    }
    let covered = frame.taken().get(2..).unwrap_or_default();
    frame.checksum("checksum", 1, u64::from(!sum(covered) as u8));
    Link { frame, says }
}

fn stewie_link(file: &[u8], at: usize) -> Link<'_> {
    let fixed = |title, bytes, says| {
        let mut frame = Frame::new(file, at, title, ByteOrder::Big);
        frame.constant("mark", bytes);
        Link { frame, says }
    };
    match file.get(at + 1) {
        Some(b'1'..=b'3') => link(file, at),
        Some(b'0') => fixed("header", STEWIE_HEADER, Says::Header(b"")),
        _ => fixed("end record", STEWIE_END, Says::End { start: None }),
    }
}

fn put(output: &mut Output, kind: u8, address: u64, data: &[u8]) {
    let address = &address.to_be_bytes()[8 - address_bytes(kind)..];
    let covered = [&[(address.len() + data.len() + 1) as u8], address, data].concat();
    output.bytes(&[&[b'S', kind], &covered[..], &[!sum(&covered) as u8]].concat());
}

fn write_idt(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::binary(job, ADDRESS_END, output)?;
    let header = job.header_to_write(LONGEST_HEADER, output).unwrap_or_default();
    put(output, b'0', 0, header);
    let records = chunks.for_each(false, |address, data| put(output, b'3', address.into(), data));
    if records <= 0xFF_FFFF {
        put(output, if records > 0xFFFF { b'6' } else { b'5' }, records, &[]);
    }
    let start = job.start_or(0, ADDRESS_END, output);
    put(output, b'7', start, &[]);
    Ok(())
}

fn write_stewie(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::binary(job, ADDRESS_END, output)?;
    let kind = match job.image.extent().end {
        ..=0x1_0000 => b'1',
        0x1_0001..=0x100_0000 => b'2',
        _ => b'3',
    };
    output.bytes(STEWIE_HEADER);
    chunks.for_each(false, |address, data| put(output, kind, address.into(), data));
    output.bytes(STEWIE_END);
    Ok(())
}
