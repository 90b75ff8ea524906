//! The ranges that a checksum is likely to cover.

use hexdrop_core::address::{ADDRESS_END, AddressRange};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::checksum::{ChecksumField, Coverage};
use hexdrop_core::image::{ERASED, Image};
use hexdrop_core::limits::MAX_IMPLICIT_PADDING;
use hexdrop_core::sort::sort_by_number;

/// A header that contains a checksum usually ends at a multiple of one of these sizes.
const HEADER_SIZES: [u64; 7] = [0x10, 0x20, 0x40, 0x80, 0x100, 0x200, 0x400];
/// The maximum distance in bytes between a checksum and a length field in the same header.
const MAX_LENGTH_FIELD_DISTANCE: u64 = 32;
/// Only the ends of this many segments are tried.
const MAX_SEGMENT_ENDS: usize = 8;
/// How many times the size of the smallest chip that holds the data is doubled, to try larger chips.
const MAX_CHIP_DOUBLINGS: u32 = 1;
/// A step that skips gaps must list every segment, so gaps are skipped only in ranges with at most this many segments.
const MAX_LISTED_SEGMENTS: usize = 64;

/// Ranges with the same start address, which are all tried in one pass over the data.
pub struct Pass {
    pub start: u64,
    /// In ascending order.
    pub ends: Vec<u64>,
    pub coverage: Coverage,
}

/// Returns the passes to try, with the most likely first. `field` is where the checksum is stored, and `given` is the
/// range that the user suggested.
pub fn passes(image: &Image, field: Option<&AddressRange>, given: Option<&AddressRange>) -> Vec<Pass> {
    let mut passes = Vec::new();
    let (main_starts, other_starts) = starts(image, field, given);
    for (&start, is_main) in
        main_starts.iter().map(|start| (start, true)).chain(other_starts.iter().map(|start| (start, false)))
    {
        let ends = ends(image, start, field, given);
        for gaps in [Some(ERASED), None, Some(0)].into_iter().take(if is_main { 3 } else { 1 }) {
            for counts_as in [None, Some(0), Some(ERASED)] {
                let coverage = Coverage {
                    gap_fill: gaps,
                    checksum_field: field.map(|field| ChecksumField { range: field.clone(), counts_as }),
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

/// Filling gaps with FF and skipping the checksum field is the default. Other treatments are tried only if the range
/// contains a gap or the field, since the result is otherwise the same.
fn is_worth_trying(image: &Image, range: &AddressRange, coverage: &Coverage) -> bool {
    let [_, field, _] = coverage.parts(range);
    let (length, size) = (range.end - range.start, image.size_within(range));
    let is_field_mode_useful =
        coverage.checksum_field.as_ref().is_none_or(|checksum_field| match field.is_empty() {
            true => checksum_field.counts_as.is_none(),
            false => field == checksum_field.range,
        });
    let is_gap_mode_useful = match coverage.gap_fill {
        Some(fill) => length - size <= MAX_IMPLICIT_PADDING && (fill == ERASED || size < length),
        None => size < length && image.within(range).nth(MAX_LISTED_SEGMENTS).is_none(),
    };
    is_field_mode_useful && is_gap_mode_useful && size > field.end - field.start
}

/// Returns the main start addresses, and then the less likely ones, such as the possible ends of a header.
fn starts(image: &Image, field: Option<&AddressRange>, given: Option<&AddressRange>) -> (Vec<u64>, Vec<u64>) {
    let extent = image.extent();
    let segment_start = |address: u64| {
        image.segments().map(|segment| segment.address.get()).take_while(|&start| start <= address).last()
    };
    let mut main: Vec<u64> = given.map(|range| range.start).into_iter().chain([extent.start]).collect();
    main.extend(field.map(|field| field.end));
    let mut others: Vec<u64> = field.and_then(|field| segment_start(field.start)).into_iter().collect();
    others.push(chip(&extent).start);
    // Only a checksum in the first half of the data is assumed to be in a header.
    if let Some(field) = field.filter(|field| field.end - extent.start < extent.end - field.end) {
        others.extend(HEADER_SIZES.map(|size| field.end.next_multiple_of(size)));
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

/// Returns the likely address range of the chip: the smallest aligned power-of-two block that contains `extent`.
fn chip(extent: &AddressRange) -> AddressRange {
    let size = ((extent.start ^ (extent.end - 1)) + 1).next_power_of_two();
    let start = extent.start / size * size;
    start..start + size
}

fn ends(image: &Image, start: u64, field: Option<&AddressRange>, given: Option<&AddressRange>) -> Vec<u64> {
    let (extent, mut ends) = (image.extent(), Vec::new());
    ends.extend(given.map(|range| range.end));
    ends.extend([extent.end, end_of_content(image, start..extent.end)]);
    ends.extend(image.within(&(start..extent.end)).take(MAX_SEGMENT_ENDS).map(|segment| segment.range().end));
    match field {
        Some(field) => {
            ends.extend([
                field.start,
                field.end,
                end_of_content(image, start..field.start),
                chip(&extent).end,
            ]);
            ends.extend(HEADER_SIZES.map(|size| field.start / size * size));
            // A length field may count from the start of the range or of the image, or it may hold the end address.
            let stated =
                numbers_near(image, field).flat_map(|number| [start + number, extent.start + number, number]);
            ends.extend(stated.filter(|&end| end <= extent.end));
        }
        None => {
            let chip = chip(&extent);
            ends.extend(
                (0..=MAX_CHIP_DOUBLINGS).map(|doublings| chip.start + ((chip.end - chip.start) << doublings)),
            );
        }
    }
    ends.retain(|&end| start < end && end <= ADDRESS_END);
    sort_by_number(&mut ends, |&end| end);
    ends.dedup();
    ends
}

/// Returns the address at which the trailing FF or 00 padding of `range` begins.
fn end_of_content(image: &Image, range: AddressRange) -> u64 {
    let Some(last) = image.within(&range).last() else { return range.start };
    let padding = last.bytes.last().filter(|byte| [ERASED, 0].contains(byte));
    last.range().end - last.bytes.iter().rev().take_while(|&byte| Some(byte) == padding).count() as u64
}

/// Returns the 32-bit numbers near the checksum field, in both byte orders.
fn numbers_near(image: &Image, field: &AddressRange) -> impl Iterator<Item = u64> {
    let near = (field.start / 4 * 4).saturating_sub(MAX_LENGTH_FIELD_DISTANCE)
        ..field.end + MAX_LENGTH_FIELD_DISTANCE;
    let words = near.step_by(4).filter_map(|address| image.bytes(&(address..address + 4)));
    let number = |bytes: Vec<u8>| bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
    words.flat_map(move |word| ByteOrder::BOTH.map(|order| number(order.reorder(word))))
}
