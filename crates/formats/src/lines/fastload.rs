//! LSI Logic FastLoad: three bytes in four digits of base 64, and commands that begin with a slash.

use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::count;
use hexdrop_core::text::hex::sum;

use crate::codec::lines::{Grammar, ParseResult, RecordCursor};
use crate::codec::options::{LINE_END, START, SYMBOLS};
use crate::codec::{
    ChecksumScope, Decoder, Digits, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output,
    Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "fastload",
    name: "LSI Logic FastLoad",
    group: FormatGroup::RareText,
    extensions: &["fast"],
    decoder: Some(Decoder::new(FileStructure::lines(&GRAMMAR), &[])),
    encoder: Some(Encoder::new(&[START.spec, SYMBOLS.spec, LINE_END.spec], write)),
};

static GRAMMAR: Grammar = Grammar {
    digits: &BASE_64,
    checksum_scope: ChecksumScope::Running,
    end_record: Some("/E command at the end"),
    ..Grammar::new(parse, b"/")
};

static BASE_64: Digits =
    Digits { name: "base-64 digit", ranges: &['A'..='Z', 'a'..='z', '0'..='9', ','..=',', '.'..='.'] };

/// A command's number has a variable length, up to this many digits.
const MAX_DIGITS: usize = 6;
const MAX_NAME_LENGTH: usize = 256;
/// The number of data bytes per line. Each line gets a checksum.
const ROW: usize = 48;

fn parse(record: &mut RecordCursor) -> ParseResult {
    if record.accept(b'/', FieldKind::Start) {
        return command(record);
    }
    loop {
        let group = record.number(FieldKind::Data, 4)?;
        record.push_data(&group.to_be_bytes()[5..]);
        if !record.has_more() {
            return Ok(());
        }
    }
}

fn command(record: &mut RecordCursor) -> ParseResult {
    // The format's digits are case-sensitive, so a command letter must be in upper case.
    let is_upper_case = record.rest().first().is_some_and(u8::is_ascii_uppercase);
    let letter = record.expect_one_of(b"ABCEKSZ", FieldKind::Type)?;
    if !is_upper_case {
        return Err(record.invalid(Code::RecordType, "A command's letter must be upper case."));
    }
    let field = match letter {
        b'A' => FieldKind::Address,
        b'B' => FieldKind::Data,
        b'C' => FieldKind::Checksum,
        b'Z' => FieldKind::Count,
        _ => FieldKind::Keyword,
    };
    if letter == b'S' {
        let is_in_name = |c: &&u8| c.is_ascii_graphic() && **c != b',';
        record.text(
            FieldKind::Symbol,
            record.rest().iter().take(MAX_NAME_LENGTH).take_while(is_in_name).count(),
        )?;
        record.emit(Statement::Symbol);
        record.expect_one_of(b",", FieldKind::Plain)?;
    }
    let number = record.number_in(&BASE_64, field, 1..=MAX_DIGITS)?;
    if record.digits_ahead(1) > 0 {
        return Err(record.invalid(Code::Length, "A command's number has at most six digits."));
    }
    record.is_distinctive = matches!(letter, b'A' | b'C' | b'E');
    match letter {
        b'A' => record.emit(Statement::Address(number)),
        b'B' if number > 0xFF => {
            return Err(record.invalid(Code::Digit, "This value does not fit in a byte."));
        }
        b'B' => record.push_data(&[number as u8]),
        b'C' => record.emit(Statement::Sum(number, &BASE_64)),
        b'K' => record.emit(Statement::ClearSum),
        b'Z' => record.emit(Statement::Zeros(number)),
        b'E' => {
            record.emit(Statement::Run);
            record.emit(Statement::END);
        }
        _ => {}
    }
    Ok(())
}

fn address_command(address: u64) -> String {
    format!("/A{}", BASE_64.encode(address, 3))
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    for segment in context.image.segments() {
        output.line(&address_command(segment.address.get()));
        for row in segment.bytes.chunks(ROW) {
            let (groups, rest) = row.as_chunks::<3>();
            for &[high, middle, low] in groups {
                output.text(&BASE_64.encode(u32::from_be_bytes([0, high, middle, low]).into(), 4));
            }
            rest.iter().for_each(|&byte| output.text(&format!("/B{}", BASE_64.encode(byte.into(), 2))));
            output.line(&format!("/C{}/KAA", BASE_64.encode(sum(row).into(), 3)));
        }
    }
    if context.options.get(&SYMBOLS) {
        write_symbols(context, output);
    }
    let start = context.start_to_write(ADDRESS_END, output).map(address_command);
    output.line(&format!("{}/EAA", start.unwrap_or_default()));
    Ok(())
}

fn write_symbols(context: &WriteContext, output: &mut Output) {
    let (symbols, mut renamed) = (&context.image.meta.symbols, 0);
    output.info.has_symbols = true;
    for symbol in symbols {
        let safe = |c: char| if c.is_ascii_graphic() && !",/".contains(c) { c } else { '_' };
        let name: String = symbol.name.chars().take(MAX_NAME_LENGTH).map(safe).collect();
        renamed += u64::from(name != symbol.name);
        output.line(&format!("{}/S{name},A", address_command(symbol.value.get())));
    }
    if renamed > 0 {
        output.note(Code::Symbol, format!("Renames {} to suit the format.", count(renamed, "symbol")));
    }
}
