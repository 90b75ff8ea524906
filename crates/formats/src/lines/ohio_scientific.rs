//! Keystrokes for Ohio Scientific's 65V monitor: `.0100/` selects an address, Return advances after each byte, and
//! `.0100G` runs the program.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::hex;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::START;
use crate::codec::{
    ByteTemplate, Decoder, Digits, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, Statement,
    WriteContext,
};

pub static FORMAT: Format = Format {
    id: "ohio-scientific",
    name: "Ohio Scientific",
    group: FormatGroup::RareText,
    extensions: &["65v", "lod"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[START.spec], write)),
};

static GRAMMAR: Grammar = Grammar {
    end_record: Some("G command or .00FD/00 at the end"),
    address_end: 0x1_0000,
    ..Grammar::new(parse, b".")
};

/// A file that runs no program ends by storing a zero here.
const LOAD_FLAG: u64 = 0xFD;
const STOP: &str = ".00FD/00";
/// SRecord can write addresses that are wider than the processor's.
const MAX_DIGITS: usize = 8;

fn parse(record: &mut RecordCursor) -> ParseResult {
    if is_stop(record.rest()) {
        record.text(FieldKind::Keyword, STOP.len())?;
        record.emit(Statement::END);
        return Ok(());
    }
    let has_address = record.accept(b'.', FieldKind::Start);
    if has_address {
        let address = record.number_in(&Digits::HEX, FieldKind::Address, 4..=MAX_DIGITS)?;
        record.emit(Statement::Address(address));
        record.is_distinctive = true;
        if record.expect_one_of(b"/G", FieldKind::Type)? == b'G' {
            record.emit(Statement::Run);
            record.emit(Statement::END);
            return Ok(());
        }
    }
    record.hex_data(1)?;
    if record.digits_ahead(1) > 0 {
        return Err(record.invalid(Code::Length, "A byte has two digits, but more follow these."));
    }
    if record.before.is_blank_line && !has_address {
        record.emit(Statement::Warning(
            "The blank line before this is ignored, but the monitor would skip an address for it.",
        ));
    }
    Ok(())
}

/// Returns whether `text` begins with the end command, and not with data that happens to look the same.
fn is_stop(text: &[u8]) -> bool {
    let Some((_, later)) =
        text.split_at_checked(STOP.len()).filter(|(start, _)| start.eq_ignore_ascii_case(STOP.as_bytes()))
    else {
        return false;
    };
    match later.trim_ascii_start() {
        [b'.', ..] => false,
        [high, low, rest @ ..] if rest.first().is_none_or(u8::is_ascii_whitespace) => {
            !high.is_ascii_hexdigit() || !low.is_ascii_hexdigit()
        }
        _ => true,
    }
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_address_limit(context.name, GRAMMAR.address_end)?;
    if context.image.byte(LOAD_FLAG) == Some(0) {
        let message = format!(
            "The data has a zero at {}, which SRecord reads as the end of the file.",
            hex_address(LOAD_FLAG)
        );
        output.report(Diagnostic::warning(Code::Doubtful, message));
    }
    output.set_line_end(b"\r");
    for segment in context.image.segments() {
        output.text(&format!(".{}/", hex(segment.address.get(), 4)));
        output.hex_bytes(segment.bytes, &const { ByteTemplate::new("", "\r") });
        output.end_line();
    }
    match context.start_to_write(GRAMMAR.address_end, output) {
        Some(start) => output.line(&format!(".{}G", hex(start, 4))),
        None => output.line(STOP),
    }
    Ok(())
}
