//! Stag's hex format: `*`, lines of an address and bytes, and `$S` with the sum of all data.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;
use hexdrop_core::text::hex::sum;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ByteTemplate, ChecksumScope, Decoder, Digits, Encoder, FieldKind, FileStructure, Format, FormatGroup,
    Output, Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "stag-ppx",
    name: "Stag PPX",
    group: FormatGroup::RareText,
    extensions: &["ppx"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar {
    checksum_scope: ChecksumScope::Running,
    end_record: Some("$S and checksum at the end"),
    address_end: 0x1_0000,
    ..Grammar::new(parse, b"*$")
};

fn parse(record: &mut RecordCursor) -> ParseResult {
    if record.accept(b'*', FieldKind::Start) {
        record.emit(Statement::Begin);
        return Ok(());
    }
    if record.accept(b'$', FieldKind::Start) {
        if record.accept(b'S', FieldKind::Type) {
            let stated = record.number(FieldKind::Checksum, 4)?;
            record.emit(Statement::Sum(stated, &Digits::HEX));
            record.is_distinctive = true;
        }
        record.emit(Statement::END);
        return Ok(());
    }
    // A line that continues the previous line's data needs no address.
    let has_address = !record.rest().get(2).is_none_or(u8::is_ascii_whitespace);
    if has_address {
        let address = record.number(FieldKind::Address, 4)?;
        record.emit(Statement::Address(address));
    } else {
        record.hex_data(1)?;
    }
    loop {
        if record.digits_ahead(1) > 0 {
            record.expect_whitespace()?;
        }
        if !record.has_more() {
            return Ok(());
        }
        record.hex_data(1)?;
    }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let (chunks, mut total) = (Chunks::with_address_end(context, GRAMMAR.address_end)?, 0);
    output.line("*");
    chunks.for_each(|address, data| {
        output.text(&format!("{} ", hex(address.into(), 4)));
        output.hex_bytes(data, &ByteTemplate::SPACED);
        output.end_line();
        total += u64::from(sum(data));
    });
    output.line(&format!("$S{}", hex(total & 0xFFFF, 4)));
    Ok(())
}
