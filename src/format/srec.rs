//! Motorola S-records: `STCCAAAA…SS`, and the `$$` symbol table that may come before them.

use super::options::{INPUT_UNIT, LINE_END, LineEnd, START, SYMBOLS, UNIT, record_bytes};
use super::output::{Head, Output};
use super::reader::Field;
use super::record::{self, Chunks, Loader, Meaning, Quick, Reach, Record, Shape, Syntax};
use super::write::Job;
use super::{Format, Group, Preset, Source, Writer};
use crate::base::address::{ADDRESS_END, Address};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::notation::LONGEST_HEADER;
use crate::base::number::{count, hex, hex_bytes, parse_digits};
use crate::base::options::{Opt, choices};
use crate::base::printable::printable;
use crate::image::Symbol;
use crate::text::hex::sum;
use crate::text::words;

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

const PRESET: Opt<Device> = Opt::new("preset", "Preset", Device::Any.word());
const WIDTH: Opt<Width> = Opt::new("address-width", "Address width", Width::Auto.word());
const HEADER: Opt<Option<String>> = Opt::optional("header", "Header text", "As in the file").per_file();
const HEADER_RECORD: Opt<bool> = Opt::new("header-record", "Header record (S0)", "yes");
const COUNT_RECORD: Opt<bool> = Opt::new("count-record", "Count record (S5, S6)", "yes");

const EXORMACS: Preset = Preset {
    when: PRESET.is(Device::Exormacs.word()),
    defaults: &[COUNT_RECORD.is("no"), LINE_END.is(LineEnd::CrLf.word())],
};

pub static FORMAT: Format = Format {
    id: "srec",
    name: "S-record",
    group: Group::Common,
    extensions: &["srec", "s19", "s28", "s37", "mot", "sre", "exo", "mxt"],
    source: Source::Records(&SYNTAX),
    read_options: &[INPUT_UNIT.spec],
    writer: Some(Writer {
        options: &[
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
        presets: &[EXORMACS],
        write,
    }),
};

static SYNTAX: Syntax = Syntax {
    mark: b'S',
    shape,
    checksum: |record, _| !record.sum(Field::Count, Field::Data),
    meaning,
    aside: Some(symbol_line),
    sprint: |loader, scanner| record::sprint(loader, scanner, b'S', 1, quick),
    address_end: ADDRESS_END,
    end_record: "end record (S7, S8 or S9)",
};

fn shape(text: &[u8]) -> Shape {
    let address = match text {
        // Motorola's MIKBUG ends a file with the type alone.
        [b'9', rest @ ..] if rest.first().is_none_or(|c| !c.is_ascii_graphic()) => {
            return Shape { length: Some(1), ..Shape::new(text, &[(Field::Type, 1)], 0, 0) };
        }
        // Some tools widen S5 rather than write S6.
        [b'2' | b'6' | b'8', ..] | [b'5', b'0', b'4', ..] => 6,
        [b'3' | b'7', ..] | [b'5', b'0', b'5', ..] => 8,
        _ => 4,
    };
    Shape::new(text, &[(Field::Type, 1), (Field::Count, 2), (Field::Address, address)], 2, 3)
}

#[inline(always)]
fn quick(kind: u8, bytes: &[u8]) -> Option<Quick<'_>> {
    let (offset, data) = match (kind, bytes) {
        (b'1', [_, c, d, data @ .., _]) => ([0, 0, *c, *d], data),
        (b'2', [_, b, c, d, data @ .., _]) => ([0, *b, *c, *d], data),
        (b'3', [_, a, b, c, d, data @ .., _]) => ([*a, *b, *c, *d], data),
        _ => return None,
    };
    let (offset, head) = (u32::from_be_bytes(offset), usize::from(kind - b'0') + 2);
    (usize::from(bytes[0]) + 1 == bytes.len() && sum(bytes) as u8 == 0xFF).then_some(Quick {
        kind,
        offset,
        data,
        head,
    })
}

