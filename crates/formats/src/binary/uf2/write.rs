//! Writes UF2, with what the boot ROMs of Raspberry Pi's chips need.

use hexdrop_core::address::{Addresses, hex_address, range_text, span_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::joined;
use hexdrop_core::number::first_few;
use hexdrop_core::options::Opt;

use super::block::{Block, DUMMY, PAGE};
use super::family::{self, Family};
use super::register::Memory;
use crate::codec::{Job, Output};

/// What the flash of an RP2040 or RP2350 erases at once.
const SECTOR: u64 = 4096;

pub const FAMILY: Opt<Option<Family>> = Opt::optional("family", "Family", "Search by chip").prominent();
pub const DUMMY_BLOCK: Opt<bool> = Opt::new("dummy-block", "Dummy block for an RP2350", "yes");

pub fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    output.remarks.is_binary = true;
    let mut ranges = job.padded_blocks(PAGE as u64, "to complete the blocks of 256 bytes", output)?;
    let family = chosen_family(job, output);
    warn_of_data_outside(job, family, output);
    if let Some(Memory { flash, is_rp2: true, .. }) = family.memory() {
        if let Some(warning) = family::check_flash_or_ram(family, job.image) {
            output
                .say(warning.with_step_remedy("Keep only the flash", format!("crop {}", range_text(flash))));
        }
        let padded = in_whole_sectors(&ranges, flash);
        note_sectors(job, &ranges, &padded, output);
        ranges = padded;
        if job.image.size_within(flash) == 0 {
            output.note(
                Code::Family,
                "None of the data is for flash. A program in RAM is gone at power-off.".into(),
            );
        }
        let is_partitioned = ![Family::RP2040, Family::ABSOLUTE].contains(&family);
        if is_partitioned && flash.contains(&ranges[0].start) && job.options.get(&DUMMY_BLOCK) {
            DUMMY.write(output);
            let message = "Begins with picotool's dummy block for erratum RP2350-E10. \
                Without it, a chip of revision A2 that has a partition table does not take the file. \
                With it, any A2 erases its last 4 KiB of flash, as for any file from the SDK.";
            output.say(
                Diagnostic::note(Code::Padding, message)
                    .with_remedy("Leave it out", DUMMY_BLOCK.set_to(false)),
            );
        }
    }
    let (mut number, total) = (0, (size(&ranges) / PAGE as u64) as u32);
    for range in &ranges {
        job.rows(range, PAGE, &mut |address, payload| {
            Block::new(address as u32, number, total, family, payload).write(output);
            number += 1;
        });
    }
    Ok(())
}

fn size(ranges: &[Addresses]) -> u64 {
    ranges.iter().map(|range| range.end - range.start).sum()
}

fn chosen_family(job: &Job, output: &mut Output) -> Family {
    let (chosen, own) = (job.options.get(&FAMILY), job.image.meta.family.map(Family));
    let message = match (chosen, own) {
        (None, _) => "No family is set. Most boards ignore a file that does not name theirs.".to_owned(),
        (Some(chosen), Some(own)) if chosen != own && chosen != Family::NONE => {
            format!("The input is for the family {own}, not {chosen}.")
        }
        (Some(chosen), _) => return chosen,
    };
    let warning = Diagnostic::warning(Code::Family, message);
    output.say(match own {
        Some(own) => warning.with_remedy(&format!("Use the input's, {own}"), FAMILY.set_to(Some(own))),
        None => warning,
    });
    chosen.unwrap_or(Family::NONE)
}

fn warn_of_data_outside(job: &Job, family: Family, output: &mut Output) {
    let Some((warning, Memory { flash, .. })) =
        family::check_memories(family, job.image).zip(family.memory())
    else {
        return;
    };
    // Most likely a raw binary that was given no load address.
    let fits_if_moved = job.image.extent().end <= flash.end - flash.start;
    let start = hex_address(flash.start);
    output.say(match fits_if_moved {
        true => warning.with_step_remedy(&format!("Move up by {start}"), format!("offset {start}")),
        false => warning,
    });
}

fn note_sectors(job: &Job, unpadded: &[Addresses], padded: &[Addresses], output: &mut Output) {
    const MOST_NAMED: usize = 4;
    let gaps = padded.iter().flat_map(|range| {
        let rest = |gap: &Addresses| job.image.first_gap(&(gap.end..range.end));
        std::iter::successors(job.image.first_gap(range), rest)
    });
    let holds_block = |gap: &Addresses| gap.start.next_multiple_of(PAGE as u64) + PAGE as u64 <= gap.end;
    let named = first_few(gaps.filter(holds_block).map(|gap| span_text(&gap)), MOST_NAMED);
    let why = format!(
        "in {named}, as picotool does. An RP2040 loses data that follows a gap in a flash sector of 4 KiB"
    );
    job.note_padding(size(padded) - size(unpadded), &why, output);
}

/// Erratum RP2040-E14: the ROM erases a block's sector only if it is the first of its sixteen by
/// number. So every sector of `flash` with data gets all its blocks, up to the last one with data.
fn in_whole_sectors(ranges: &[Addresses], flash: &Addresses) -> Vec<Addresses> {
    let is_in_flash = |range: &Addresses| flash.contains(&range.start);
    let last_end = ranges.iter().rfind(|range| is_in_flash(range)).map_or(0, |range| range.end);
    joined(ranges.iter().map(|range| match is_in_flash(range) {
        true => range.start / SECTOR * SECTOR..range.end.next_multiple_of(SECTOR).min(last_end),
        false => range.clone(),
    }))
}
