//! Linked ELF programs: each section's contents at its load address.

mod addressing;
mod headers;
mod layout;
mod machine;
mod program;
mod write;
mod write_back;

use std::sync::Arc;

use headers::{Entry, EntryFrame, HeaderField, Refusal};
use hexdrop_core::address::{ADDRESS_END, Address, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{NamedRange, Original, Processor, Section, Symbol, SymbolKind};
use hexdrop_core::limits::check_size;
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use object::elf;
use program::{Area, Label, Program};

use crate::binary::addressing::{Addressing, is_sign_extended};
use crate::codec::frames::Frame;
use crate::codec::options::INPUT_ADDRESSES;
use crate::codec::{Decoder, Encoder, Evidence, Format, Group, Reader, Source};

pub static FORMAT: Format = Format {
    id: "elf",
    name: "ELF",
    group: Group::Common,
    extensions: &["elf", "axf"],
    decoder: Some(Decoder::new(
        Source::Binary { recognise, read },
        &[INPUT_ADDRESSES.spec, layout::SEGMENTS.spec],
    )),
    encoder: Some(Encoder::new(write::OPTIONS, write::write)),
};

fn recognise(file: &[u8]) -> Option<Evidence> {
    // One changed byte must not turn the file into raw binary, headers and all.
    let matching = file.iter().zip(elf::ELFMAG).filter(|(found, expected)| **found == *expected).count();
    let has_class_order_and_version = matches!(file.get(elf::ELFMAG.len()..), Some([1 | 2, 1 | 2, 1, ..]));
    let wrong = elf::ELFMAG.len() - matching;
    (wrong == 0 || (wrong == 1 && has_class_order_and_version)).then_some(Evidence::SIGNATURE)
}

fn read(reader: &mut Reader) {
    let areas = Program::parse(reader).and_then(|program| interpret(reader, program));
    headers::header(reader.text, areas.as_ref().err()).list(reader);
    if let Ok(areas) = areas {
        load(reader, &areas);
    }
}

/// Takes the symbols and the start address, and gives what holds data.
fn interpret<'a>(reader: &mut Reader, mut program: Program<'a>) -> Result<Vec<Area<'a>>, Refusal> {
    layout::note_unloaded_sections(reader, &program);
    let addressing = addressing::choose(reader, &program);
    let is_wide = headers::is_64_bit(reader.text);
    reader.meta.processor = Some(Processor { machine: program.machine, flags: program.flags, is_wide });
    if program.areas().iter().any(|area| is_sign_extended(area.load)) {
        let message = "The addresses are 32-bit ones with their sign extended. \
            The upper half is dropped, as objcopy does.";
        reader.log.push(Diagnostic::note(Code::Assumed, message));
    }
    let (labels, entry) = (std::mem::take(&mut program.symbols), addressing.apply(program.entry));
    layout::assign_load_addresses(&mut program, addressing);
    reader.meta.symbols =
        labels.iter().filter_map(|label| symbol(label, &program.sections, addressing)).collect();
    let Some(start) = Address::new(entry) else {
        let message = format!("The entry point, {}, is past 32 bits.", hex_address(entry));
        return Err(Refusal { field: HeaderField::Entry, code: Code::AddressRange, message });
    };
    reader.meta.start = Some(start).filter(|&start| start != Address::ZERO);
    Ok(layout::loaded_areas(reader, program))
}

fn symbol(label: &Label, areas: &[Area], addressing: Addressing) -> Option<Symbol> {
    let to_load = |section: usize| {
        let area = &areas[areas.binary_search_by_key(&section, |area| area.index).ok()?];
        Some(area.load.wrapping_sub(area.run) as i64)
    };
    let distance = |section| to_load(section).unwrap_or(0).wrapping_sub(label.is_thumb.into());
    let kind = match label.section.map(distance) {
        None => SymbolKind::Absolute,
        Some(0) => SymbolKind::Plain,
        Some(distance) => SymbolKind::Displaced(distance),
    };
    Some(Symbol {
        kind,
        size: label.size.min(ADDRESS_END),
        ..Symbol::new(label.name, Address::new(addressing.apply(label.value))?, b"")
    })
}

/// Loads all or nothing, since a table that is wrong once cannot be trusted elsewhere.
fn load(reader: &mut Reader, areas: &[Area]) {
    let file = reader.text;
    let frames: Vec<Frame> = areas.iter().map(|area| checked_frame(file, area)).collect();
    if let Some(first_fault) = frames.iter().position(|frame| !frame.is_sound()) {
        return frames.into_iter().take(first_fault + 1).for_each(|frame| _ = frame.list(reader));
    }
    if let Err(refusal) = check_size("The ELF file's data", areas.iter().map(|area| area.size).sum()) {
        return reader.log.push(refusal);
    }
    for (frame, area) in frames.into_iter().zip(areas) {
        frame.load(reader, area.load, area.contents(file).unwrap_or(&[]));
    }
    let section =
        |area: &Area| Section { range: area.load..area.load + area.size, offset: area.offset as usize };
    let sections = areas.iter().map(section).collect();
    let named = areas.iter().filter(|area| matches!(area.entry, Entry::Section(_)));
    reader.meta.sections =
        named.map(|area| NamedRange { name: printable(area.name), range: section(area).range }).collect();
    reader.meta.original =
        Some(Arc::new(Original { file: file.to_vec(), sections, start: reader.meta.start }));
}

fn checked_frame<'a>(file: &'a [u8], area: &Area) -> Frame<'a> {
    let name = printable(area.name);
    let EntryFrame { mut frame, address, size } = area.entry.frame(file, name.clone());
    if area.load != address.value {
        frame.note(format!("loads at {}", hex_address(area.load)));
    }
    if area.contents(file).is_none() {
        let why = format!("“{name}” claims {}, which the file does not have", count(area.size, "byte"));
        frame.refuse(size, Code::Syntax, headers::damaged(&why));
    }
    if area.load.saturating_add(area.size) > ADDRESS_END {
        let message = format!(
            "“{name}” loads at {}, and so goes past the 32-bit addresses of a load file.",
            hex_address(area.load)
        );
        frame.refuse(address, Code::AddressRange, message);
    }
    frame
}
