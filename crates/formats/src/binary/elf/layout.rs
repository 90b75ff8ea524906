//! Decides which bytes of an ELF file are loaded, and at which addresses.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{blank_value, united};
use hexdrop_core::number::count;
use hexdrop_core::options::Opt;

use super::program::{Area, Program};
use crate::binary::addressing::Addressing;
use crate::codec::Reader;

/// GNU objcopy loads sections. Keil's `fromelf` and many debuggers load segments.
pub const SEGMENTS: Opt<bool> = Opt::new("input-segments", "Load whole segments", "no");
/// More gaps than the most sections and segments can have, unless segments overlap in the file.
const MOST_PARTS: usize = 1 << 17;

/// Converts all addresses to byte addresses, and gives each section the load address that its segment implies.
pub fn assign_load_addresses(program: &mut Program, addressing: Addressing) {
    let is_packed = program.is_16_bit_dspic();
    for area in program.sections.iter_mut().chain(&mut program.segments) {
        area.load = addressing.apply(area.load);
        area.run = addressing.apply(area.run);
    }
    for section in &mut program.sections {
        let Some(segment) = program.segments.iter().find(|segment| contains(segment, section)) else {
            continue;
        };
        // XC16 stores sections back to back even where their addresses have holes, as configuration words do.
        // The offset in the file then says nothing about the address.
        let distance = match section.run.checked_sub(segment.run) {
            Some(distance) if is_packed && segment.load == segment.run => distance,
            _ => section.offset - segment.offset,
        };
        section.load = segment.load.saturating_add(distance);
    }
}

fn contains(segment: &Area, section: &Area) -> bool {
    section.offset >= segment.offset && section.file_range().end <= segment.file_range().end
}

pub fn note_unloaded_sections(reader: &mut Reader, program: &Program) {
    if !program.unloaded_sections.is_empty() {
        let sections = count(program.unloaded_sections.len() as u64, "section");
        let message = format!("Left out {sections} that Microchip's compiler marks as not loaded.");
        reader.log.push(Diagnostic::note(Code::LeftOut, message));
    }
}

/// The areas to load. Reports any contents of the file that they leave out.
pub fn loaded_areas<'a>(reader: &mut Reader, program: Program<'a>) -> Vec<Area<'a>> {
    let Some(unclaimed) = outside_sections(&program) else {
        let message = "The ELF file's segments overlap each other too much to be checked. Only its sections are loaded.";
        reader.log.push(Diagnostic::warning(Code::LeftOut, message));
        return program.sections;
    };
    if !program.has_section_table {
        return unclaimed;
    }
    if reader.options.get(&SEGMENTS) {
        return [program.sections, unclaimed].concat();
    }
    warn_about_unclaimed(reader, &unclaimed);
    program.sections
}

/// The parts of the loadable segments that belong neither to a section nor to the file's own headers.
/// Returns `None` if there are more than [`MOST_PARTS`].
fn outside_sections<'a>(program: &Program<'a>) -> Option<Vec<Area<'a>>> {
    let sections = program.sections.iter().chain(&program.unloaded_sections);
    let headers = std::iter::once(0..program.headers_end);
    let claimed = united(sections.map(Area::file_range).chain(headers).collect());
    let mut parts = Vec::new();
    for segment in &program.segments {
        let whole = segment.file_range();
        let mut next = whole.start;
        let mut add_part = |start: u64, end: u64| {
            if start < end {
                let load = segment.load.saturating_add(start - whole.start);
                let run = segment.run.saturating_add(start - whole.start);
                parts.push(Area { offset: start, size: end - start, load, run, ..*segment });
            }
        };
        for range in claimed.iter().filter(|range| range.end > whole.start && range.start < whole.end) {
            add_part(next, range.start);
            next = range.end;
        }
        add_part(next, whole.end);
        if parts.len() > MOST_PARTS {
            return None;
        }
    }
    Some(parts)
}

fn warn_about_unclaimed(reader: &mut Reader, unclaimed: &[Area]) {
    let is_padding =
        |part: &Area| part.contents(reader.text).is_none_or(|bytes| blank_value(bytes).is_some());
    let lost: Vec<&Area> = unclaimed.iter().filter(|part| !is_padding(part)).collect();
    let Some(first) = lost.first() else { return };
    let message = format!(
        "Left out {} that a loadable segment has outside any section, first at {}. \
         GNU objcopy leaves them out too, but Keil's tools include them.",
        count(lost.iter().map(|part| part.size).sum(), "byte"),
        hex_address(first.load)
    );
    reader.log.push(
        Diagnostic::warning(Code::LeftOut, message).with_remedy("Load whole segments", SEGMENTS.set_to(true)),
    );
}
