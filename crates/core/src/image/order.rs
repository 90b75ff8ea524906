//! Puts a file's records in the order of their addresses.
//!
//! This is a radix sort, since in a browser a large file in random order takes longer with the standard one,
//! as `docs/performance.md` shows.

use crate::address::Address;

/// The counts for a digit of this size stay in the processor's first cache.
const DIGIT_BITS: u32 = 11;

/// Records that follow each other, with all that it takes to copy them.
#[derive(Clone, Copy)]
pub struct Extent {
    pub address: Address,
    /// Their place among all the bytes read.
    pub at: u32,
    pub length: u32,
}

/// Those of one address keep their order.
pub fn ascending(mut extents: Vec<Extent>) -> Vec<Extent> {
    // Bits that all addresses share need no pass.
    let differences = extents.iter().map(|extent| u32::from(extent.address) ^ u32::from(extents[0].address));
    let varying = differences.fold(0, |all, bits| all | bits);
    let mut spare = extents.clone();
    let mut shift = varying.trailing_zeros();
    while shift < u32::BITS && varying >> shift != 0 {
        sort_by_digit(&extents, shift, &mut spare);
        std::mem::swap(&mut extents, &mut spare);
        shift += DIGIT_BITS;
    }
    extents
}

#[inline(never)]
fn sort_by_digit(extents: &[Extent], shift: u32, sorted: &mut [Extent]) {
    let digit = |extent: &Extent| (u32::from(extent.address) >> shift) as usize % (1 << DIGIT_BITS);
    let mut places = [0u32; 1 << DIGIT_BITS];
    for extent in extents {
        places[digit(extent)] += 1;
    }
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    for extent in extents {
        let place = &mut places[digit(extent)];
        sorted[*place as usize] = *extent;
        *place += 1;
    }
}
