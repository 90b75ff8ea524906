//! Describes how two images differ.

use hexdrop_core::printable::printable;

use super::line_up::suggest_load_address;
use super::map::map;
use crate::worker::outcome::CachedComparison;
use crate::worker::protocol::{ComparisonSummary, RowLocation, TruncatedList};

pub fn summary(compared: &CachedComparison) -> ComparisonSummary {
    let (comparison, [left, right]) = (&compared.comparison, &compared.sides);
    let sentence = comparison.summary([&left.job.title(), &right.job.title()], &compared.pair.erased);
    ComparisonSummary {
        sentence: printable(sentence.as_bytes()),
        warnings: [left.blockers(), right.blockers()].concat(),
        differences: TruncatedList::of(comparison.ranges(), comparison.ranges().len()),
        rows: compared.layout.row_count,
        suggested_address: suggest_load_address(left, right).or_else(|| suggest_load_address(right, left)),
        map: map(&compared.images(), &[&|cell| comparison.differs_in(cell)]),
    }
}

pub fn difference(compared: &CachedComparison, index: u32) -> RowLocation {
    let range = compared.comparison.range(index as usize).unwrap_or(0..0);
    RowLocation { row: compared.layout.row_of(range.start), range }
}
