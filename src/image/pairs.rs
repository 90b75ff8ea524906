//! Walks two images side by side.

use super::memory::{Image, Segment};
use crate::base::address::Addresses;

/// Addresses over which each of two images either has data throughout or has none.
pub struct Pair<'a> {
    pub range: Addresses,
    pub left: Option<&'a [u8]>,
    pub right: Option<&'a [u8]>,
}

/// The stretches in which either image has data, in address order.
pub fn pairs<'a>(left: &'a Image, right: &'a Image) -> impl Iterator<Item = Pair<'a>> {
    let mut sides = [left, right].map(|image| (image, 0, image.segment(0)));
    std::iter::from_fn(move || {
        let first = |segment: Option<Segment>| segment.map_or(u64::MAX, |segment| segment.address);
        let start = first(sides[0].2).min(first(sides[1].2));
        if start == u64::MAX {
            return None;
        }
        let change = |segment: Option<Segment>| match segment {
            Some(segment) if segment.address == start => segment.range().end,
            _ => first(segment),
        };
        let end = change(sides[0].2).min(change(sides[1].2));
        let mut take = |side: usize| {
            let (image, index, current) = &mut sides[side];
            let segment = current.filter(|segment| segment.address == start)?;
            let (taken, rest) = segment.bytes.split_at((end - start) as usize);
            *current = if rest.is_empty() {
                *index += 1;
                image.segment(*index)
            } else {
                Some(Segment { address: end, bytes: rest })
            };
            Some(taken)
        };
        Some(Pair { range: start..end, left: take(0), right: take(1) })
    })
}
