//! Motorola S-records: `STCCAAAA…SS`, and the `$$` symbol table that may come before them.

mod header;
mod symbols;

use std::cmp::Ordering;

use header::describe_header;
use hexdrop_core::address::ADDRESS_END;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::notation::MAX_HEADER_LENGTH;
use hexdrop_core::number::count;
use hexdrop_core::options::{Opt, choices};
use hexdrop_core::text::hex::sum;
use symbols::{read_symbol_line, write_symbols};

use crate::codec::options::{INPUT_UNIT, LINE_END, LineEnd, START, SYMBOLS, UNIT, record_bytes};
use crate::codec::records::{
    Chunks, FastRecord, Record, RecordFormat, RecordLayout, RecordLimits, Syntax, fast_path,
};
use crate::codec::{
    Decoder, Encoder, FieldKind, FileStructure, Format, FormatGroup, Output, Preset, RecordHead, Statement,
    WriteContext,
};

choices! {
    enum Device {
        Any = "none" as "None",
        Exormacs = "exormacs" as "Motorola EXORmacs",
    }
}

choices! {
    enum Width {
        Auto = "auto" as "As needed",
        S1 = "16" as "16 bits: S1",
        S2 = "24" as "24 bits: S2",
        S3 = "32" as "32 bits: S3",
    }
}

/// The file extensions for addresses of two, three and four bytes.
const EXTENSIONS: [&str; 3] = ["s19", "s28", "s37"];

const PRESET: Opt<Device> = Opt::new("preset", "Preset", Device::Any.word());
const WIDTH: Opt<Width> = Opt::new("address-width", "Address width", Width::Auto.word());
const HEADER: Opt<Option<String>> = Opt::optional("header", "Header text", "As in the file").per_file();
const HEADER_RECORD: Opt<bool> = Opt::new("header-record", "Header record (S0)", "yes");
const COUNT_RECORD: Opt<bool> = Opt::new("count-record", "Count record (S5, S6)", "yes");

const EXORMACS: Preset = Preset {
    when: PRESET.with_value(Device::Exormacs.word()),
    defaults: &[COUNT_RECORD.with_value("no"), LINE_END.with_value(LineEnd::CrLf.word())],
};

pub static FORMAT: Format = Format {
    id: "srec",
    name: "S-record",
    group: FormatGroup::Common,
    extensions: &["srec", "s19", "s28", "s37", "mot", "sre", "exo", "mxt"],
    decoder: Some(Decoder {
        finish: describe_header,
        ..Decoder::new(FileStructure::Records(&RECORDS), &[INPUT_UNIT.spec])
    }),
    encoder: Some(Encoder {
        presets: &[EXORMACS],
        check_extension,
        ..Encoder::new(
            &[
                PRESET.spec,
                record_bytes(252, "16"),
                WIDTH.spec,
                HEADER.spec,
                START.spec,
                LINE_END.spec,
                UNIT.spec,
                HEADER_RECORD.spec,
                COUNT_RECORD.spec,
                SYMBOLS.spec,
            ],
            write,
        )
    }),
};

static RECORDS: RecordFormat = RecordFormat {
    non_record_line: Some(read_symbol_line),
    fast_path: Some(|loader, position| fast_path(loader, position, b'S', 1, check_data_record)),
    ..RecordFormat::new(&SYNTAX)
};

static SYNTAX: Syntax = Syntax {
    start_char: b'S',
    layout,
    checksum: |record, _| !record.sum(FieldKind::Count, FieldKind::Data),
    statement,
    address_end: ADDRESS_END,
    end_record: "end record (S7, S8 or S9)",
    word_bytes: 1,
};

fn layout(text: &[u8]) -> RecordLayout {
    let address = match text {
        // Motorola's MIKBUG ends a file with just "S9".
        [b'9', rest @ ..] if rest.first().is_none_or(|c| !c.is_ascii_graphic()) => {
            return RecordLayout {
                length: Some(1),
                ..RecordLayout::new(text, &[(FieldKind::Type, 1)], 0, 0)
            };
        }
        // Some tools write an S5 record with a wider count instead of an S6 record.
        [b'2' | b'6' | b'8', ..] | [b'5', b'0', b'4', ..] => 6,
        [b'3' | b'7', ..] | [b'5', b'0', b'5', ..] => 8,
        _ => 4,
    };
    RecordLayout::new(
        text,
        &[(FieldKind::Type, 1), (FieldKind::Count, 2), (FieldKind::Address, address)],
        2,
        3,
    )
}

#[inline(always)]
fn check_data_record(kind: u8, bytes: &[u8]) -> Option<FastRecord<'_>> {
    let (offset, data) = match (kind, bytes) {
        (b'1', [_, c, d, data @ .., _]) => ([0, 0, *c, *d], data),
        (b'2', [_, b, c, d, data @ .., _]) => ([0, *b, *c, *d], data),
        (b'3', [_, a, b, c, d, data @ .., _]) => ([*a, *b, *c, *d], data),
        _ => return None,
    };
    let (offset, head) = (u32::from_be_bytes(offset), usize::from(kind - b'0') + 2);
    (usize::from(bytes[0]) + 1 == bytes.len() && sum(bytes) as u8 == 0xFF).then_some(FastRecord {
        kind,
        offset,
        data,
        head,
    })
}

