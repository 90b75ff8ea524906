//! Walks two images side by side.

use super::memory::{EVERYWHERE, Image, Segment, Segments};
use crate::address::{Address, Addresses};

/// Addresses over which each of two images either has data throughout or has none.
pub struct Pair<'a> {
    pub range: Addresses,
    pub left: Option<&'a [u8]>,
    pub right: Option<&'a [u8]>,
}

/// What is left of one image.
struct Side<'a> {
    later: Segments<'a>,
    /// The rest of the segment that it is in.
    rest: Option<Segment<'a>>,
}

impl<'a> Side<'a> {
    fn new(mut segments: Segments<'a>) -> Self {
        Self { rest: segments.next(), later: segments }
    }

    fn next_data(&self) -> u64 {
        self.rest.map_or(u64::MAX, |rest| rest.address.get())
    }

    /// The first address after `start` at which its data begins or ends.
    fn next_change(&self, start: u64) -> u64 {
        match self.rest {
            Some(rest) if rest.address.get() == start => rest.range().end,
            _ => self.next_data(),
        }
    }

    /// Its data in `range`, over which it does not change.
    fn take(&mut self, range: &Addresses) -> Option<&'a [u8]> {
        let segment = self.rest.filter(|rest| rest.address.get() == range.start)?;
        let (taken, bytes) = segment.bytes.split_at((range.end - range.start) as usize);
        if bytes.is_empty() {
            self.rest = self.later.next();
        } else {
            self.rest = Address::new(range.end).map(|address| Segment { address, bytes });
        }
        Some(taken)
    }
}

/// The stretches in which either image has data, in address order.
pub fn pairs<'a>(left: &'a Image, right: &'a Image) -> impl Iterator<Item = Pair<'a>> {
    pairs_within(left, right, &EVERYWHERE)
}

/// Like [`pairs`], for one range.
pub fn pairs_within<'a>(
    left: &'a Image,
    right: &'a Image,
    range: &Addresses,
) -> impl Iterator<Item = Pair<'a>> + use<'a> {
    let (mut left, mut right) = (Side::new(left.within(range)), Side::new(right.within(range)));
    std::iter::from_fn(move || {
        let start = left.next_data().min(right.next_data());
        if start == u64::MAX {
            return None;
        }
        let range = start..left.next_change(start).min(right.next_change(start));
        Some(Pair { left: left.take(&range), right: right.take(&range), range })
    })
}
