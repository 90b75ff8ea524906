//! EMON52, Elektor's monitor: `02 0100:AB CD 0178`, with a sum of only the data, and no end record.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::text::hex::sum;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ByteTemplate, ChecksumScope, Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output,
    Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "emon52",
    name: "EMON52",
    group: FormatGroup::RareText,
    extensions: &["emon"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), LINE_END.spec], write)),
};

static GRAMMAR: Grammar =
    Grammar { checksum_scope: ChecksumScope::Data, address_end: 0x1_0000, ..Grammar::new(parse, b"") };

fn parse(record: &mut RecordCursor) -> ParseResult {
    let length = record.number(FieldKind::Count, 2)?;
    record.expect_whitespace()?;
    let address = record.number(FieldKind::Address, 4)?;
    record.emit(Statement::Address(address));
    record.expect_one_of(b":", FieldKind::Start)?;
    for _ in 0..length {
        record.hex_data(1)?;
        record.expect_whitespace()?;
    }
    record.hex_checksum(4, sum(record.data()).into())
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::with_address_end(context, GRAMMAR.address_end)?.for_each(|address, data| {
        output.text(&format!("{} {}:", hex(data.len() as u64, 2), hex(address.into(), 4)));
        output.hex_bytes(data, &ByteTemplate::SPACED);
        output.line(&format!(" {}", hex(sum(data).into(), 4)));
    });
    Ok(())
}
