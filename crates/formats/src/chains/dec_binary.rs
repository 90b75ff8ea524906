//! The PDP-11's absolute loader tape: `01 00`, a length, an address, data and a checksum.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::negated_sum;

use crate::codec::frames::{Chain, Frame, Link, Says};
use crate::codec::options::{ByteOrder, START, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{Decoder, Encoder, FileStructure, Format, FormatGroup, Output, WriteContext};

pub static FORMAT: Format = Format {
    id: "dec-binary",
    name: "DEC absolute loader tape",
    group: FormatGroup::RareBinary,
    extensions: &["lda"],
    decoder: Some(Decoder::new(FileStructure::BinaryRecords(&CHAIN), &[])),
    encoder: Some(Encoder::new(&[record_bytes(0xFFF0, "128"), START.spec], write)),
};

static CHAIN: Chain =
    Chain { address_end: ADDRESSES, ..Chain::new(link, begins, "transfer block at the end") };

const MARK: &[u8] = &[1, 0];
/// The length counts the mark, itself and the address.
const HEAD: u64 = 6;
/// At an odd transfer address the loader halts. This one is the custom for a tape that is not to be started.
const HALT: u64 = 1;
const ADDRESSES: u64 = 0x1_0000;

/// A table of addresses can have the mark in every word, but seldom with a length that fits.
fn begins(bytes: &[u8]) -> bool {
    let length =
        bytes.strip_prefix(MARK).and_then(|rest| rest.first_chunk()).map(|&field| u16::from_le_bytes(field));
    length.is_some_and(|length| (HEAD..bytes.len() as u64).contains(&length.into()))
}

fn link(file: &[u8], at: usize) -> Link<'_> {
    let is_last = file.get(at + MARK.len()..).is_some_and(|rest| rest.starts_with(&[HEAD as u8, 0]));
    let mut frame = Frame::new(file, at, if is_last { "transfer block" } else { "block" }, ByteOrder::Little);
    frame.constant("header word", MARK);
    let (length, address) = (frame.count("length", 2), frame.address("address", 2).value);
    if length.value < HEAD {
        frame.reject(length, Code::Length, "This length is too small for the block's fields.");
    }
    let says = match is_last {
        true => Says::end(address, HALT),
        false => Says::data(address, frame.data(length.value.saturating_sub(HEAD)).value),
    };
    frame.checksum("checksum", 1, negated_sum(frame.taken()).into());
    Link { frame, says }
}

fn put(output: &mut Output, address: u64, data: &[u8]) {
    let [length, address] = [HEAD + data.len() as u64, address].map(|field| (field as u16).to_le_bytes());
    let block = [MARK, &length, &address, data].concat();
    output.bytes(&block);
    output.bytes(&[negated_sum(&block)]);
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::binary(job, ADDRESSES, output)?
        .for_each(false, |address, data| put(output, address.into(), data));
    let start = job.start_or(HALT, ADDRESSES, output);
    if start != HALT && !start.is_multiple_of(2) {
        let message =
            format!("The transfer address, {}, is odd, so the loader halts instead.", hex_address(start));
        output.report(Diagnostic::warning(Code::Doubtful, message));
    }
    put(output, start, &[]);
    Ok(())
}
