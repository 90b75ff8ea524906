//! The RCA Cosmac's monitor: `!M`, an address and bytes. After a comma the next line has more bytes,
//! and after a semicolon it begins with another address.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;

use crate::codec::lines::{Digits, Grammar, Parsed, Record, Statement};
use crate::codec::options::{LINE_END, record_bytes};
use crate::codec::records::Chunks;
use crate::codec::{
    ByteTemplate, Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, WriteContext,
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

/// SRecord writes wider addresses than the processor has.
const MOST_DIGITS: usize = 8;

fn parse(record: &mut Record) -> Parsed {
    let is_command =
        record.rest().starts_with(b"!") || !matches!(record.before.last, None | Some(b',' | b';'));
    if is_command {
        record.one_of(b"!", FieldKind::Start)?;
        record.one_of(b"M", FieldKind::Type)?;
        record.is_telling = true;
    }
    if is_command && !record.has_more() {
        record.one_of(b";", FieldKind::Keyword)?;
        record.states(Statement::Continued);
        return Ok(());
    }
    if is_command || record.before.last == Some(b';') {
        let address = record.number_in(&Digits::HEX, FieldKind::Address, 1..=MOST_DIGITS)?;
        record.states(Statement::Address(address));
        if !matches!(record.rest(), [b',' | b';', ..]) {
            record.blank()?;
        }
    } else {
        record.hex_data(1)?;
    }
    while record.has_more() {
        record.hex_data(1)?;
    }
    if record.takes(b',', FieldKind::Keyword) || record.takes(b';', FieldKind::Keyword) {
        record.states(Statement::Continued);
    }
    Ok(())
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::within(job, GRAMMAR.address_end)?.for_each(false, |address, data| {
        output.text(&format!("!M{} ", hex(address.into(), 4)));
        output.hex_bytes(data, &ByteTemplate::BARE);
        output.end_line();
    });
    Ok(())
}
