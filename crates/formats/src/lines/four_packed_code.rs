//! Four Packed Code: `$`, then four bytes in five digits of base 85.
//!
//! The first four bytes are a checksum, a count and a format code. An address and the data follow.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text::hex::sum;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ChecksumScope, Decoder, Digits, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output,
    Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "four-packed-code",
    name: "Four Packed Code",
    group: FormatGroup::RareText,
    extensions: &["fpc"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[record_bytes(251, "32"), LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar {
    digits: &BASE_85,
    checksum_scope: ChecksumScope::Record,
    end_record: Some("end record ($%%%%%)"),
    ..Grammar::new(parse, b"$")
};

static BASE_85: Digits = Digits { name: "base-85 digit", ranges: &['%'..=')', '+'..='z'] };

const GROUP: usize = 4;
const GROUP_DIGITS: usize = 5;

// The format codes.
const ADDRESSED: u16 = 0;
const CONTINUING: u16 = 1;

fn group(record: &mut RecordCursor, field: FieldKind) -> ParseResult<[u8; GROUP]> {
    let value = u32::try_from(record.number(field, GROUP_DIGITS)?);
    value
        .map(u32::to_be_bytes)
        .map_err(|_| record.invalid(Code::Digit, "A group of five digits here does not fit in four bytes."))
}

fn encode(bytes: &[u8]) -> String {
    let mut padded = [0; GROUP];
    padded[..bytes.len()].copy_from_slice(bytes);
    BASE_85.encode(u32::from_be_bytes(padded).into(), GROUP_DIGITS)
}

fn parse(record: &mut RecordCursor) -> ParseResult {
    record.expect_one_of(b"$", FieldKind::Start)?;
    let [found, stated, high, low] = group(record, FieldKind::Checksum)?;
    let (mut left, mut total) = (usize::from(stated), sum(&[stated, high, low]));
    match (u16::from_be_bytes([high, low]), left) {
        (ADDRESSED, 0) => record.emit(Statement::END),
        (ADDRESSED, GROUP..) => {
            let address = group(record, FieldKind::Address)?;
            record.emit(Statement::Address(u32::from_be_bytes(address).into()));
            (left, total) = (left - GROUP, total + sum(&address));
        }
        (ADDRESSED, _) => {
            return Err(
                record.invalid(Code::Length, "The byte count in these digits is too small for an address.")
            );
        }
        (CONTINUING, _) => {}
        _ => {
            let message = "The format code in these digits is neither 0 nor 1. Code 2 is relative to an unknown address.";
            return Err(record.invalid(Code::RecordType, message));
        }
    }
    while left > 0 {
        let bytes = group(record, FieldKind::Data)?;
        let (data, padding) = bytes.split_at(left.min(GROUP));
        if sum(padding) > 0 {
            return Err(record.invalid(Code::Digit, "The padding after this data is not zero."));
        }
        record.push_data(data);
        left -= data.len();
    }
    let expected = ((total + sum(record.data())) as u8).wrapping_neg();
    record.compare_checksum(found.into(), expected.into(), 2, |correct| {
        encode(&[correct as u8, stated, high, low])
    });
    Ok(())
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::with_address_end(context, ADDRESS_END)?.for_each(|address, data| {
        let (stated, address) = ((GROUP + data.len()) as u8, address.to_be_bytes());
        let checksum = ((u32::from(stated) + sum(&address) + sum(data)) as u8).wrapping_neg();
        output.text(&format!("${}{}", encode(&[checksum, stated]), encode(&address)));
        data.chunks(GROUP).for_each(|bytes| output.text(&encode(bytes)));
        output.end_line();
    });
    output.line("$%%%%%");
    Ok(())
}
