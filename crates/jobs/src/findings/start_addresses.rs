//! The addresses at which firmware may start, and helpers that read header fields.

use hexdrop_core::image::Image;

/// A slot or partition begins on a sector of flash.
pub const SECTOR: u64 = 0x1000;
/// Enough for 16 MiB of sectors. Limits the time spent on larger images.
const MAX_START_ADDRESSES: usize = 4096;

/// Returns the start address of each range of data, and of each flash sector within it.
pub fn candidate_starts(image: &Image) -> impl Iterator<Item = u64> {
    let starts = image.segments().map(|segment| segment.range()).flat_map(|range| {
        let sectors = (range.start + 1).next_multiple_of(SECTOR)..range.end;
        [range.start].into_iter().chain(sectors.step_by(SECTOR as usize))
    });
    starts.take(MAX_START_ADDRESSES)
}

/// Reads a little-endian value. All recognised chips are little-endian.
pub fn u16_at(bytes: &[u8], offset: usize) -> Option<u16> {
    bytes.get(offset..)?.first_chunk().copied().map(u16::from_le_bytes)
}

pub fn u32_at(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}
