//! Sorts a file's records by address.
//!
//! This is a radix sort, because in a browser the standard sort is slower for a large file in random order. See
//! `docs/performance.md`.

use crate::address::Address;

/// The bits sorted in each pass. With this size, the table of counts fits in the processor's L1 cache.
const DIGIT_BITS: u32 = 11;

/// The address and the location of the data of a group of consecutive records.
#[derive(Clone, Copy)]
pub struct SortEntry {
    pub address: Address,
    /// The offset of the data in the buffer of all bytes read.
    pub offset: u32,
    pub length: u32,
}

/// Sorts by address. The sort is stable: entries with the same address keep their order.
pub fn sort_by_address(mut extents: Vec<SortEntry>) -> Vec<SortEntry> {
    // XOR with the first address sets the bits in which an address differs from it, and the OR collects these bits for
    // all addresses. Bits below the lowest and above the highest of them do not affect the order, so they need no pass.
    let differences = extents.iter().map(|extent| u32::from(extent.address) ^ u32::from(extents[0].address));
    let varying = differences.fold(0, |all, bits| all | bits);
    let mut scratch = extents.clone();
    let mut shift = varying.trailing_zeros();
    while shift < u32::BITS && varying >> shift != 0 {
        sort_by_digit(&extents, shift, &mut scratch);
        std::mem::swap(&mut extents, &mut scratch);
        shift += DIGIT_BITS;
    }
    extents
}

/// One pass of the radix sort. Counts the entries for each digit value, converts the counts to start positions, and
/// then copies each entry to the next free position for its digit.
#[inline(never)]
fn sort_by_digit(extents: &[SortEntry], shift: u32, sorted: &mut [SortEntry]) {
    let digit = |extent: &SortEntry| (u32::from(extent.address) >> shift) as usize % (1 << DIGIT_BITS);
    let mut positions = [0u32; 1 << DIGIT_BITS];
    for extent in extents {
        positions[digit(extent)] += 1;
    }
    let mut total = 0;
    for position in &mut positions {
        total += std::mem::replace(position, total);
    }
    for extent in extents {
        let position = &mut positions[digit(extent)];
        sorted[*position as usize] = *extent;
        *position += 1;
    }
}
