//! Linked ELF programs: each section's contents at its load address.

use object::read::elf::{FileHeader, ProgramHeader, SectionHeader, Sym};
use object::{Endianness, elf, pod};

use super::reader::Reader;
use super::{Field, Format, Group, Source};
use crate::diagnostic::{Code, Diagnostic};
use crate::image::Symbol;
use crate::limits::{ADDRESS_END, check_size};
use crate::number::{self, count};
use crate::text::printable;

/// Bounds on tables whose size only the file vouches for.
const MOST_SEGMENTS: usize = 1024;
const MOST_SECTIONS: usize = 65_535;
const MOST_SYMBOLS: usize = 250_000;

pub static FORMAT: Format = Format {
    id: "elf",
    name: "ELF",
    group: Group::Common,
    extensions: &["elf", "axf"],
    source: Source::Binary { magic: |bytes| bytes.starts_with(&elf::ELFMAG), read },
    read_options: &[],
    writer: None,
};

/// A section, or a segment of a file that has no section table.
struct Part<'a> {
    name: &'a [u8],
    offset: u64,
    size: u64,
    load: u64,
    run: u64,
}

/// What matters of a file, whatever its class.
struct Program<'a> {
    entry: u64,
    sections: Vec<Part<'a>>,
    segments: Vec<Part<'a>>,
    has_section_table: bool,
    /// Where the file's own headers end.
    headers_end: u64,
}

fn read(reader: &mut Reader) {
    let program = match reader.text.get(4) {
        Some(2) => parse::<elf::FileHeader64<Endianness>>(reader),
        _ => parse::<elf::FileHeader32<Endianness>>(reader),
    };
    if let Err(refusal) = program.and_then(|program| load(reader, program)) {
        reader.log.push(refusal);
    }
}

fn damaged(why: &str) -> Diagnostic {
    Diagnostic::error(Code::Syntax, format!("The ELF file is damaged or cut short. {why}."))
}

/// The name at `offset` of a string table, cut where a missing terminator would make it endless.
fn name_at(strings: &[u8], offset: u32) -> &[u8] {
    let rest = strings.get(offset as usize..).unwrap_or(b"");
    rest[..rest.len().min(512)].split(|&c| c == 0).next().unwrap_or(b"")
}

fn parse<'a, Elf: FileHeader<Endian = Endianness>>(
    reader: &mut Reader<'a>,
) -> Result<Program<'a>, Diagnostic> {
    let data = reader.text;
    let unreadable = |error: object::Error| damaged(&error.to_string());
    let header = Elf::parse(data).map_err(unreadable)?;
    let endian = header.endian().map_err(unreadable)?;
    if header.e_type(endian) == elf::ET_REL {
        return Err(Diagnostic::error(
            Code::Unlinked,
            "This is an unlinked object file, so it has no addresses yet. Link it first.",
        ));
    }
    let segments = header.program_headers(endian, data).map_err(unreadable)?;
    let sections = header.section_headers(endian, data).map_err(unreadable)?;
    if segments.len() > MOST_SEGMENTS || sections.len() > MOST_SECTIONS {
        return Err(Diagnostic::error(
            Code::Limit,
            "The ELF file has more than 1,024 segments or 65,535 sections.",
        ));
    }
    let contents = |index: u32| {
        sections.get(index as usize).and_then(|section| section.data(endian, data).ok()).unwrap_or(b"")
    };
    let names = header.shstrndx(endian, data).map_or(&b""[..], contents);

    if let Some(table) = sections.iter().find(|section| section.sh_type(endian) == elf::SHT_SYMTAB) {
        let strings = contents(table.sh_link(endian));
        let symbols =
            table.data(endian, data).ok().and_then(|bytes| pod::slice_from_all_bytes::<Elf::Sym>(bytes).ok());
        if symbols.is_none_or(|symbols| symbols.len() > MOST_SYMBOLS) {
            reader.log.push(Diagnostic::warning(
                Code::Symbol,
                "The symbol table is damaged or has over 250,000 entries. Not all are read.",
            ));
        }
        for symbol in symbols.unwrap_or(&[]).iter().take(MOST_SYMBOLS) {
            let name = name_at(strings, symbol.st_name(endian));
            let is_address = [elf::STT_NOTYPE, elf::STT_OBJECT, elf::STT_FUNC].contains(&symbol.st_type());
            // ARM marks code and data with names such as $t and $d.
            let is_named = name.first().is_some_and(|&c| c != b'$');
            if let (true, Ok(value)) = (
                is_address && is_named && !symbol.is_undefined(endian),
                u32::try_from(symbol.st_value(endian).into()),
            ) {
                reader.meta.symbols.push(Symbol::new(name, value, b""));
            }
        }
    }

    let is_loaded = |section: &&Elf::SectionHeader| {
        section.sh_flags(endian).contains(elf::SHF_ALLOC) && section.sh_type(endian) != elf::SHT_NOBITS
    };
    let section = |section: &Elf::SectionHeader| {
        let (name, address) = (name_at(names, section.sh_name(endian)), section.sh_addr(endian).into());
        Part {
            name,
            offset: section.sh_offset(endian).into(),
            size: section.sh_size(endian).into(),
            load: address,
            run: address,
        }
    };
    let segment = |segment: &Elf::ProgramHeader| {
        let (offset, size) = segment.file_range(endian);
        Part {
            name: b"segment",
            offset,
            size,
            load: segment.p_paddr(endian).into(),
            run: segment.p_vaddr(endian).into(),
        }
    };
    Ok(Program {
        entry: header.e_entry(endian).into(),
        sections: sections.iter().filter(is_loaded).map(section).collect(),
        segments: segments
            .iter()
            .filter(|segment| segment.p_type(endian) == elf::PT_LOAD)
            .map(segment)
            .collect(),
        has_section_table: sections.len() > 1,
        headers_end: (size_of::<Elf>()
            + if header.e_phoff(endian).into() == size_of::<Elf>() as u64 {
                size_of_val(segments)
            } else {
                0
            }) as u64,
    })
}

