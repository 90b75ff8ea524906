//! Where a Cortex-M program belongs, by its vectors.
//!
//! The vectors are addresses, and the code that they point to is in the file. So each load address that
//! puts the reset handler in the data is tried, and scored by whether functions then begin at the handlers.

use hexdrop_core::address::{ADDRESS_END, Address, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::sort::sort_by_number;
use hexdrop_formats::codec::Placement;

use super::cortex_m::{Table, memory_of};
use super::places::{SECTOR, u16_at};
use super::thumb::{evidence_of_function, is_code};
use super::{esp, mcuboot, rp2040};

/// No table is less aligned than this on a chip with more than 16 interrupts.
const ALIGNMENT: u64 = 0x100;
/// In bits of evidence, as are the next three: nearly every program begins on a sector.
const ON_A_SECTOR: i32 = 10;
/// A handler may be in a ROM or a boot loader, but seldom is.
const HANDLER_OUTSIDE: i32 = -10;

/// By how much one address must beat all others to be named.
const DECISIVE: i32 = 6;
/// By how much it must beat an address that the user gave.
const OVERRULING: i32 = 16;

struct Candidate {
    base: u64,
    evidence: i32,
}

impl Candidate {
    fn score(&self) -> i32 {
        self.evidence + if self.base.is_multiple_of(SECTOR) { ON_A_SECTOR } else { 0 }
    }
}

/// The vectors that an image begins with.
struct Program<'a> {
    image: &'a Image,
    table: Table,
}

impl<'a> Program<'a> {
    fn of(image: &'a Image) -> Option<Self> {
        let first = image.extent().start;
        let table = Table::near(image, first).filter(|_| esp::extent(image, first).is_none())?;
        Some(Self { image, table })
    }

    /// Whether the reset vector leads to something that could be code, with the image where it is now.
    fn is_consistent(&self) -> bool {
        let first_instruction = u16_at(self.image.bytes_from(self.table.entry()), 0);
        self.evidence(self.image.extent().start).is_some() && first_instruction != Some(u16::MAX)
    }

    /// The evidence that the image's first byte belongs at `base`, unless the reset handler rules that out.
    fn evidence(&self, base: u64) -> Option<i32> {
        let (first, table) = (self.image.extent().start, &self.table);
        let at = |handler: u64| {
            let address = (handler + first).checked_sub(base)?;
            let is_in_table = (table.address..table.address + table.size).contains(&address);
            evidence_of_function(self.image, address).filter(|_| !is_in_table)
        };
        at(table.entry())?;
        Some(table.handlers.iter().map(|&handler| at(handler).unwrap_or(HANDLER_OUTSIDE)).sum())
    }

    fn implied_base(&self) -> Option<u64> {
        let (extent, entry) = (self.image.extent(), self.table.entry());
        let length = extent.end - extent.start;
        let lowest = entry.saturating_sub(length).max(memory_of(self.table.reset).into());
        let bases = (lowest.next_multiple_of(ALIGNMENT)..entry).step_by(ALIGNMENT as usize);
        let candidate = |base: u64| Some(Candidate { base, evidence: self.evidence(base)? });
        let mut candidates: Vec<Candidate> =
            bases.filter(|base| base + length <= ADDRESS_END).filter_map(candidate).collect();
        // The best comes first.
        sort_by_number(&mut candidates, |candidate| candidate.score().abs_diff(i32::MAX).into());
        let (best, others) = candidates.split_first()?;
        // Where there is code to go by, being round is no reason by itself.
        let has_code = is_code(self.image.bytes_from(self.table.address + self.table.size));
        let beats = |other: &Candidate| {
            best.score() - other.score() >= DECISIVE && (!has_code || best.evidence > other.evidence)
        };
        // Being the only one is not enough if the other handlers then lie outside the data.

        (best.score() >= 0 && others.iter().all(beats)).then_some(best.base)
    }
}

/// Where the image's first byte belongs, if the evidence leaves one answer.
pub fn likely_load_address(image: &Image) -> Option<Address> {
    let program = Program::of(image);
    if rp2040::at(image, image.extent().start).is_none() {
        return Address::new(program?.implied_base()?);
    }
    // A boot block suggests the start of flash, but the SDK also gives one to an application behind a loader.
    // Only vectors that point into flash can tell, since a boot block may copy its program to RAM.
    let Some(program) = program.filter(|program| u64::from(memory_of(program.table.reset)) == rp2040::FLASH)
    else {
        return Address::new(rp2040::FLASH);
    };
    Address::new(program.implied_base().or(program.evidence(rp2040::FLASH).map(|_| rp2040::FLASH))?)
}

/// That an image does not lie where its vectors say.
pub struct Misplacement {
    pub warning: Diagnostic,
    /// Of its first byte.
    pub likely: Option<Address>,
}

/// Whether the vectors may point into another view of the memory that holds `address`.
fn may_be_alias(address: u64, reset: u32) -> bool {
    const SECURE: u32 = 0x1000_0000;
    const STM32_FLASH: [u32; 2] = [0x0800_0000, 0x0C00_0000];
    let (stored, run) = (memory_of(address as u32), memory_of(reset));
    // Many chips show their boot memory at 0, and TrustZone shows flash twice.
    stored != run
        && (run == 0
            || stored ^ run == SECURE
            || (STM32_FLASH.contains(&stored) && STM32_FLASH.contains(&run)))
}

/// Whether the image is an update, which may be stored in one slot and run in another.
pub fn may_run_elsewhere(image: &Image) -> bool {
    mcuboot::has_header(image, image.extent().start)
}

pub fn misplacement(image: &Image, placement: Placement) -> Option<Misplacement> {
    let (program, first) = (Program::of(image)?, image.extent().start);
    if may_run_elsewhere(image) {
        return None;
    }
    if placement == Placement::InTheFile && program.is_consistent() {
        return None;
    }
    let is_chosen = placement != Placement::Assumed && rp2040::at(image, first).is_none();
    if is_chosen && may_be_alias(first, program.table.reset) {
        return None;
    }
    let likely = likely_load_address(image);
    let reset = hex_address(program.table.entry());
    let message = match (program.evidence(first), likely) {
        (None, None) => {
            format!("The reset vector points to {reset}, where there is no code. The addresses may be wrong.")
        }
        (_, Some(likely)) if likely.get() == first => return None,
        (Some(here), Some(likely)) if program.evidence(likely.get())? - here < OVERRULING => return None,
        (Some(_), None) => return None,
        (_, Some(likely)) => format!(
            "The data begins at {}, but its Cortex-M vectors say that it runs at {likely}.",
            hex_address(first)
        ),
    };
    Some(Misplacement { warning: Diagnostic::warning(Code::Vectors, message), likely })
}