fn meaning(record: &Record) -> Meaning {
    let kind = record.body.first().copied().unwrap_or(b'?');
    let name = char::from(kind);
    match kind {
        b'0' => Meaning::Header,
        b'1'..=b'3' => record.data(kind),
        b'5'..=b'9' if record.data_length() > usize::from(record.is_damaged) => {
            let length = count(record.data_length() as u64, "byte");
            Meaning::Invalid(
                Field::Type,
                Code::RecordType,
                format!("An S{name} record holds no data, but this one has {length}."),
            )
        }
        b'5' | b'6' => Meaning::Count,
        b'7'..=b'9' => {
            Meaning::End { start: record.value(Field::Address).filter(|&start| start != 0), counts: false }
        }
        _ => {
            let message = format!(
                "There is no record type S{name}. The types are S0 to S3 and S5 to S9. It may hold data."
            );
            Meaning::Invalid(Field::Type, Code::RecordType, message)
        }
    }
}

/// Whether a name could be taken for a record, even a damaged one.
fn resembles_record(name: &[u8]) -> bool {
    name.len() >= 10
        && matches!(name[0], b'S' | b's')
        && name.iter().filter(|c| !c.is_ascii_hexdigit()).count() <= 2
}

/// Takes `$$ MODULE` and lines of `NAME $VALUE` pairs.
fn symbol_line(loader: &mut Loader, line: Span) -> bool {
    let text = loader.reader.text;
    let is_module = text[line.clone()].starts_with(b"$$");
    let all = || words(text, line.start + if is_module { 2 } else { 0 }..line.end);
    if memchr::memchr(b'$', &text[line.clone()]).is_none() || all().any(|word| resembles_record(&text[word]))
    {
        return false;
    }
    let is_value = |word: &Span| word.len() > 1 && text[word.start] == b'$';
    let has_pairs = |skipped: usize| {
        all().skip(skipped).count() % 2 == 0 && all().skip(skipped + 1).step_by(2).all(|word| is_value(&word))
    };
    let mut rest = all();
    if is_module {
        loader.reader.mark(line.start..line.start + 2, Field::Keyword);
        let name = rest.next().map(|name| if has_pairs(1) { name } else { name.start..line.end });
        name.iter().for_each(|name| loader.reader.mark(name.clone(), Field::Symbol));
        loader.module = name;
        if !has_pairs(1) {
            return true;
        }
    } else if !has_pairs(0)
        || (loader.module.is_none()
            && (loader.is_inside() || all().skip(1).step_by(2).any(|value| value.len() < 5)))
    {
        return false;
    }
    while let (Some(name), Some(value)) = (rest.next(), rest.next()) {
        let reader = &mut *loader.reader;
        reader.mark(name.clone(), Field::Symbol);
        reader.mark(value.clone(), Field::Address);
        match parse_digits(&text[value.start + 1..value.end], 16).and_then(Address::new) {
            Some(value) => reader.meta.symbols.push(Symbol::new(
                &text[name],
                value,
                &text[loader.module.clone().unwrap_or(0..0)],
            )),
            None => reader.warn(Code::Symbol, value, &|| {
                "This symbol's value is no 32-bit hex number, so it is left out.".into()
            }),
        }
    }
    true
}