fn statement(record: &Record) -> Statement {
    let kind = record.body.first().copied().unwrap_or(b'?');
    let name = char::from(kind);
    match kind {
        b'0' => Statement::Header,
        b'1'..=b'3' => record.data(),
        b'5'..=b'9' if record.data_length() > usize::from(record.is_damaged) => {
            let length = count(record.data_length() as u64, "byte");
            Statement::Invalid(
                FieldKind::Type,
                Code::RecordType,
                format!("An S{name} record holds no data, but this one has {length}."),
            )
        }
        b'5' | b'6' => Statement::Count(record.record_count()),
        b'7'..=b'9' => record.end_with_start(),
        _ => {
            let message = format!(
                "There is no record type S{name}. The types are S0 to S3 and S5 to S9. It may hold data."
            );
            Statement::Invalid(FieldKind::Type, Code::RecordType, message)
        }
    }
}

/// Writes a record with `width` bytes of address.
#[inline(always)]
fn write_record(output: &mut Output, kind: u8, width: usize, address: u32, data: &[u8]) {
    let head =
        RecordHead::new(((width + data.len() + 1) as u64) << (8 * width) | u64::from(address), width + 1);
    output.record(
        &[b'S', b'0' + kind],
        head,
        data,
        1,
        #[inline(always)]
        || !(head.sum() + sum(data)),
    );
}

#[inline(never)]
fn write_other_record(output: &mut Output, kind: u8, width: usize, address: u32, data: &[u8]) {
    write_record(output, kind, width, address, data);
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let is_exormacs = context.options.get(&PRESET) == Device::Exormacs;
    let unit = u64::from(context.options.get(&UNIT));
    let highest =
        Chunks::last_address(context).max(context.start.filter(|_| !is_exormacs).map_or(0, u64::from) / unit);
    let chosen = context.options.get(&WIDTH);
    let width: usize = match (chosen, highest) {
        (Width::S1, _) | (Width::Auto, ..=0xFFFF) => 2,
        (Width::S2, _) | (Width::Auto, ..=0xFF_FFFF) => 3,
        _ if is_exormacs => 3,
        _ => 4,
    };
    let (name, max_data_bytes) = match is_exormacs {
        true => ("EXORmacs".to_owned(), 250),
        false => (format!("An S{} record", width - 1), 254 - width),
    };
    let widen_remedy = (chosen != Width::Auto).then(|| WIDTH.set_to(Width::Auto));
    let chunks = Chunks::new(
        context,
        RecordLimits { widen_remedy, ..RecordLimits::new(&name, 1 << (8 * width), max_data_bytes) },
    )?;
    let header = &context
        .options
        .get(&HEADER)
        .map(String::into_bytes)
        .or(context.image.meta.header.clone())
        .unwrap_or_default();
    if header.len() > MAX_HEADER_LENGTH {
        return Err(Diagnostic::usage(format!(
            "A header holds at most {MAX_HEADER_LENGTH} bytes, not {}.",
            header.len()
        )));
    }

    if context.options.get(&SYMBOLS) && !context.image.meta.symbols.is_empty() {
        write_symbols(&context.image.meta.symbols, output);
    }
    if context.options.get(&HEADER_RECORD) {
        output.info.has_header = true;
        write_other_record(output, 0, 2, 0, header);
    }
    let records = chunks.for_each(
        #[inline(always)]
        |address, data| write_record(output, width as u8 - 1, width, address, data),
    );
    match records {
        _ if !context.options.get(&COUNT_RECORD) => {}
        0..=0xFFFF => write_other_record(output, 5, 2, records as u32, &[]),
        0x1_0000..=0xFF_FFFF => write_other_record(output, 6, 3, records as u32, &[]),
        _ => output.note(Code::NotCarried, "There are too many records for a count record.".to_owned()),
    }
    // S9 is the only end record that EXORmacs accepts. Zero means that there is no start address.
    let end_width = if is_exormacs { 2 } else { width };
    let start = chunks.start.filter(|&start| start != 0 && u64::from(start) >> (8 * end_width) == 0);
    output.info.has_start = start.is_some();
    write_other_record(output, 11 - end_width as u8, end_width, start.unwrap_or(0), &[]);
    output.info.extension = Some(EXTENSIONS[width - 2]);
    Ok(())
}

/// Returns a warning if the `chosen` extension implies a different address width from the one that was written.
fn check_extension(chosen: &str, suitable: &str) -> Option<Diagnostic> {
    const WIDTHS: [Width; 3] = [Width::S1, Width::S2, Width::S3];
    let rank = |extension: &str| EXTENSIONS.iter().position(|known| known.eq_ignore_ascii_case(extension));
    let (named, written) = (rank(chosen)?, rank(suitable)?);
    let (named_bits, bits) = (WIDTHS[named].word(), WIDTHS[written].word());
    let message = format!(
        "The extension implies {named_bits}-bit addresses, but they have {bits} bits, as in a .{suitable} file."
    );
    let warning = Diagnostic::warning(Code::Doubtful, message);
    match named.cmp(&written) {
        Ordering::Equal => None,
        Ordering::Less => Some(warning),
        Ordering::Greater => {
            Some(warning.with_remedy(&format!("Write {named_bits} bits"), WIDTH.set_to(WIDTHS[named])))
        }
    }
}
