//! The ranges that a checksum is likely to cover.

use hexdrop_core::address::{ADDRESS_END, AddressRange};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::checksum::{ChecksumField, Coverage};
use hexdrop_core::image::{ERASED, Image};
use hexdrop_core::limits::MAX_IMPLICIT_PADDING;
use hexdrop_core::sort::sort_by_number;

/// A header that holds a checksum mostly ends at a multiple of one of these.
const HEADER_SIZES: [u64; 7] = [0x10, 0x20, 0x40, 0x80, 0x100, 0x200, 0x400];
/// How far from a checksum a header may have the length.
const LENGTH_REACH: u64 = 32;
/// The ends of further segments are not tried.
const MOST_SEGMENTS: usize = 8;
/// A chip may be up to this many doublings larger than the smallest that holds the data.
const LARGER_CHIPS: u32 = 1;
/// A step that passes over gaps must list every range with data.
const MOST_LISTED_SEGMENTS: usize = 64;

/// Ranges that share their start, and so are all tried in one pass over the data.
pub struct Pass {
    pub start: u64,
    /// In ascending order.
    pub ends: Vec<u64>,
    pub coverage: Coverage,
}

/// The likeliest first. `own` is where the checksum is stored.
pub fn passes(image: &Image, own: Option<&AddressRange>, given: Option<&AddressRange>) -> Vec<Pass> {
    let mut passes = Vec::new();
    let (main_starts, header_ends) = starts(image, own, given);
    for (&start, is_main) in
        main_starts.iter().map(|start| (start, true)).chain(header_ends.iter().map(|end| (end, false)))
    {
        let ends = ends(image, start, own, given);
        for gaps in [Some(ERASED), None, Some(0)].into_iter().take(if is_main { 3 } else { 1 }) {
            for counts_as in [None, Some(0), Some(ERASED)] {
                let coverage = Coverage {
                    gap_fill: gaps,
                    checksum_field: own.map(|own| ChecksumField { range: own.clone(), counts_as }),
                };
                let ends: Vec<u64> = ends
                    .iter()
                    .copied()
                    .filter(|&end| is_worth_trying(image, &(start..end), &coverage))
                    .collect();
                if !ends.is_empty() {
                    passes.push(Pass { start, ends, coverage });
                }
            }
        }
    }
    passes
}

/// Gaps as FF and own bytes passed over are always tried. The other ways only count where they make a difference.
fn is_worth_trying(image: &Image, range: &AddressRange, coverage: &Coverage) -> bool {
    let [_, own, _] = coverage.parts(range);
    let (length, size) = (range.end - range.start, image.size_within(range));
    let is_own_sound = coverage.checksum_field.as_ref().is_none_or(|place| match own.is_empty() {
        true => place.counts_as.is_none(),
        false => own == place.range,
    });
    let are_gaps_sound = match coverage.gap_fill {
        Some(fill) => length - size <= MAX_IMPLICIT_PADDING && (fill == ERASED || size < length),
        None => size < length && image.within(range).nth(MOST_LISTED_SEGMENTS).is_none(),
    };
    is_own_sound && are_gaps_sound && size > own.end - own.start
}

/// The likely starts, and then those that a header would leave.
fn starts(image: &Image, own: Option<&AddressRange>, given: Option<&AddressRange>) -> (Vec<u64>, Vec<u64>) {
    let extent = image.extent();
    let segment_start = |address: u64| {
        image.segments().map(|segment| segment.address.get()).take_while(|&start| start <= address).last()
    };
    let mut main: Vec<u64> = given.map(|range| range.start).into_iter().chain([extent.start]).collect();
    main.extend(own.map(|own| own.end));
    let mut others: Vec<u64> = own.and_then(|own| segment_start(own.start)).into_iter().collect();
    others.push(chip(&extent).start);
    // A checksum at the end is in a trailer.
    if let Some(own) = own.filter(|own| own.end - extent.start < extent.end - own.end) {
        others.extend(HEADER_SIZES.map(|size| own.end.next_multiple_of(size)));
    }
    let mut seen = Vec::new();
    for starts in [&mut main, &mut others] {
        starts.retain(|start| {
            let is_new = !seen.contains(start);
            seen.push(*start);
            is_new
        });
    }
    (main, others)
}

/// The smallest block that holds `extent` and lies at a multiple of its size, as a chip does.
fn chip(extent: &AddressRange) -> AddressRange {
    let size = ((extent.start ^ (extent.end - 1)) + 1).next_power_of_two();
    let start = extent.start / size * size;
    start..start + size
}

fn ends(image: &Image, start: u64, own: Option<&AddressRange>, given: Option<&AddressRange>) -> Vec<u64> {
    let (extent, mut ends) = (image.extent(), Vec::new());
    ends.extend(given.map(|range| range.end));
    ends.extend([extent.end, end_of_content(image, start..extent.end)]);
    ends.extend(image.within(&(start..extent.end)).take(MOST_SEGMENTS).map(|segment| segment.range().end));
    match own {
        Some(own) => {
            ends.extend([own.start, own.end, end_of_content(image, start..own.start), chip(&extent).end]);
            ends.extend(HEADER_SIZES.map(|size| own.start / size * size));
            // A length may count from the start of the range or of the image, or be the address of its end.
            let stated =
                numbers_near(image, own).flat_map(|number| [start + number, extent.start + number, number]);
            ends.extend(stated.filter(|&end| end <= extent.end));
        }
        None => {
            let chip = chip(&extent);
            ends.extend(
                (0..=LARGER_CHIPS).map(|doublings| chip.start + ((chip.end - chip.start) << doublings)),
            );
        }
    }
    ends.retain(|&end| start < end && end <= ADDRESS_END);
    sort_by_number(&mut ends, |&end| end);
    ends.dedup();
    ends
}

/// Where the padding with FF or 00 at the end of `range` begins.
fn end_of_content(image: &Image, range: AddressRange) -> u64 {
    let Some(last) = image.within(&range).last() else { return range.start };
    let padding = last.bytes.last().filter(|byte| [ERASED, 0].contains(byte));
    last.range().end - last.bytes.iter().rev().take_while(|&byte| Some(byte) == padding).count() as u64
}

/// The 32-bit numbers around a checksum, in both byte orders.
fn numbers_near(image: &Image, own: &AddressRange) -> impl Iterator<Item = u64> {
    let near = (own.start / 4 * 4).saturating_sub(LENGTH_REACH)..own.end + LENGTH_REACH;
    let words = near.step_by(4).filter_map(|address| image.bytes(&(address..address + 4)));
    let number = |bytes: Vec<u8>| bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
    words.flat_map(move |word| ByteOrder::BOTH.map(|order| number(order.reorder(word))))
}
