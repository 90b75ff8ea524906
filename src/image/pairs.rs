//! Walks two images side by side.

use super::memory::{Image, Segment};
use crate::base::address::{Address, Addresses};

/// Addresses over which each of two images either has data throughout or has none.
pub struct Pair<'a> {
    pub range: Addresses,
    pub left: Option<&'a [u8]>,
    pub right: Option<&'a [u8]>,
}

/// What is left of one image.
struct Side<'a> {
    image: &'a Image,
    index: usize,
    /// The rest of the segment with that index.
    rest: Option<Segment<'a>>,
}

impl<'a> Side<'a> {
    fn new(image: &'a Image) -> Self {
        Self { image, index: 0, rest: image.segment(0) }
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
            self.index += 1;
            self.rest = self.image.segment(self.index);
        } else {
            self.rest = Address::new(range.end).map(|address| Segment { address, bytes });
        }
        Some(taken)
    }
}

/// The stretches in which either image has data, in address order.
pub fn pairs<'a>(left: &'a Image, right: &'a Image) -> impl Iterator<Item = Pair<'a>> {
    let (mut left, mut right) = (Side::new(left), Side::new(right));
    std::iter::from_fn(move || {
        let start = left.next_data().min(right.next_data());
        if start == u64::MAX {
            return None;
        }
        let range = start..left.next_change(start).min(right.next_change(start));
        Some(Pair { left: left.take(&range), right: right.take(&range), range })
    })
}
