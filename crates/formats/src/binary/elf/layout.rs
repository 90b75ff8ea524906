//! Decides which bytes of an ELF file are loaded, and at which addresses.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{blank_value, coalesce};
use hexdrop_core::number::count;
use hexdrop_core::options::Opt;

use super::program::{ElfProgram, Region};
use crate::binary::addressing::Addressing;
use crate::codec::Reader;

/// GNU objcopy loads sections. Keil's `fromelf` and many debuggers load segments.
pub const SEGMENTS: Opt<bool> = Opt::new("input-segments", "Load whole segments", "no");
/// The maximum number of segment parts outside sections. A file within the section and segment limits can only exceed
/// this if its segments overlap in the file.
const MAX_PARTS: usize = 1 << 17;

/// Converts all addresses to byte addresses, and computes each section's load address from its segment.
pub fn assign_load_addresses(program: &mut ElfProgram, addressing: Addressing) {
    let is_packed = program.is_16_bit_dspic();
    for region in program.sections.iter_mut().chain(&mut program.segments) {
        region.load_address = addressing.apply(region.load_address);
        region.run_address = addressing.apply(region.run_address);
    }
    for section in &mut program.sections {
        let Some(segment) = program.segments.iter().find(|segment| contains(segment, section)) else {
            continue;
        };
        // XC16 stores sections without gaps in the file even if their addresses have gaps, as configuration words do.
        // The address then cannot be derived from the file offset.
        let distance = match section.run_address.checked_sub(segment.run_address) {
            Some(distance) if is_packed && segment.load_address == segment.run_address => distance,
            _ => section.offset - segment.offset,
        };
        section.load_address = segment.load_address.saturating_add(distance);
    }
}

fn contains(segment: &Region, section: &Region) -> bool {
    section.offset >= segment.offset && section.file_range().end <= segment.file_range().end
}

pub fn note_unloaded_sections(reader: &mut Reader, program: &ElfProgram) {
    if !program.unloaded_sections.is_empty() {
        let sections = count(program.unloaded_sections.len() as u64, "section");
        let message = format!("Left out {sections} that Microchip's compiler marks as not loaded.");
        reader.log.push(Diagnostic::note(Code::LeftOut, message));
    }
}

/// Returns the regions to load. Reports any loadable data in the file that is left out.
pub fn regions_to_load<'a>(reader: &mut Reader, program: ElfProgram<'a>) -> Vec<Region<'a>> {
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

/// Returns the parts of the loadable segments that belong neither to a section nor to the file's headers. Returns
/// `None` if there are more than [`MAX_PARTS`].
fn outside_sections<'a>(program: &ElfProgram<'a>) -> Option<Vec<Region<'a>>> {
    let sections = program.sections.iter().chain(&program.unloaded_sections);
    let headers = std::iter::once(0..program.headers_end);
    let claimed = coalesce(sections.map(Region::file_range).chain(headers).collect());
    let mut parts = Vec::new();
    for segment in &program.segments {
        let whole = segment.file_range();
        let mut next = whole.start;
        let mut add_part = |start: u64, end: u64| {
            if start < end {
                let load = segment.load_address.saturating_add(start - whole.start);
                let run = segment.run_address.saturating_add(start - whole.start);
                parts.push(Region {
                    offset: start,
                    size: end - start,
                    load_address: load,
                    run_address: run,
                    ..*segment
                });
            }
        };
        for range in claimed.iter().filter(|range| range.end > whole.start && range.start < whole.end) {
            add_part(next, range.start);
            next = range.end;
        }
        add_part(next, whole.end);
        if parts.len() > MAX_PARTS {
            return None;
        }
    }
    Some(parts)
}

fn warn_about_unclaimed(reader: &mut Reader, unclaimed: &[Region]) {
    let is_padding =
        |part: &Region| part.contents(reader.text).is_none_or(|bytes| blank_value(bytes).is_some());
    let lost: Vec<&Region> = unclaimed.iter().filter(|part| !is_padding(part)).collect();
    let Some(first) = lost.first() else { return };
    let message = format!(
        "Left out {} that a loadable segment has outside any section, first at {}. \
         GNU objcopy leaves them out too, but Keil's tools include them.",
        count(lost.iter().map(|part| part.size).sum(), "byte"),
        hex_address(first.load_address)
    );
    reader.log.push(
        Diagnostic::warning(Code::LeftOut, message).with_remedy("Load whole segments", SEGMENTS.set_to(true)),
    );
}
