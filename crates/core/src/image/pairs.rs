//! Iterates over two images together, in address order.

use super::memory::{ALL_ADDRESSES, Image, Segment, Segments};
use crate::address::{Address, AddressRange};

/// An address range and the data that two images have there. Each image has data either for the whole range or for none
/// of it.
pub struct PairedRange<'a> {
    pub range: AddressRange,
    pub left: Option<&'a [u8]>,
    pub right: Option<&'a [u8]>,
}

/// The data of one image that has not been visited yet.
struct ImageCursor<'a> {
    remaining: Segments<'a>,
    /// The unvisited part of the current segment.
    rest: Option<Segment<'a>>,
}

impl<'a> ImageCursor<'a> {
    fn new(mut segments: Segments<'a>) -> Self {
        Self { rest: segments.next(), remaining: segments }
    }

    fn next_data(&self) -> u64 {
        self.rest.map_or(u64::MAX, |rest| rest.address.get())
    }

    /// Returns the first address after `start` at which this image's data begins or ends.
    fn next_change(&self, start: u64) -> u64 {
        match self.rest {
            Some(rest) if rest.address.get() == start => rest.range().end,
            _ => self.next_data(),
        }
    }

    /// Consumes and returns this image's data in `range`. The data must cover all of `range` or none of it.
    fn take(&mut self, range: &AddressRange) -> Option<&'a [u8]> {
        let segment = self.rest.filter(|rest| rest.address.get() == range.start)?;
        let (taken, bytes) = segment.bytes.split_at((range.end - range.start) as usize);
        if bytes.is_empty() {
            self.rest = self.remaining.next();
        } else {
            self.rest = Address::new(range.end).map(|address| Segment { address, bytes });
        }
        Some(taken)
    }
}

/// Returns the ranges in which at least one image has data, in address order.
pub fn paired_ranges<'a>(left: &'a Image, right: &'a Image) -> impl Iterator<Item = PairedRange<'a>> {
    paired_ranges_within(left, right, &ALL_ADDRESSES)
}

/// Like [`paired_ranges`], but limited to `range`.
pub fn paired_ranges_within<'a>(
    left: &'a Image,
    right: &'a Image,
    range: &AddressRange,
) -> impl Iterator<Item = PairedRange<'a>> + use<'a> {
    let (mut left, mut right) = (ImageCursor::new(left.within(range)), ImageCursor::new(right.within(range)));
    std::iter::from_fn(move || {
        let start = left.next_data().min(right.next_data());
        if start == u64::MAX {
            return None;
        }
        let range = start..left.next_change(start).min(right.next_change(start));
        Some(PairedRange { left: left.take(&range), right: right.take(&range), range })
    })
}
