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
use crate::codec::records::{Chunks, Meaning, Reach, Record, Records, Shape, Syntax};
use crate::codec::{Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, WriteContext};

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

static RECORDS: Records = Records::new(&SYNTAX);

static SYNTAX: Syntax = Syntax {
    mark: b'%',
    shape,
    checksum: |record, _| checksum(record),
    meaning,
    address_end: ADDRESS_END,
    end_record: "termination record (type 8)",
    word: 1,
};

/// The length that a digit gives for what follows it. Zero stands for sixteen.
fn field_length(digit: u8) -> usize {
    usize::from(value(digit).wrapping_sub(1) % 16) + 1
}

fn shape(text: &[u8]) -> Shape {
    let is_text = text.get(2) == Some(&b'3');
    let address = text.get(5).map_or(8, |&digit| field_length(digit));
    let head = [
        (FieldKind::Count, 2),
        (FieldKind::Type, 1),
        (FieldKind::Checksum, 2),
        (FieldKind::Keyword, 1),
        (FieldKind::Address, address),
    ];
    let shape = Shape::new(text, &head[..if is_text { 3 } else { 5 }], 0, 0);
    Shape { length: shape.length.map(|length| length / 2), count_unit: 1, is_text, ..shape }
}

/// The sum of the characters' values in the format's own alphabet.
fn weigh(text: &[u8]) -> u32 {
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

/// Case matters to the sum, but only names may differ in it: a file that was put in lower case still reads.
fn checksum(record: &Record) -> u32 {
    let sum = |body: &[u8]| (weigh(&body[..3]) + weigh(&body[5..])) % 256;
    let (exact, upper) = (sum(record.body), sum(&record.body.to_ascii_uppercase()));
    let may_differ = || {
        record.value(FieldKind::Checksum) == Some(upper) && section(record.digits(FieldKind::Data)).is_some()
    };
    if record.shape.is_text && !may_differ() { exact } else { upper }
}

fn meaning(record: &Record) -> Meaning {
    let invalid = |field, code, message: &str| Meaning::Invalid(field, code, message.to_owned());
    let address = record.value(FieldKind::Address);
    match record.value(FieldKind::Type) {
        Some(3) => {
            let content = record.digits(FieldKind::Data);
            let message = "The names and values in this symbol record do not fit their lengths.";
            section(content)
                .or_else(|| symbols(content).map(Meaning::Symbols))
                .unwrap_or_else(|| invalid(FieldKind::Data, Code::Symbol, message))
        }
        Some(6) if record.is_damaged => record.data(1),
        Some(6 | 8) if address.is_none() => {
            invalid(FieldKind::Address, Code::AddressRange, "This address is past 0xFFFFFFFF.")
        }
        Some(6) if record.span(FieldKind::Data).len() % 2 == 1 => {
            invalid(FieldKind::Data, Code::Length, "The data is not whole bytes.")
        }
        Some(6) => record.data(1),
        Some(8) if record.data_length() == 0 => {
            Meaning::End { start: address.filter(|&start| start != 0), counts: false }
        }
        _ => invalid(
            FieldKind::Type,
            Code::RecordType,
            "The types are 3, 6 and 8, of which only 6 holds data.",
        ),
    }
}

/// Takes a name or a number off `rest`.
fn field<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = field_length(*rest.split_off_first()?);
    rest.split_off(..length)
}

/// A section as binutils writes it, alone in its record: the name, a 1, the start and the end.
fn section(mut rest: &[u8]) -> Option<Meaning> {
    let name = printable(field(&mut rest)?);
    rest = rest.strip_prefix(b"1")?;
    let digits = field(&mut rest)?;
    let may_be_symbol = digits[0].is_ascii_alphabetic() && !name.starts_with('.');
    let range = parse_digits(digits, 16)?..parse_digits(field(&mut rest)?, 16)?;
    (rest.is_empty() && range.start <= range.end).then_some(Meaning::Section { name, range, may_be_symbol })
}

/// The symbols of a record: a section's name, then entries that each begin with a type digit.
fn symbols(mut rest: &[u8]) -> Option<Vec<Symbol>> {
    let section = field(&mut rest)?;
    let mut symbols = Vec::new();
    while let Some(&kind) = rest.split_off_first() {
        let (name, value) = (field(&mut rest)?, parse_digits(field(&mut rest)?, 16)?);
        // A section's bounds are type 0 by the specification, and type 1 as binutils writes them.
        if kind == b'1' && !name.iter().all(|&c| c == b'0' || weigh(&[c]) > 0) {
            // The checksum cannot see such a character in place of a 0 in a section's start.
            return None;
        }
        let is_section = kind == b'0' || (kind == b'1' && name[0].is_ascii_digit());
        if let (false, Some(value)) = (is_section, Address::new(value)) {
            symbols.push(Symbol::new(name, value, section));
        }
    }
    Some(symbols)
}

fn put(output: &mut Output, kind: u8, content: &[u8]) {
    let mut head = [b'%', 0, 0, kind, 0, 0];
    encode(&[content.len() as u8 + 5], &mut head[1..3]);
    encode(&[(weigh(&head[1..4]) + weigh(content)) as u8], &mut head[4..]);
    output.bytes(&head);
    output.bytes(content);
    output.end_line();
}

fn put_addressed(output: &mut Output, kind: u8, address: u32, data: &[u8]) {
    let mut content = [b'8'; 250];
    encode(&address.to_be_bytes(), &mut content[1..]);
    encode(data, &mut content[9..]);
    put(output, kind, &content[..9 + 2 * data.len()]);
}

fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let chunks = Chunks::new(job, Reach::new(FORMAT.name, ADDRESS_END, 120))?;
    chunks.for_each(false, |address, data| put_addressed(output, b'6', address, data));
    if job.options.get(&SECTIONS) && chunks.unit() == 1 {
        write_sections(job, output);
    }
    if job.options.get(&SYMBOLS) {
        write_symbols(&job.image.meta.symbols, output);
    }
    // Zero stands for no start address.
    let start = chunks.start.filter(|&start| start != 0);
    output.info.has_start = start.is_some();
    put_addressed(output, b'8', start.unwrap_or(0), &[]);
    Ok(())
}

/// Without these, objcopy finds no data. SRecord refuses them, but skips a line that begins with a blank.
fn write_sections(job: &WriteContext, output: &mut Output) {
    let counted = |text: String| format!("{}{text}", hex(text.len() as u64, 1));
    for (segment, number) in job.image.segments().zip(1u32..) {
        let [start, end] =
            [segment.address.get(), segment.range().end].map(|address| counted(hex(address, 8)));
        output.text(" ");
        put(output, b'3', format!("{}1{start}{end}", counted(format!(".{number}"))).as_bytes());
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
        put(output, b'3', content.as_bytes());
    }
    output.info.has_symbols = true;
    if renamed > 0 {
        output.note(
            Code::Symbol,
            format!("Changed {} to at most 16 letters, digits, $, . and _.", count(renamed, "name")),
        );
    }
}
