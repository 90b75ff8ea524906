//! Extended Tektronix hex: `%LLTSS…`, whose numbers and names each begin with their length.

mod sections;

use hexdrop_core::address::{ADDRESS_END, Address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Symbol;
use hexdrop_core::number::{count, hex, parse_digits};
use hexdrop_core::options::Opt;
use hexdrop_core::printable::printable;
use hexdrop_core::text::hex::{encode, value};

use crate::codec::options::{INPUT_UNIT, LINE_END, START, SYMBOLS, UNIT, record_bytes};
use crate::codec::records::{Chunks, Record, RecordFormat, RecordLayout, RecordLimits, Syntax};
use crate::codec::{
    Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, Statement, WriteContext,
};

const SECTIONS: Opt<bool> = Opt::new("sections", "Section records", "yes");

pub static FORMAT: Format = Format {
    id: "tektronix-extended",
    name: "Tektronix Extended",
    group: FormatGroup::Classic,
    extensions: &["xtek", "tekhex"],
    decoder: Some(Decoder {
        finish: sections::apply,
        ..Decoder::new(FileStructure::Records(&RECORDS), &[INPUT_UNIT.spec])
    }),
    encoder: Some(Encoder::new(
        &[record_bytes(120, "32"), START.spec, LINE_END.spec, UNIT.spec, SECTIONS.spec, SYMBOLS.spec],
        write,
    )),
};

static RECORDS: RecordFormat = RecordFormat::new(&SYNTAX);

static SYNTAX: Syntax = Syntax {
    start_char: b'%',
    layout,
    checksum: |record, _| checksum(record),
    statement,
    address_end: ADDRESS_END,
    end_record: "termination record (type 8)",
    word_bytes: 1,
};

/// Returns the field length that a length digit specifies. Zero means 16.
fn field_length(digit: u8) -> usize {
    usize::from(value(digit).wrapping_sub(1) % 16) + 1
}

fn layout(text: &[u8]) -> RecordLayout {
    let is_text = text.get(2) == Some(&b'3');
    let address = text.get(5).map_or(8, |&digit| field_length(digit));
    let head = [
        (FieldKind::Count, 2),
        (FieldKind::Type, 1),
        (FieldKind::Checksum, 2),
        (FieldKind::Keyword, 1),
        (FieldKind::Address, address),
    ];
    let layout = RecordLayout::new(text, &head[..if is_text { 3 } else { 5 }], 0, 0);
    RecordLayout { length: layout.length.map(|length| length / 2), count_unit: 1, is_text, ..layout }
}

/// Returns the sum of the characters' values in the format's checksum alphabet.
fn character_sum(text: &[u8]) -> u32 {
    let weight = |&c: &u8| match c {
        b'0'..=b'9' => c - b'0',
        b'A'..=b'Z' => c - b'A' + 10,
        b'$' => 36,
        b'%' => 37,
        b'.' => 38,
        b'_' => 39,
        b'a'..=b'z' => c - b'a' + 40,
        _ => 0,
    };
    text.iter().map(weight).map(u32::from).sum()
}

/// Computes the checksum. It is case-sensitive, but case is only significant in names, so a file that was converted
/// to lower case can still be read.
fn checksum(record: &Record) -> u32 {
    let sum = |body: &[u8]| (character_sum(&body[..3]) + character_sum(&body[5..])) % 256;
    let (exact, upper) = (sum(record.body), sum(&record.body.to_ascii_uppercase()));
    let may_differ = || {
        record.value(FieldKind::Checksum) == Some(upper)
            && parse_section(record.digits(FieldKind::Data)).is_some()
    };
    if record.layout.is_text && !may_differ() { exact } else { upper }
}

fn statement(record: &Record) -> Statement {
    let invalid = |field, code, message: &str| Statement::Invalid(field, code, message.to_owned());
    let address = record.value(FieldKind::Address);
    match record.value(FieldKind::Type) {
        Some(3) => {
            let content = record.digits(FieldKind::Data);
            let message = "The names and values in this symbol record do not fit their lengths.";
            parse_section(content)
                .or_else(|| parse_symbols(content).map(Statement::Symbols))
                .unwrap_or_else(|| invalid(FieldKind::Data, Code::Symbol, message))
        }
        Some(6) if record.is_damaged => record.data(),
        Some(6 | 8) if address.is_none() => {
            invalid(FieldKind::Address, Code::AddressRange, "This address is past 0xFFFFFFFF.")
        }
        Some(6) if record.span(FieldKind::Data).len() % 2 == 1 => {
            invalid(FieldKind::Data, Code::Length, "The data is not whole bytes.")
        }
        Some(6) => record.data(),
        Some(8) if record.data_length() == 0 => record.end_with_start(),
        _ => invalid(
            FieldKind::Type,
            Code::RecordType,
            "The types are 3, 6 and 8, of which only 6 holds data.",
        ),
    }
}

/// Removes a length-prefixed name or number from the start of `rest`, and returns it.
fn take_field<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = field_length(*rest.split_off_first()?);
    rest.split_off(..length)
}

