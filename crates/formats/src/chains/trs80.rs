//! The TRS-80's /CMD files: a type, a length and contents, with no checksum.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::frames::{Chain, Frame, Link, Says};
use crate::codec::options::{ByteOrder, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext};

pub static FORMAT: Format = Format {
    id: "trs80",
    name: "TRS-80 program (/CMD)",
    group: FormatGroup::RareBinary,
    extensions: &["cmd"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&CHAIN), &[])),
    encoder: Some(Encoder::new(&[record_bytes(256, "128"), START.spec], write)),
};

static CHAIN: Chain = Chain {
    has_checksums: false,
    address_end: ADDRESSES,
    ..Chain::new(
        link,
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
const ADDRESSES: u64 = 0x1_0000;

fn link(file: &[u8], at: usize) -> Link<'_> {
    let title = match file.get(at) {
        Some(&DATA) => "load record",
        Some(&(TRANSFER | END)) => "end record",
        Some(&NAME) => "header record",
        _ => "record",
    };
    let mut frame = Frame::new(file, at, title, ByteOrder::Little);
    let (kind, length) = (frame.code("type", 1), frame.count("length", 1));
    let says = match kind.value as u8 {
        DATA => {
            // The length counts the address, and wraps: 2 stands for 256 bytes of data.
            let length = u64::from((length.value as u8).wrapping_sub(3)) + 1;
            Says::data(frame.address("address", ADDRESS_BYTES).value, frame.data(length).value)
        }
        kind @ (TRANSFER | END) => {
            if length.value != ADDRESS_BYTES as u64 {
                frame.reject(length, Code::Length, "An end record's length is 2.");
            }
            let start = frame.address("transfer address", ADDRESS_BYTES).value;
            Says::End { start: (kind == TRANSFER).then_some(start) }
        }
        NAME => Says::Header(frame.text("name", length.value).value),
        PATCH_NAME | COPYRIGHT => {
            frame.text("text", length.value);
            Says::Aside
        }
        _ => {
            frame.reject(kind, Code::RecordType, "A program has no record of this type.");
            Says::Aside
        }
    };
    Link { frame, says }
}

fn put(output: &mut Output, kind: u8, address: u64, data: &[u8]) {
    output.bytes(&[kind, (ADDRESS_BYTES + data.len()) as u8]);
    output.bytes(&(address as u16).to_le_bytes());
    output.bytes(data);
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::binary(job, ADDRESSES, output)?;
    if let Some(name) = job.header_to_write(u8::MAX.into(), output).filter(|name| !name.is_empty()) {
        output.bytes(&[&[NAME, name.len() as u8], name].concat());
    }
    chunks.for_each(false, |address, data| put(output, DATA, address.into(), data));
    match job.start_to_write(ADDRESSES, output) {
        Some(start) => put(output, TRANSFER, start, &[]),
        None => put(output, END, 0, &[]),
    }
    Ok(())
}