/// The parts that hold data, at their load addresses.
fn placed(mut program: Program<'_>) -> Vec<Part<'_>> {
    program.segments.retain(|segment| segment.size > 0);
    // Some linkers leave every physical address zero.
    if program.segments.len() > 1 && program.segments.iter().all(|segment| segment.load == 0) {
        program.segments.iter_mut().for_each(|segment| segment.load = segment.run);
    }
    for section in &mut program.sections {
        let holds = |segment: &&Part| {
            section.offset >= segment.offset
                && (section.offset - segment.offset).saturating_add(section.size) <= segment.size
        };
        if let Some(segment) = program.segments.iter().find(holds) {
            section.load = segment.load.saturating_add(section.offset - segment.offset);
        }
    }
    for segment in &mut program.segments {
        let headers = program.headers_end.saturating_sub(segment.offset).min(segment.size);
        (segment.offset, segment.size) = (segment.offset + headers, segment.size - headers);
        (segment.load, segment.run) =
            (segment.load.saturating_add(headers), segment.run.saturating_add(headers));
    }
    let mut parts = if program.has_section_table { program.sections } else { program.segments };
    parts.retain(|part| part.size > 0);
    parts
}

fn load(reader: &mut Reader, program: Program) -> Result<(), Diagnostic> {
    let (file, entry) = (reader.text, program.entry);
    let parts = placed(program);
    for part in &parts {
        let name = printable(part.name);
        if part.offset.saturating_add(part.size) > file.len() as u64 {
            return Err(damaged(&format!(
                "“{name}” claims {}, which the file does not have",
                count(part.size, "byte")
            )));
        }
        if part.load.saturating_add(part.size) > ADDRESS_END {
            let message = format!(
                "“{name}” loads at {}, and so goes past the 32-bit addresses of a load file.",
                number::address(part.load)
            );
            return Err(Diagnostic::error(Code::AddressRange, message));
        }
    }
    check_size("The ELF file's data", parts.iter().map(|part| part.size).sum())?;
    let past = || {
        Diagnostic::error(
            Code::AddressRange,
            format!("The entry point, {}, is past 32 bits.", number::address(entry)),
        )
    };
    reader.meta.start = Some(u32::try_from(entry).map_err(|_| past())?).filter(|&entry| entry != 0);
    for part in parts {
        let runs = if part.run == part.load {
            String::new()
        } else {
            format!("  runs at {}", number::address(part.run))
        };
        let span = reader.describe(&[
            (Field::Address, &format!("0x{}", number::hex(part.load, 8))),
            (Field::Symbol, &format!("  {}", printable(part.name))),
            (Field::Data, &format!("  {}", count(part.size, "byte"))),
            (Field::Plain, &runs),
        ]);
        reader.load(part.load, &file[part.offset as usize..][..part.size as usize], &span);
    }
    Ok(())
}
