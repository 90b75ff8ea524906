//! Writes UF2, including the workarounds that the RP2040 and RP2350 boot ROMs need.

use hexdrop_core::address::{AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::coalesce_sorted;
use hexdrop_core::number::first_few;
use hexdrop_core::options::Opt;
use hexdrop_core::suggested_step::SuggestedStep;

use super::block::{Block, DUMMY, PAYLOAD_SIZE};
use super::family::{self, Family};
use super::registry::MemoryMap;
use crate::codec::{Output, WriteContext};

/// The size of a flash erase sector on an RP2040 or RP2350.
const SECTOR_SIZE: u64 = 4096;

pub const FAMILY: Opt<Option<Family>> = Opt::optional("family", "Family", "Search by chip").prominent();
pub const DUMMY_BLOCK: Opt<bool> = Opt::new("dummy-block", "Dummy block for an RP2350", "yes");

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    output.info.is_binary = true;
    let mut ranges =
        context.padded_blocks(PAYLOAD_SIZE as u64, "to complete the blocks of 256 bytes", output)?;
    let family = chosen_family(context, output);
    warn_about_data_outside_memory(context, family, output);
    if let Some(MemoryMap { flash, is_rp2: true, .. }) = family.memory_map() {
        if let Some(warning) = family::check_flash_or_ram(family, context.image) {
            output
                .report(warning.with_step_remedy("Keep only the flash", SuggestedStep::Crop(flash.clone())));
        }
        let padded = pad_to_sectors(&ranges, flash);
        note_sector_padding(context, &ranges, &padded, output);
        ranges = padded;
        if context.image.size_within(flash) == 0 {
            output.note(
                Code::Family,
                "None of the data is for flash. A program in RAM is lost at power-off.".into(),
            );
        }
        let is_partitioned = ![Family::RP2040, Family::ABSOLUTE].contains(&family);
        if is_partitioned && flash.contains(&ranges[0].start) && context.options.get(&DUMMY_BLOCK) {
            DUMMY.write(output);
            let message = "Begins with picotool's dummy block for erratum RP2350-E10. \
                Without it, a chip of revision A2 that has a partition table rejects the file. \
                With it, any A2 erases its last 4 KiB of flash, as for any file from the SDK.";
            output.report(
                Diagnostic::note(Code::Padding, message)
                    .with_remedy("Leave it out", DUMMY_BLOCK.set_to(false)),
            );
        }
    }
    let (mut number, total) = (0, (size(&ranges) / PAYLOAD_SIZE as u64) as u32);
    for range in &ranges {
        context.rows(range, PAYLOAD_SIZE, &mut |address, payload| {
            Block::new(address as u32, number, total, family, payload).write(output);
            number += 1;
        });
    }
    Ok(())
}

fn size(ranges: &[AddressRange]) -> u64 {
    ranges.iter().map(|range| range.end - range.start).sum()
}

fn chosen_family(context: &WriteContext, output: &mut Output) -> Family {
    let (chosen, input_family) = (context.options.get(&FAMILY), context.image.meta.family.map(Family));
    let message = match (chosen, input_family) {
        (None, _) => "No family is set. Most boards ignore a file without their family ID.".to_owned(),
        (Some(chosen), Some(input_family)) if chosen != input_family && chosen != Family::NONE => {
            format!("The input is for the family {input_family}, not {chosen}.")
        }
        (Some(chosen), _) => return chosen,
    };
    let warning = Diagnostic::warning(Code::Family, message);
    output.report(match input_family {
        Some(input_family) => warning
            .with_remedy(&format!("Use the input's, {input_family}"), FAMILY.set_to(Some(input_family))),
        None => warning,
    });
    chosen.unwrap_or(Family::NONE)
}

fn warn_about_data_outside_memory(context: &WriteContext, family: Family, output: &mut Output) {
    let Some((warning, MemoryMap { flash, .. })) =
        family::check_memory_map(family, context.image).zip(family.memory_map())
    else {
        return;
    };
    // Most likely a raw binary that was given no load address.
    let fits_if_moved = context.image.extent().end <= flash.end - flash.start;
    let label = format!("Move up by {}", hex_address(flash.start));
    let step = SuggestedStep::Move { from: 0, to: flash.start };
    output.report(if fits_if_moved { warning.with_step_remedy(&label, step) } else { warning });
}

fn note_sector_padding(
    context: &WriteContext,
    unpadded: &[AddressRange],
    padded: &[AddressRange],
    output: &mut Output,
) {
    const MAX_LISTED_GAPS: usize = 4;
    let gaps = padded.iter().flat_map(|range| {
        let rest = |gap: &AddressRange| context.image.first_gap(&(gap.end..range.end));
        std::iter::successors(context.image.first_gap(range), rest)
    });
    let contains_block =
        |gap: &AddressRange| gap.start.next_multiple_of(PAYLOAD_SIZE as u64) + PAYLOAD_SIZE as u64 <= gap.end;
    let listed_gaps =
        first_few(gaps.filter(contains_block).map(|gap| inclusive_range_text(&gap)), MAX_LISTED_GAPS);
    let reason = format!(
        "in {listed_gaps}, as picotool does. An RP2040 loses data that follows a gap in a flash sector of 4 KiB"
    );
    context.note_padding(size(padded) - size(unpadded), &reason, output);
}

/// Pads every sector of `flash` that has data to a whole sector, except after the last block with data.
/// This works around erratum RP2040-E14: the ROM erases a block's sector only if the block number is a multiple of 16.
fn pad_to_sectors(ranges: &[AddressRange], flash: &AddressRange) -> Vec<AddressRange> {
    let is_in_flash = |range: &AddressRange| flash.contains(&range.start);
    let last_end = ranges.iter().rfind(|range| is_in_flash(range)).map_or(0, |range| range.end);
    coalesce_sorted(ranges.iter().map(|range| match is_in_flash(range) {
        true => {
            range.start / SECTOR_SIZE * SECTOR_SIZE..range.end.next_multiple_of(SECTOR_SIZE).min(last_end)
        }
        false => range.clone(),
    }))
}
