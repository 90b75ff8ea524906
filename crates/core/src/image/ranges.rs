//! Sets of addresses, as lists of ranges.

use crate::address::{ADDRESS_END, Addresses};
use crate::sort::sort_by_number;

/// The same addresses as ranges that neither touch nor overlap. They must come in the order of their starts.
pub fn joined(ranges: impl IntoIterator<Item = Addresses>) -> Vec<Addresses> {
    let mut apart: Vec<Addresses> = Vec::new();
    for range in ranges {
        match apart.last_mut() {
            Some(last) if last.end >= range.start => last.end = last.end.max(range.end),
            _ => apart.push(range),
        }
    }
    apart
}

/// Like [`joined`], for ranges in any order.
pub fn united(mut ranges: Vec<Addresses>) -> Vec<Addresses> {
    sort_by_number(&mut ranges, |range| range.start);
    joined(ranges)
}

/// Every address that is in none of `ranges`, which must be in order and apart.
pub fn outside(ranges: &[Addresses]) -> Vec<Addresses> {
    let starts = [0].into_iter().chain(ranges.iter().map(|range| range.end));
    let ends = ranges.iter().map(|range| range.start).chain([ADDRESS_END]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|range| !range.is_empty()).collect()
}

/// `range` moved by a distance, less what would lie below 0.
pub fn moved(range: &Addresses, by: i64) -> Addresses {
    range.start.saturating_add_signed(by)..range.end.saturating_add_signed(by)
}

/// The addresses that are in both, which may be none.
pub fn shared(left: &Addresses, right: &Addresses) -> Addresses {
    let start = left.start.max(right.start);
    start..left.end.min(right.end).max(start)
}
