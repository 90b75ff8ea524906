//! The RCA Cosmac's monitor: `!M`, an address and bytes. After a comma the next line has more bytes,
//! and after a semicolon it begins with another address.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ByteTemplate, Decoder, Digits, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, Statement,
    WriteContext,
};

pub static FORMAT: Format = Format {
    id: "cosmac",
    name: "RCA Cosmac",
    group: FormatGroup::RareText,
    extensions: &["cos"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar { address_end: 0x1_0000, ..Grammar::new(parse, b"!,;") };

/// SRecord can write addresses that are wider than the processor's.
const MAX_DIGITS: usize = 8;

fn parse(record: &mut RecordCursor) -> ParseResult {
    let is_command =
        record.rest().starts_with(b"!") || !matches!(record.before.last, None | Some(b',' | b';'));
    if is_command {
        record.expect_one_of(b"!", FieldKind::Start)?;
        record.expect_one_of(b"M", FieldKind::Type)?;
        record.is_distinctive = true;
    }
    if is_command && !record.has_more() {
        record.expect_one_of(b";", FieldKind::Keyword)?;
        record.emit(Statement::Continued);
        return Ok(());
    }
    if is_command || record.before.last == Some(b';') {
        let address = record.number_in(&Digits::HEX, FieldKind::Address, 1..=MAX_DIGITS)?;
        record.emit(Statement::Address(address));
        if !matches!(record.rest(), [b',' | b';', ..]) {
            record.expect_whitespace()?;
        }
    } else {
        record.hex_data(1)?;
    }
    while record.has_more() {
        record.hex_data(1)?;
    }
    if record.accept(b',', FieldKind::Keyword) || record.accept(b';', FieldKind::Keyword) {
        record.emit(Statement::Continued);
    }
    Ok(())
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::with_address_end(context, GRAMMAR.address_end)?.for_each(|address, data| {
        output.text(&format!("!M{} ", hex(address.into(), 4)));
        output.hex_bytes(data, &ByteTemplate::BARE);
        output.end_line();
    });
    Ok(())
}
