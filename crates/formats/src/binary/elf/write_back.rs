//! Puts changed bytes back into the program that they came from, and leaves all else as it is.

use hexdrop_core::address::{Addresses, range_text, span_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{ERASED, Image, Original, Section, outside, united};
use hexdrop_core::number::count;
use hexdrop_core::options::Opt;
use hexdrop_core::sort::sort_by_number;

use crate::codec::{Job, Output};

pub const WRITE_BACK: Opt<bool> =
    Opt::new("write-back", "Keep an ELF input's sections and debug information", "yes").per_file();

/// A step that names more ranges than this helps nobody.
const MOST_CUT_RANGES: usize = 16;

pub fn write_back(original: &Original, job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let file = changed_file(original, job).map_err(|refusal| {
        refusal.with_remedy("Write a new ELF file, without debug information", WRITE_BACK.set_to(false))
    })?;
    let changed = file.iter().zip(&original.file).filter(|(new, old)| new != old).count();
    let changed = count(changed as u64, "byte");
    output.note(Code::Overwrite, format!("This is the input's own ELF file, with {changed} changed."));
    let remarks = &mut output.remarks;
    (remarks.is_binary, remarks.carries_start, remarks.carries_symbols) = (true, true, true);
    output.bytes(&file);
    Ok(())
}

fn changed_file(original: &Original, job: &Job) -> Result<Vec<u8>, Diagnostic> {
    let padding = erased_padding(original, job.image);
    check_nothing_is_added(original.sections.iter().chain(&padding), job.image)?;
    let mut file = original.file.clone();
    for Section { range, offset } in &padding {
        file[*offset..][..(range.end - range.start) as usize].fill(ERASED);
    }
    for Section { range, offset } in &original.sections {
        let bytes = job.image.bytes(range).ok_or_else(|| {
            let gap = span_text(&job.image.first_gap(range).unwrap_or_default());
            let message = format!("The data in {gap} is gone, but the input's ELF file would still load it.");
            Diagnostic::error(Code::Gap, message)
        })?;
        file[*offset..][..bytes.len()].copy_from_slice(bytes);
    }
    for Section { range, offset } in &original.sections {
        if job.image.bytes(range).is_some_and(|bytes| !file[*offset..].starts_with(bytes)) {
            let message = format!(
                "The input's ELF file loads the bytes in {} at a second address too, and the two now differ.",
                span_text(range)
            );
            return Err(Diagnostic::error(Code::Conflict, message));
        }
    }
    if job.start != original.start {
        let message = "The start address has changed, but the input's ELF file keeps its entry point.";
        return Err(Diagnostic::error(Code::NotCarried, message));
    }
    Ok(file)
}

/// The zeros between the sections of a segment, where the image now has FF. A loader that goes by
/// segments flashes them, and one that goes by sections leaves them erased, so with FF the two agree.
fn erased_padding(original: &Original, image: &Image) -> Vec<Section> {
    let mut sections: Vec<&Section> = original.sections.iter().collect();
    sort_by_number(&mut sections, |section| section.range.start);
    let between = |pair: &[&Section]| {
        let range = pair[0].range.end..pair[1].range.start;
        let offset = pair[0].offset + (pair[0].range.end - pair[0].range.start) as usize;
        let old = original.file.get(offset..pair[1].offset).filter(|_| !range.is_empty())?;
        let new = image.bytes(&range).filter(|new| new.len() == old.len())?;
        old.iter()
            .zip(new)
            .all(|(&old, &new)| [0, ERASED].contains(&old) && new == ERASED)
            .then_some(Section { range, offset })
    };
    sections.windows(2).filter_map(between).collect()
}

fn check_nothing_is_added<'a>(
    held: impl Iterator<Item = &'a Section>,
    image: &Image,
) -> Result<(), Diagnostic> {
    let held = united(held.map(|section| section.range.clone()).collect());
    let added = image.keeping(&outside(&held));
    let ranges: Vec<Addresses> = added.segments().map(|segment| segment.range()).collect();
    let Some(first) = ranges.first() else { return Ok(()) };
    let message = format!(
        "The input's ELF file has no section for {}, first in {}.",
        count(added.size(), "byte"),
        span_text(first)
    );
    let refusal = Diagnostic::error(Code::AddressRange, message);
    // A checksum needs the gaps between sections filled, and an erased chip has that fill already.
    let is_erased = added.blank_value(&added.extent()) == Some(ERASED);
    if is_erased && ranges.len() <= MOST_CUT_RANGES {
        let ranges: Vec<String> = ranges.iter().map(range_text).collect();
        return Err(refusal.with_step_remedy("Leave the FF out", format!("cut {}", ranges.join(","))));
    }
    Err(refusal)
}
