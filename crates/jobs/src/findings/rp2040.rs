//! Recognises the second-stage boot block of an RP2040: 252 bytes of code and their CRC, at the start of flash.

use std::ops::RangeInclusive;

use hexdrop_core::image::{Image, blank_value};

use super::cortex_m::{VectorTable, region_base};
use super::finding::{BootCheck, FailedBootCheck, Finding, FindingKind, validity_text};
use super::mcuboot;
use super::start_addresses::u32_at;

pub const FLASH: u64 = 0x1000_0000;
const SRAM: RangeInclusive<u32> = 0x2000_0000..=0x2004_2000;
const CHECK: &str = "the CRC of the RP2040's boot block";
const SIZE: usize = 256;
const CODE: usize = SIZE - size_of::<u32>();
/// Section 2.8.1.3.1 of the datasheet has its parameters.
const CRC: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_MPEG_2);

pub fn recognise_at(image: &Image, address: u64) -> Option<Finding> {
    if address != FLASH && address != image.extent().start {
        return None;
    }
    let block = image.bytes_from(address).get(..SIZE)?;
    let is_valid = u32_at(block, CODE) == Some(CRC.checksum(&block[..CODE]));
    if !is_valid && !is_likely_boot_block(image, block, address) {
        return None;
    }
    let check = is_valid.then(|| BootCheck {
        kind: FindingKind::Rp2040Boot,
        name: CHECK,
        advice: "Store a CRC-32/MPEG-2 of its first 252 bytes after them, low byte first.",
        range: address..address + SIZE as u64,
    });
    let facts = ["RP2040 boot block".to_owned(), validity_text("CRC", is_valid)];
    let failed = (!is_valid).then(|| FailedBootCheck::mismatch(CHECK));
    Some(Finding {
        is_warning: !is_valid,
        valid_check: check,
        failed_check: failed,
        ..Finding::new(FindingKind::Rp2040Boot, address, &facts)
    })
}

/// Returns whether a block with an invalid CRC is still likely to be a boot block. The CRC is the block's only
/// signature, so the vector table after the block must belong to an RP2040 program that starts at the beginning of
/// flash. A program that follows a boot loader may have a header of the same size.
fn is_likely_boot_block(image: &Image, block: &[u8], address: u64) -> bool {
    let table_address = address + SIZE as u64;
    let is_for_the_chip =
        VectorTable::parse(image.bytes_from(table_address), table_address).is_some_and(|table| {
            u64::from(region_base(table.reset)) == FLASH
                && SRAM.contains(&table.stack)
                && image.byte(address + (table.entry() - FLASH)).is_some()
        });
    let is_later_in_flash = address != FLASH && u64::from(region_base(address as u32)) == FLASH;
    let is_something_else = blank_value(block).is_some()
        || VectorTable::parse(block, address).is_some()
        || mcuboot::has_header(image, address);
    is_for_the_chip && !is_later_in_flash && !is_something_else
}