/// The name, version, revision and description of a header, if it has that layout.
pub fn header_fields(header: &[u8]) -> Option<[(&'static str, String); 4]> {
    let is_text = |bytes: &[u8]| bytes.iter().all(|&c| c == 0 || c == b' ' || c.is_ascii_graphic());
    let text = |bytes: &[u8]| printable(bytes.split(|&c| c == 0).next().unwrap_or(bytes).trim_ascii());
    // The widths are given as 20, 2, 2 and up to 36 characters, which some take for digits and some for bytes.
    [2, 1].into_iter().find_map(|size| {
        let (name, rest) = header.split_at_checked(10 * size)?;
        let (numbers, description) = rest.split_at_checked(2 * size)?;
        let is_digits =
            size == 2 && numbers.iter().all(u8::is_ascii_hexdigit) && matches!(name.last(), Some(b' ' | 0));
        let is_binary = numbers.iter().all(|&byte| byte < b' ') && numbers.iter().any(|&byte| byte != 0);
        let number = |bytes: &[u8]| if is_digits { text(bytes) } else { hex_bytes(bytes) };
        (description.len() <= 18 * size && is_text(name) && is_text(description) && (is_digits || is_binary))
            .then(|| {
                [
                    ("Module", text(name)),
                    ("Version", number(&numbers[..size])),
                    ("Revision", number(&numbers[size..])),
                    ("Description", text(description)),
                ]
            })
    })
}

/// Writes a record with `width` bytes of address.
#[inline(always)]
fn put(output: &mut Output, kind: u8, width: usize, address: u32, data: &[u8]) {
    let head = Head::new(((width + data.len() + 1) as u64) << (8 * width) | u64::from(address), width + 1);
    output.record(&[b'S', b'0' + kind], head, data, 1, !(head.sum() + sum(data)));
}

#[inline(never)]
fn put_other(output: &mut Output, kind: u8, width: usize, address: u32, data: &[u8]) {
    put(output, kind, width, address, data);
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let is_exormacs = job.options.get(&PRESET) == Device::Exormacs;
    let unit = u64::from(job.options.get(&UNIT));
    let highest =
        Chunks::last_address(job).max(job.start.filter(|_| !is_exormacs).map_or(0, u64::from) / unit);
    let chosen = job.options.get(&WIDTH);
    let width: usize = match (chosen, highest) {
        (Width::S1, _) | (Width::Auto, ..=0xFFFF) => 2,
        (Width::S2, _) | (Width::Auto, ..=0xFF_FFFF) => 3,
        _ if is_exormacs => 3,
        _ => 4,
    };
    let (name, longest) = match is_exormacs {
        true => ("EXORmacs".to_owned(), 250),
        false => (format!("An S{} record", width - 1), 254 - width),
    };
    let widen = (chosen != Width::Auto).then(|| WIDTH.set_to(Width::Auto));
    let chunks = Chunks::new(job, Reach { widen, ..Reach::new(&name, 1 << (8 * width), longest) })?;
    let header = &job
        .options
        .get(&HEADER)
        .map(String::into_bytes)
        .or(job.image.meta.header.clone())
        .unwrap_or_default();
    if header.len() > LONGEST_HEADER {
        return Err(Diagnostic::usage(format!(
            "A header holds at most {LONGEST_HEADER} bytes, not {}.",
            header.len()
        )));
    }

    if job.options.get(&SYMBOLS) && !job.image.meta.symbols.is_empty() {
        write_symbols(&job.image.meta.symbols, output);
    }
    if job.options.get(&HEADER_RECORD) {
        output.remarks.carries_header = true;
        put_other(output, 0, 2, 0, header);
    }
    let records = chunks.for_each(
        false,
        #[inline(always)]
        |address, data| put(output, width as u8 - 1, width, address, data),
    );
    match records {
        _ if !job.options.get(&COUNT_RECORD) => {}
        0..=0xFFFF => put_other(output, 5, 2, records as u32, &[]),
        0x1_0000..=0xFF_FFFF => put_other(output, 6, 3, records as u32, &[]),
        _ => output.note(Code::NotCarried, "There are too many records for a count record.".to_owned()),
    }
    // EXORmacs knows no other end record than S9. Zero stands for no start address.
    let end_width = if is_exormacs { 2 } else { width };
    let start = chunks.start.filter(|&start| start != 0 && u64::from(start) >> (8 * end_width) == 0);
    output.remarks.carries_start = start.is_some();
    put_other(output, 11 - end_width as u8, end_width, start.unwrap_or(0), &[]);
    output.remarks.extension = Some(["s19", "s28", "s37"][width - 2]);
    Ok(())
}

fn write_symbols(symbols: &[Symbol], output: &mut Output) {
    let mut renamed = 0;
    let mut word = |name: &str| {
        let mut word: String =
            name.chars().map(|c| if c.is_ascii_graphic() && !"[>#;".contains(c) { c } else { '_' }).collect();
        if word.is_empty()
            || word.starts_with(|c: char| c == '$' || c.is_ascii_digit())
            || resembles_record(word.as_bytes())
        {
            word.insert(0, '_');
        }
        renamed += u64::from(word != name);
        word
    };
    let mut module = None;
    for symbol in symbols {
        if module.replace(&symbol.module) != Some(&symbol.module) {
            output.line(&format!(
                "$$ {}",
                word(if symbol.module.is_empty() { "MAIN" } else { &symbol.module })
            ));
        }
        output.line(&format!("  {} ${}", word(&symbol.name), hex(symbol.value.into(), 4)));
    }
    output.line("$$");
    output.remarks.carries_symbols = true;
    if renamed > 0 {
        output.note(
            Code::Symbol,
            format!("Changed {} that the symbol table cannot hold.", count(renamed, "name")),
        );
    }
}
