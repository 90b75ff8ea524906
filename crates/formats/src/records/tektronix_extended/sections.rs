//! Interprets Tektronix Extended sections as `objcopy` does. `objcopy` writes blocks of 32 bytes, omits blocks that
//! are all zero, and relies on the section bounds to show where the data is.

use hexdrop_core::address::{ADDRESS_END, AddressRange, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, coalesce_sorted};
use hexdrop_core::limits::check_size;
use hexdrop_core::number::{count, first_few};
use hexdrop_core::sort::sort_by_number;
use hexdrop_core::suggested_step::SuggestedStep;

use crate::codec::{Reader, SectionRecord};

const BLOCK: u64 = 32;
const MAX_NAMES_LISTED: usize = 8;
/// Substrings of the names of sections that have bounds but load nothing. Only the name identifies such a section.
const UNLOADED_NAMES: [&str; 7] = ["bss", "noinit", "heap", "stack", ".debug", ".comment", ".attributes"];

/// Returns whether Hexdrop wrote the section record, which is then numbered and indented. Such a section omits no
/// data.
fn is_written_by_hexdrop(section: &SectionRecord, text: &[u8]) -> bool {
    let is_numbered = section.name.strip_prefix('.').is_some_and(|number| number.parse::<u32>().is_ok());
    is_numbered && text[..section.span.start].ends_with(b" ")
}

fn is_unloaded(section: &SectionRecord, image: &Image) -> bool {
    UNLOADED_NAMES.iter().any(|part| section.name.contains(part))
        && image.within(&section.range).all(|segment| is_zero(segment.bytes))
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

/// Adds the zeros that the file's sections imply to `image`, and removes zeros that only pad a block.
pub fn apply(reader: &mut Reader, image: &mut Image) {
    // The data of a damaged record is unknown and could be at any address, so gaps cannot be assumed to be zeros.
    let is_damaged = reader.is_damaged;
    let (mut loaded, mut unloaded) = (Vec::new(), Vec::new());
    for section in
        std::mem::take(&mut reader.sections).into_iter().filter(|section| !section.range.is_empty())
    {
        let gap = image.first_gap(&section.range);
        if is_written_by_hexdrop(&section, reader.text) {
            if let Some(gap) = gap.filter(|_| !is_damaged) {
                let message = format!(
                    "No record has this section's data at {}. A line may be missing.",
                    inclusive_range_text(&gap)
                );
                reader.report_damage(Code::RecordCount, section.span, Some(gap), &|| message.clone());
            }
        } else if is_unloaded(&section, image) {
            unloaded.push(section);
        } else if !section.may_be_symbol && !is_damaged {
            loaded.push(section);
        } else if gap.is_some() && image.size_within(&section.range) > 0 && reader.log.counts.errors == 0 {
            warn_about_gaps(reader, &section);
        }
    }
    if !unloaded.is_empty() {
        let message =
            format!("Left out {}. The name and contents indicate no data to load.", names(unloaded.iter()));
        reader.log.push(Diagnostic::note(Code::LeftOut, message));
    }
    if !loaded.is_empty() {
        fit_to_sections(reader, image, &loaded);
    }
}

fn warn_about_gaps(reader: &mut Reader, section: &SectionRecord) {
    let reason = if section.may_be_symbol { "this may be a symbol" } else { "the file is damaged" };
    let range = inclusive_range_text(&section.range);
    let message = format!("For objcopy, the gaps in {range} are zeros. They stay gaps, since {reason}.");
    let warning = Diagnostic::warning(Code::Doubtful, message).at(section.span.clone());
    let fill = SuggestedStep::Fill { range: section.range.clone(), value: 0 };
    reader.log.push(warning.with_step_remedy("Fill them with 00", fill));
}

fn fit_to_sections(reader: &mut Reader, image: &mut Image, sections: &[SectionRecord]) {
    let mut ranges: Vec<_> = sections.iter().map(|section| section.range.clone()).collect();
    sort_by_number(&mut ranges, |range| range.start);
    let bounds = coalesce_sorted(ranges);
    let size: u64 = bounds.iter().map(|range| range.end - range.start).sum();
    let added = size - bounds.iter().map(|range| image.size_within(range)).sum::<u64>();
    if let Err(error) = check_size("The sections' data", image.size() + added) {
        return reader.log.push(error);
    }
    let (mut result, mut next) = (Image::default(), 0);
    for range in &bounds {
        copy_without_padding(image, next..range.start, &mut result);
        next = range.start;
        image.for_each_filled_chunk(range, 0, &mut |bytes| {
            result.append(next, bytes);
            next += bytes.len() as u64;
        });
    }
    copy_without_padding(image, next..ADDRESS_END, &mut result);

    let empty = names(sections.iter().filter(|section| image.size_within(&section.range) == 0));
    if !empty.is_empty() {
        let message = format!("No record has data for {empty}. It is filled with zeros, as objcopy does.");
        reader.log.push(Diagnostic::warning(Code::Assumed, message));
    }
    if let Some(first) = bounds.iter().find_map(|range| image.first_gap(range)) {
        let (added, first) = (count(added, "byte"), inclusive_range_text(&first));
        let message = format!("Added {added} of 00 that objcopy leaves out of sections, first at {first}.");
        reader.log.push(Diagnostic::note(Code::Assumed, message));
    }
    if let dropped @ 1.. = image.size() + added - result.size() {
        let message = format!("Left out {} of 00 that objcopy adds around sections.", count(dropped, "byte"));
        reader.log.push(Diagnostic::note(Code::LeftOut, message));
    }
    *image = result;
}

/// Copies the data `between` two sections, except for zeros that only pad a block of either section.
fn copy_without_padding(image: &Image, between: AddressRange, result: &mut Image) {
    let after_first = between.start.next_multiple_of(BLOCK).min(between.end);
    let before_second = (between.end / BLOCK * BLOCK).max(after_first);
    let parts = [
        (between.start..after_first, true),
        (after_first..before_second, false),
        (before_second..between.end, true),
    ];
    for (range, may_be_padding) in parts {
        for segment in image.within(&range).filter(|segment| !(may_be_padding && is_zero(segment.bytes))) {
            result.append(segment.address.get(), segment.bytes);
        }
    }
}

fn names<'a>(sections: impl Iterator<Item = &'a SectionRecord>) -> String {
    let name =
        |section: &SectionRecord| format!("“{}” at {}", section.name, inclusive_range_text(&section.range));
    first_few(sections.map(name), MAX_NAMES_LISTED)
}