/// Parses a section as binutils writes it, in a record by itself: the name, the digit 1, the start and the end.
fn parse_section(mut rest: &[u8]) -> Option<Statement> {
    let name = printable(take_field(&mut rest)?);
    rest = rest.strip_prefix(b"1")?;
    let digits = take_field(&mut rest)?;
    let may_be_symbol = digits[0].is_ascii_alphabetic() && !name.starts_with('.');
    let range = parse_digits(digits, 16)?..parse_digits(take_field(&mut rest)?, 16)?;
    (rest.is_empty() && range.start <= range.end).then_some(Statement::Section { name, range, may_be_symbol })
}

/// Parses the symbols of a record: a section name, then entries that each begin with a type digit.
fn parse_symbols(mut rest: &[u8]) -> Option<Vec<Symbol>> {
    let section = take_field(&mut rest)?;
    let mut symbols = Vec::new();
    while let Some(&kind) = rest.split_off_first() {
        let (name, value) = (take_field(&mut rest)?, parse_digits(take_field(&mut rest)?, 16)?);
        // Section bounds have type 0 in the specification, but binutils writes them with type 1.
        if kind == b'1' && !name.iter().all(|&c| c == b'0' || character_sum(&[c]) > 0) {
            // This character has the value 0, so the checksum cannot detect that it replaced a 0 in a section's
            // start.
            return None;
        }
        let is_section = kind == b'0' || (kind == b'1' && name[0].is_ascii_digit());
        if let (false, Some(value)) = (is_section, Address::new(value)) {
            symbols.push(Symbol::new(name, value, section));
        }
    }
    Some(symbols)
}

fn write_record(output: &mut Output, kind: u8, content: &[u8]) {
    let mut head = [b'%', 0, 0, kind, 0, 0];
    encode(&[content.len() as u8 + 5], &mut head[1..3]);
    encode(&[(character_sum(&head[1..4]) + character_sum(content)) as u8], &mut head[4..]);
    output.bytes(&head);
    output.bytes(content);
    output.end_line();
}

fn write_addressed_record(output: &mut Output, kind: u8, address: u32, data: &[u8]) {
    let mut content = [b'8'; 250];
    encode(&address.to_be_bytes(), &mut content[1..]);
    encode(data, &mut content[9..]);
    write_record(output, kind, &content[..9 + 2 * data.len()]);
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::new(context, RecordLimits::new(FORMAT.name, ADDRESS_END, 120))?;
    chunks.for_each(|address, data| write_addressed_record(output, b'6', address, data));
    if context.options.get(&SECTIONS) && chunks.unit() == 1 {
        write_sections(context, output);
    }
    if context.options.get(&SYMBOLS) {
        write_symbols(&context.image.meta.symbols, output);
    }
    // Zero means that there is no start address.
    let start = chunks.start.filter(|&start| start != 0);
    output.info.has_start = start.is_some();
    write_addressed_record(output, b'8', start.unwrap_or(0), &[]);
    Ok(())
}

/// Writes the section records, without which objcopy finds no data. SRecord rejects section records but skips lines
/// that begin with a space, so they are indented.
fn write_sections(context: &WriteContext, output: &mut Output) {
    let with_length = |text: String| format!("{}{text}", hex(text.len() as u64, 1));
    for (segment, number) in context.image.segments().zip(1u32..) {
        let [start, end] =
            [segment.address.get(), segment.range().end].map(|address| with_length(hex(address, 8)));
        output.text(" ");
        write_record(output, b'3', format!("{}1{start}{end}", with_length(format!(".{number}"))).as_bytes());
    }
}

fn write_symbols(symbols: &[Symbol], output: &mut Output) {
    let mut renamed = 0;
    for symbol in symbols {
        let allowed = |c: char| if c.is_ascii_alphanumeric() || "$._".contains(c) { c } else { '_' };
        let name: String =
            symbol.name.chars().chain(symbol.name.is_empty().then_some('_')).take(16).map(allowed).collect();
        renamed += u64::from(name != symbol.name);
        // Type 2 is a global value that belongs to no section.
        let content =
            format!("3ABS2{}{name}8{}", hex(name.len() as u64 % 16, 1), hex(symbol.value.into(), 8));
        write_record(output, b'3', content.as_bytes());
    }
    output.info.has_symbols = true;
    if renamed > 0 {
        output.note(
            Code::Symbol,
            format!("Changed {} to at most 16 letters, digits, $, . and _.", count(renamed, "name")),
        );
    }
}
