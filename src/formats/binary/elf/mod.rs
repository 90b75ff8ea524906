//! Linked ELF programs: each section's contents at its load address.

mod addressing;

use object::read::elf::{FileHeader, ProgramHeader, SectionHeader, Sym};
use object::{Endianness, elf, pod};

use crate::base::address::{ADDRESS_END, Address, hex_address};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::check_size;
use crate::base::number::{self, count};
use crate::base::printable::printable;
use crate::codec::{Decoder, Evidence, Field, Format, Group, Reader, Source};
use crate::image::Symbol;
use addressing::Addressing;

/// Bounds on tables whose size only the file vouches for.
const MOST_SEGMENTS: usize = 1024;
const MOST_SECTIONS: usize = 65_535;
const MOST_SYMBOLS: usize = 250_000;

/// XC16's flag for the initial values of variables, which the program holds elsewhere in another form.
const DSPIC_NOT_LOADED: u64 = 1 << 23;

pub static FORMAT: Format = Format {
    id: "elf",
    name: "ELF",
    group: Group::Common,
    extensions: &["elf", "axf"],
    decoder: Some(Decoder::new(Source::Binary { recognise, read }, &[addressing::OPTION.spec])),
    encoder: None,
};

/// A section, or a segment of a file that has no section table.
struct Part<'a> {
    name: &'a [u8],
    offset: u64,
    size: u64,
    load: u64,
    run: u64,
}

impl Part<'_> {
    fn contents<'f>(&self, file: &'f [u8]) -> Option<&'f [u8]> {
        file.get(usize::try_from(self.offset).ok()?..)?.get(..usize::try_from(self.size).ok()?)
    }
}

/// What matters of a file, whatever its class.
struct Program<'a> {
    machine: u16,
    entry: u64,
    symbols: Vec<(&'a [u8], u64)>,
    sections: Vec<Part<'a>>,
    segments: Vec<Part<'a>>,
    has_section_table: bool,
    /// Where the file's own headers end.
    headers_end: u64,
}

impl<'a> Program<'a> {
    /// What holds the data.
    fn parts(&self) -> &[Part<'a>] {
        if self.has_section_table { &self.sections } else { &self.segments }
    }
}

fn recognise(file: &[u8]) -> Option<Evidence> {
    file.starts_with(&elf::ELFMAG).then_some(Evidence::SIGNATURE)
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

    let mut named = Vec::new();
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
            if is_address && is_named && !symbol.is_undefined(endian) {
                named.push((name, symbol.st_value(endian).into()));
            }
        }
    }

    let machine = header.e_machine(endian).0;
    reader.meta.is_little_endian = endian == Endianness::Little;
    let has_data = |section: &&Elf::SectionHeader| {
        section.sh_flags(endian).contains(elf::SHF_ALLOC)
            && section.sh_type(endian) != elf::SHT_NOBITS
            && section.sh_size(endian).into() > 0
    };
    let (loaded, unloaded): (Vec<_>, Vec<_>) = sections.iter().filter(has_data).partition(|section| {
        machine != addressing::DSPIC || section.sh_flags(endian).0 & DSPIC_NOT_LOADED == 0
    });
    if !unloaded.is_empty() {
        let message =
            format!("Left out {} that XC16 marks as not loaded.", count(unloaded.len() as u64, "section"));
        reader.log.push(Diagnostic::note(Code::LeftOut, message));
    }
    // Some linkers leave every physical address zero. This is how `bfd/elf.c` tells.
    let is_load = |segment: &&Elf::ProgramHeader| segment.p_type(endian) == elf::PT_LOAD;
    let lacks_load_addresses = segments.iter().all(|segment| segment.p_paddr(endian).into() == 0)
        && segments.iter().filter(is_load).filter(|segment| segment.p_memsz(endian).into() > 0).count() > 1;
    if lacks_load_addresses {
        let message =
            "Every load address in the file is zero, so the data is put where it runs, as objcopy does.";
        reader.log.push(Diagnostic::note(Code::Assumed, message));
    }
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
        let run = segment.p_vaddr(endian).into();
        let load = if lacks_load_addresses { run } else { segment.p_paddr(endian).into() };
        Part { name: b"segment", offset, size, load, run }
    };
    Ok(Program {
        machine,
        entry: header.e_entry(endian).into(),
        symbols: named,
        sections: loaded.into_iter().map(section).collect(),
        segments: segments.iter().filter(is_load).map(segment).filter(|segment| segment.size > 0).collect(),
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
fn placed(mut program: Program<'_>, addressing: Addressing) -> Vec<Part<'_>> {
    for part in program.sections.iter_mut().chain(&mut program.segments) {
        (part.load, part.run) = (addressing.apply(part.load), addressing.apply(part.run));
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
    let addressing = Addressing::choose(reader, &program);
    if program.parts().iter().any(|part| addressing::is_sign_extended(part.load)) {
        let message = "The addresses are 32-bit ones with their sign extended. The upper half is dropped, as objcopy does.";
        reader.log.push(Diagnostic::note(Code::Assumed, message));
    }
    let symbol =
        |&(name, value): &(&[u8], u64)| Some(Symbol::new(name, Address::new(addressing.apply(value))?, b""));
    reader.meta.symbols = program.symbols.iter().filter_map(symbol).collect();
    let (file, entry) = (reader.text, addressing.apply(program.entry));
    let parts = placed(program, addressing);
    for part in &parts {
        let name = printable(part.name);
        if part.contents(file).is_none() {
            return Err(damaged(&format!(
                "“{name}” claims {}, which the file does not have",
                count(part.size, "byte")
            )));
        }
        if part.load.saturating_add(part.size) > ADDRESS_END {
            let message = format!(
                "“{name}” loads at {}, and so goes past the 32-bit addresses of a load file.",
                hex_address(part.load)
            );
            return Err(Diagnostic::error(Code::AddressRange, message));
        }
    }
    check_size("The ELF file's data", parts.iter().map(|part| part.size).sum())?;
    let past = || {
        Diagnostic::error(
            Code::AddressRange,
            format!("The entry point, {}, is past 32 bits.", hex_address(entry)),
        )
    };
    reader.meta.start = Some(Address::new(entry).ok_or_else(past)?).filter(|&entry| entry != Address::ZERO);
    for part in parts {
        let runs = if part.run == part.load {
            String::new()
        } else {
            format!("  runs at {}", hex_address(part.run))
        };
        let span = reader.describe(&[
            (Field::Address, &format!("0x{}", number::hex(part.load, 8))),
            (Field::Symbol, &format!("  {}", printable(part.name))),
            (Field::Data, &format!("  {}", count(part.size, "byte"))),
            (Field::Plain, &runs),
        ]);
        reader.load(part.load, part.contents(file).unwrap_or(&[]), &span);
    }
    Ok(())
}
