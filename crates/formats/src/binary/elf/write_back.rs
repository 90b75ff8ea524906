//! Writes changed bytes back into a copy of the input ELF file, and keeps the rest of the file unchanged.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{ERASED, Image, LoadedRange, OriginalFile, coalesce, complement};
use hexdrop_core::number::count;
use hexdrop_core::options::Opt;
use hexdrop_core::sort::sort_by_number;
use hexdrop_core::suggested_step::SuggestedStep;

use crate::codec::{Output, WriteContext};

pub const WRITE_BACK: Opt<bool> =
    Opt::new("write-back", "Keep an ELF input's sections and debug information", "yes").per_file();

/// The maximum number of ranges in a suggested `cut` step. A longer step would not be useful.
const MAX_CUT_RANGES: usize = 16;

pub fn write_back(
    original: &OriginalFile,
    context: &WriteContext,
    output: &mut Output,
) -> Result<(), Diagnostic> {
    let file = changed_file(original, context).map_err(|error| {
        error.with_remedy("Write a new ELF file, without debug information", WRITE_BACK.set_to(false))
    })?;
    let changed = file.iter().zip(&original.file).filter(|(new, old)| new != old).count();
    let changed = count(changed as u64, "byte");
    output.note(Code::Overwrite, format!("This is a copy of the input ELF file, with {changed} changed."));
    let remarks = &mut output.info;
    (remarks.is_binary, remarks.has_start, remarks.has_symbols) = (true, true, true);
    output.bytes(&file);
    Ok(())
}

fn changed_file(original: &OriginalFile, context: &WriteContext) -> Result<Vec<u8>, Diagnostic> {
    let padding = erased_padding(original, context.image);
    check_nothing_is_added(original.sections.iter().chain(&padding), context.image)?;
    let mut file = original.file.clone();
    for LoadedRange { range, offset } in &padding {
        file[*offset..][..(range.end - range.start) as usize].fill(ERASED);
    }
    for LoadedRange { range, offset } in &original.sections {
        let bytes = context.image.bytes(range).ok_or_else(|| {
            let gap = inclusive_range_text(&context.image.first_gap(range).unwrap_or_default());
            let message =
                format!("The data in {gap} was removed, but the input's ELF file would still load it.");
            Diagnostic::error(Code::Gap, message)
        })?;
        file[*offset..][..bytes.len()].copy_from_slice(bytes);
    }
    for LoadedRange { range, offset } in &original.sections {
        if context.image.bytes(range).is_some_and(|bytes| !file[*offset..].starts_with(bytes)) {
            let message = format!(
                "The input's ELF file loads the bytes in {} at a second address too, and the two now differ.",
                inclusive_range_text(range)
            );
            return Err(Diagnostic::error(Code::Conflict, message));
        }
    }
    if context.start != original.start {
        let message = "The start address has changed, but the input's ELF file keeps its entry point.";
        return Err(Diagnostic::error(Code::NotCarried, message));
    }
    Ok(file)
}

/// Returns the zero padding between the sections of a segment where the image now has FF.
/// A loader that uses segments programs the padding, and a loader that uses sections leaves it erased. With FF in the
/// padding, both give the same result.
fn erased_padding(original: &OriginalFile, image: &Image) -> Vec<LoadedRange> {
    let mut sections: Vec<&LoadedRange> = original.sections.iter().collect();
    sort_by_number(&mut sections, |section| section.range.start);
    let padding_between = |pair: &[&LoadedRange]| {
        let range = pair[0].range.end..pair[1].range.start;
        let offset = pair[0].offset + (pair[0].range.end - pair[0].range.start) as usize;
        let old = original.file.get(offset..pair[1].offset).filter(|_| !range.is_empty())?;
        let new = image.bytes(&range).filter(|new| new.len() == old.len())?;
        old.iter()
            .zip(new)
            .all(|(&old, &new)| [0, ERASED].contains(&old) && new == ERASED)
            .then_some(LoadedRange { range, offset })
    };
    sections.windows(2).filter_map(padding_between).collect()
}

fn check_nothing_is_added<'a>(
    sections: impl Iterator<Item = &'a LoadedRange>,
    image: &Image,
) -> Result<(), Diagnostic> {
    let covered = coalesce(sections.map(|section| section.range.clone()).collect());
    let added = image.cropped_to(&complement(&covered));
    let ranges: Vec<AddressRange> = added.segments().map(|segment| segment.range()).collect();
    let Some(first) = ranges.first() else { return Ok(()) };
    let message = format!(
        "The input's ELF file has no section for {}, first in {}.",
        count(added.size(), "byte"),
        inclusive_range_text(first)
    );
    let error = Diagnostic::error(Code::AddressRange, message);
    // Users fill the gaps between sections to compute a checksum. An erased chip already has FF there, so that fill can
    // be cut.
    let is_erased = added.blank_value(&added.extent()) == Some(ERASED);
    if is_erased && ranges.len() <= MAX_CUT_RANGES {
        return Err(error.with_step_remedy("Leave the FF out", SuggestedStep::Cut(ranges)));
    }
    Err(error)
}
