//! How two images differ.

use hexdrop_core::printable::printable;

use super::line_up::line_up;
use super::map::map;
use crate::worker::outcome::Compared;
use crate::worker::protocol::{Few, Found, Verdict};

pub fn verdict(compared: &Compared) -> Verdict {
    let (comparison, [left, right]) = (&compared.comparison, &compared.sides);
    let sentence = comparison.summary([&left.work.title(), &right.work.title()], &compared.erased);
    Verdict {
        sentence: printable(sentence.as_bytes()),
        doubts: [left.blockers(), right.blockers()].concat(),
        differences: Few::of(comparison.ranges(), comparison.ranges().len()),
        rows: compared.layout.row_count,
        line_up: line_up(left, right).or_else(|| line_up(right, left)),
        map: map(&compared.images(), &[&|cell| comparison.differs_in(cell)]),
    }
}

pub fn difference(compared: &Compared, index: u32) -> Found {
    let range = compared.comparison.range(index as usize).unwrap_or(0..0);
    Found { row: compared.layout.row_of(range.start), range }
}
