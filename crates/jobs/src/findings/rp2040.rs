//! The second-stage boot block of an RP2040: 252 bytes of code and their CRC, at the start of flash.

use std::ops::RangeInclusive;

use hexdrop_core::image::{Image, blank_value};

use super::cortex_m::{Table, memory_of};
use super::finding::{FailedCheck, Finding, Kind, Seal, verdict};
use super::mcuboot;
use super::places::u32_at;

pub const FLASH: u64 = 0x1000_0000;
const SRAM: RangeInclusive<u32> = 0x2000_0000..=0x2004_2000;
const CHECK: &str = "the CRC of the RP2040's boot block";
const SIZE: usize = 256;
const CODE: usize = SIZE - size_of::<u32>();
/// Section 2.8.1.3.1 of the datasheet has its parameters.
const CRC: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_MPEG_2);

pub fn at(image: &Image, address: u64) -> Option<Finding> {
    if address != FLASH && address != image.extent().start {
        return None;
    }
    let block = image.bytes_from(address).get(..SIZE)?;
    let holds = u32_at(block, CODE) == Some(CRC.checksum(&block[..CODE]));
    if !holds && !is_in_a_boot_blocks_place(image, block, address) {
        return None;
    }
    let seal = holds.then(|| Seal {
        kind: Kind::Rp2040Boot,
        name: CHECK,
        advice: "Stamp a CRC-32/MPEG-2 of its first 252 bytes after them, low byte first.",
        range: address..address + SIZE as u64,
    });
    let facts = ["RP2040 boot block".to_owned(), verdict("CRC", holds)];
    let failure = (!holds).then(|| FailedCheck::mismatch(CHECK));
    Some(Finding { is_warning: !holds, seal, failure, ..Finding::new(Kind::Rp2040Boot, address, &facts) })
}

/// The block has no signature but its CRC. Without that, the vectors behind it must be those of an RP2040
/// program that begins at the start of flash. A program behind a loader may have a header of the same size.
fn is_in_a_boot_blocks_place(image: &Image, block: &[u8], address: u64) -> bool {
    let behind = address + SIZE as u64;
    let is_for_the_chip = Table::parse(image.bytes_from(behind), behind).is_some_and(|table| {
        u64::from(memory_of(table.reset)) == FLASH
            && SRAM.contains(&table.stack)
            && image.byte(address + (table.entry() - FLASH)).is_some()
    });
    let is_later_in_flash = address != FLASH && u64::from(memory_of(address as u32)) == FLASH;
    let is_something_else = blank_value(block).is_some()
        || Table::parse(block, address).is_some()
        || mcuboot::has_header(image, address);
    is_for_the_chip && !is_later_in_flash && !is_something_else
}
