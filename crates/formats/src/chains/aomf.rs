//! Intel's Absolute Object Module Format, for the 8051: a type, a length, contents and a checksum.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::negated_sum;

use crate::codec::frames::{Chain, Frame, Link, Says};
use crate::codec::options::{ByteOrder, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext};

pub static FORMAT: Format = Format {
    id: "aomf",
    name: "Intel AOMF",
    group: FormatGroup::RareBinary,
    extensions: &["aomf", "omf"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&CHAIN), &[])),
    encoder: Some(Encoder::new(&[record_bytes(0xFFF0, "256")], write)),
};

static CHAIN: Chain = Chain { address_end: 0x1_0000, ..Chain::new(link, begins, "module end record") };

const HEADER: u8 = 0x02;
const END: u8 = 0x04;
const CONTENT: u8 = 0x06;
const FIXUP: u8 = 0x08;
const KEIL_FIXUP: u8 = 0x09;
/// Keil's tools list the files of a build before the header, which can take kilobytes.
const DEPENDENCIES: u8 = 0x70;

fn begins(bytes: &[u8]) -> bool {
    match *bytes {
        // An 8051's program begins with 02 too, but not with two lengths that agree.
        [HEADER, length, 0, name, ..] => length.checked_sub(name) == Some(4),
        [END, length, 0, name, ..] => length.checked_sub(name) == Some(6),
        [CONTENT, _, _, 0, ..] => true,
        // The kind of the first file that is listed, or the command line.
        [DEPENDENCIES, _, _, 0..=4 | 0xFF, ..] => true,
        _ => false,
    }
}

fn link(file: &[u8], at: usize) -> Link<'_> {
    let title = match file.get(at) {
        Some(&HEADER) => "module header",
        Some(&END) => "module end",
        Some(&CONTENT) => "content record",
        Some(&DEPENDENCIES) => "dependency list",
        _ => "record",
    };
    let mut frame = Frame::new(file, at, title, ByteOrder::Little);
    let (kind, length) = (frame.code("type", 1).value as u8, frame.count("length", 2));
    let says = match kind {
        HEADER | END => {
            let name = frame.count("name length", 1).value;
            let name = frame.text("name", name).value;
            if kind == HEADER { Says::Header(name) } else { Says::End { start: None } }
        }
        CONTENT => {
            // SRecord puts the next eight bits of the address where a segment's number belongs.
            let (bank, offset) = (frame.code("segment", 1).value, frame.address("address", 2).value);
            Says::data(bank << 16 | offset, frame.data(length.value.saturating_sub(4)).value)
        }
        FIXUP | KEIL_FIXUP => Says::Doubt("This fix-up is not applied. The module may not have been linked."),
        // Scopes, debug items, and definitions of segments and symbols.
        0x01 | 0x0E | 0x10 | 0x12 | 0x16 | 0x18 => Says::Aside,
        // Keil's forms of those.
        0x0F | 0x11 | 0x13 | 0x17 | 0x19 => Says::Aside,
        // Keil's debug records: types, symbols, source files, browser data and register masks.
        0x20 | 0x22..=0x24 | 0x60..=0x64 | DEPENDENCIES | 0x72 => Says::Aside,
        _ => Says::Doubt("An absolute module has no record of this type, so it is not loaded."),
    };
    // The length counts neither the type nor itself, but the checksum.
    match (length.value + 2).checked_sub(frame.taken().len() as u64) {
        Some(rest) => _ = frame.skip("contents", rest),
        None => frame.reject(length, Code::Length, "This length is too small for the record's fields."),
    }
    frame.checksum("checksum", 1, negated_sum(frame.taken()).into());
    Link { frame, says }
}

fn put(output: &mut Output, kind: u8, contents: &[&[u8]]) {
    let contents = contents.concat();
    let record = [&[kind], &(contents.len() as u16 + 1).to_le_bytes()[..], &contents].concat();
    output.bytes(&record);
    output.bytes(&[negated_sum(&record)]);
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    /// A name's length and the other fields must fit the byte that [`begins`] compares.
    const LONGEST_NAME: usize = 249;
    /// The module is from the linker, RL51.
    const TRANSLATOR: u8 = 0xFF;
    let chunks = Chunks::binary(job, CHAIN.address_end, output)?;
    let name = job.header_to_write(LONGEST_NAME, output).unwrap_or_default();
    put(output, HEADER, &[&[name.len() as u8], name, &[TRANSLATOR, 0]]);
    chunks.for_each(false, |address, data| {
        put(output, CONTENT, &[&[0], &(address as u16).to_le_bytes(), data])
    });
    put(output, END, &[&[name.len() as u8], name, &[0; 4]]);
    Ok(())
}
