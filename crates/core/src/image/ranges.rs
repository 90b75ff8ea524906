//! Sets of addresses, as lists of ranges.

use crate::address::{ADDRESS_END, AddressRange};
use crate::sort::sort_by_number;

/// Merges ranges that touch or overlap. `ranges` must be sorted by start address.
pub fn coalesce_sorted(ranges: impl IntoIterator<Item = AddressRange>) -> Vec<AddressRange> {
    let mut merged: Vec<AddressRange> = Vec::new();
    for range in ranges {
        match merged.last_mut() {
            Some(last) if last.end >= range.start => last.end = last.end.max(range.end),
            _ => merged.push(range),
        }
    }
    merged
}

/// Like [`coalesce_sorted`], but accepts ranges in any order.
pub fn coalesce(mut ranges: Vec<AddressRange>) -> Vec<AddressRange> {
    sort_by_number(&mut ranges, |range| range.start);
    coalesce_sorted(ranges)
}

/// Returns all addresses that are not in `ranges`. `ranges` must be sorted and must not overlap.
pub fn complement(ranges: &[AddressRange]) -> Vec<AddressRange> {
    let starts = [0].into_iter().chain(ranges.iter().map(|range| range.end));
    let ends = ranges.iter().map(|range| range.start).chain([ADDRESS_END]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|range| !range.is_empty()).collect()
}

/// Shifts `range` by a signed distance. Any part that would be below address 0 is dropped.
pub fn shift_range(range: &AddressRange, by: i64) -> AddressRange {
    range.start.saturating_add_signed(by)..range.end.saturating_add_signed(by)
}

/// Returns the addresses that are in both ranges. The result may be empty.
pub fn intersection(left: &AddressRange, right: &AddressRange) -> AddressRange {
    let start = left.start.max(right.start);
    start..left.end.min(right.end).max(start)
}
