//! Where firmware may begin, and the numbers that it has there.

use hexdrop_core::image::Image;

/// A slot or partition begins on a sector of flash.
pub const SECTOR: u64 = 0x1000;
/// Enough for 16 MiB, and a bound on the work for anything larger.
const MOST_PLACES: usize = 4096;

/// The start of each range of data, and of each sector within it.
pub fn places(image: &Image) -> impl Iterator<Item = u64> {
    let starts = image.segments().map(|segment| segment.range()).flat_map(|range| {
        let sectors = (range.start + 1).next_multiple_of(SECTOR)..range.end;
        [range.start].into_iter().chain(sectors.step_by(SECTOR as usize))
    });
    starts.take(MOST_PLACES)
}

/// Low byte first, as on every chip that is recognised.
pub fn u16_at(bytes: &[u8], offset: usize) -> Option<u16> {
    bytes.get(offset..)?.first_chunk().copied().map(u16::from_le_bytes)
}

pub fn u32_at(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}
