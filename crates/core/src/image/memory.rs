//! Sparse 32-bit memory.

use std::ops::Range;
use std::slice::Chunks;

use super::blank::{blank_value, is_all};
use super::meta::Meta;
use super::ranges::joined;
use crate::address::{ADDRESS_END, Address, Addresses};

/// Every address.
pub const EVERYWHERE: Addresses = 0..ADDRESS_END;

/// What a run of bytes costs an image, however short it is.
pub const BYTES_PER_RUN: u64 = size_of::<Run>() as u64;

/// What a changed copy gets room for in advance. The changed range may be vast, yet stay empty.
const SMALL_GROWTH: u64 = 1 << 20;

/// Bytes at consecutive addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment<'a> {
    pub address: Address,
    pub bytes: &'a [u8],
}

impl<'a> Segment<'a> {
    /// Its bytes, a few at a time. A browser optimises a function only between calls, so one call
    /// for many megabytes runs several times as slowly.
    pub fn pieces(&self) -> Chunks<'a, u8> {
        self.bytes.chunks(32 << 10)
    }

    pub fn range(&self) -> Addresses {
        self.address.get()..self.address.get() + self.bytes.len() as u64
    }
}

/// A segment's address and the place of its first byte; it ends where the next begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub address: Address,
    pub at: u32,
}

/// Memory as sorted runs of bytes that neither touch nor overlap. All runs share one buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    pub(super) bytes: Vec<u8>,
    pub(super) runs: Vec<Run>,
    pub meta: Meta,
}

impl Image {
    /// An image without data that has this one's start address, header and symbols.
    pub fn emptied(&self) -> Self {
        Self { meta: self.meta.clone(), ..Self::default() }
    }

    /// How many bytes it holds.
    pub fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    pub fn segment_count(&self) -> usize {
        self.runs.len()
    }

    #[inline]
    pub fn segment(&self, index: usize) -> Option<Segment<'_>> {
        let run = self.runs.get(index)?;
        let end = self.runs.get(index + 1).map_or(self.bytes.len(), |next| next.at as usize);
        Some(Segment { address: run.address, bytes: &self.bytes[run.at as usize..end] })
    }

    pub fn segments(&self) -> Segments<'_> {
        self.within(&EVERYWHERE)
    }

    /// The parts of the segments that lie in `range`.
    pub fn within(&self, range: &Addresses) -> Segments<'_> {
        Segments { image: self, next: self.index_at(range.start), range: range.clone() }
    }

    /// The index of the last segment that starts at or before `address`, or zero.
    pub(super) fn index_at(&self, address: u64) -> usize {
        self.runs.partition_point(|run| run.address.get() <= address).saturating_sub(1)
    }

    /// From the first address with data to one past the last; `0..0` without data.
    pub fn extent(&self) -> Addresses {
        let first = self.runs.first().map_or(0, |run| run.address.get());
        first..self.end()
    }

    #[inline]
    pub(super) fn end(&self) -> u64 {
        self.runs.last().map_or(0, |run| run.address.get() + (self.size() - u64::from(run.at)))
    }

    /// How many addresses in `range` hold data.
    pub fn size_within(&self, range: &Addresses) -> u64 {
        let before = |address: u64| {
            let index = self.index_at(address);
            self.segment(index).map_or(0, |segment| {
                let inside = address.saturating_sub(segment.address.get()).min(segment.bytes.len() as u64);
                u64::from(self.runs[index].at) + inside
            })
        };
        before(range.end) - before(range.start)
    }

    pub fn byte(&self, address: u64) -> Option<u8> {
        Some(self.within(&(address..address + 1)).next()?.bytes[0])
    }

    /// The bytes of `range`, unless it has a gap.
    pub fn bytes(&self, range: &Addresses) -> Option<&[u8]> {
        self.within(range).next().filter(|segment| segment.range() == *range).map(|segment| segment.bytes)
    }

    /// The bytes from `address` to the next gap.
    pub fn bytes_from(&self, address: u64) -> &[u8] {
        let next = self.within(&(address..ADDRESS_END)).next();
        next.filter(|segment| segment.address.get() == address).map_or(&[], |segment| segment.bytes)
    }

    /// FF or 00, if `range` has data and all of it is that.
    pub fn blank_value(&self, range: &Addresses) -> Option<u8> {
        let mut segments = self.within(range);
        let value = blank_value(segments.next()?.bytes)?;
        segments.all(|segment| is_all(segment.bytes, value)).then_some(value)
    }

    /// The data in `range`, without its gaps.
    pub fn data_mut(&mut self, range: &Addresses) -> &mut [u8] {
        let [start, end] = [range.start, range.end].map(|bound| self.size_within(&(0..bound)) as usize);
        &mut self.bytes[start..end]
    }

    /// A copy with only what lies in `ranges`, which must be in order and apart.
    pub fn keeping(&self, ranges: &[Addresses]) -> Self {
        let mut kept = self.emptied();
        ranges.iter().for_each(|range| kept.append_from(self, range));
        kept
    }

    /// The first range of addresses in `range` that holds no data.
    pub fn first_gap(&self, range: &Addresses) -> Option<Addresses> {
        let mut next = range.start;
        for segment in self.within(range) {
            if segment.address.get() > next {
                return Some(next..segment.address.get());
            }
            next = segment.range().end;
        }
        (next < range.end).then_some(next..range.end)
    }

    /// Adds bytes at or after the end of the image. They must end within the address space.
    #[inline]
    pub fn append(&mut self, address: u64, bytes: &[u8]) {
        self.open_run(address, bytes.len());
        match bytes {
            // Interleaved images come a byte at a time, for which a copy call is slow.
            [byte] => self.bytes.push(*byte),
            _ => self.bytes.extend_from_slice(bytes),
        }
    }

    /// Appends what `other` has in `range`.
    pub fn append_from(&mut self, other: &Self, range: &Addresses) {
        for segment in other.within(range) {
            self.append(segment.address.get(), segment.bytes);
        }
    }

    /// A copy in which `range` holds only what `append_middle` appends.
    pub fn replacing(&self, range: &Addresses, append_middle: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.emptied();
        // Growing by doubling would take twice the memory for a few more bytes.
        let most = self.size() - self.size_within(range) + (range.end - range.start);
        copy.bytes.reserve_exact(most.min(self.size() + SMALL_GROWTH) as usize);
        copy.append_from(self, &(0..range.start));
        append_middle(&mut copy);
        copy.append_from(self, &(range.end..ADDRESS_END));
        copy
    }

    /// Like [`Self::append`], for one value over a whole range.
    pub fn append_fill(&mut self, range: Addresses, value: u8) {
        let length = range.end.saturating_sub(range.start) as usize;
        self.open_run(range.start, length);
        // Optimised for size, `resize` would fill a byte at a time.
        let block = [value; 256];
        self.bytes.reserve(length);
        for done in (0..length).step_by(block.len()) {
            self.bytes.extend_from_slice(&block[..block.len().min(length - done)]);
        }
    }

    #[inline]
    fn open_run(&mut self, address: u64, length: usize) {
        if length > 0 && (self.runs.is_empty() || self.end() != address) {
            debug_assert!(self.end() <= address && address + length as u64 <= ADDRESS_END);
            let address = Address::new(address).expect("data is only appended within the address space");
            self.runs.push(Run { address, at: self.bytes.len() as u32 });
        }
    }

    /// Passes on each byte of `range` in order, with `fill` in the gaps.
    pub fn dense(&self, range: &Addresses, fill: u8, take: &mut dyn FnMut(&[u8])) {
        let padding = [fill; 4096];
        let pad = |gap: Addresses, take: &mut dyn FnMut(&[u8])| {
            for start in gap.clone().step_by(padding.len()) {
                take(&padding[..(gap.end - start).min(padding.len() as u64) as usize]);
            }
        };
        let mut next = range.start;
        for segment in self.within(range) {
            pad(next..segment.address.get(), take);
            segment.pieces().for_each(&mut *take);
            next = segment.range().end;
        }
        pad(next..range.end, take);
    }

    /// The ranges that cover the data with whole blocks of `block` bytes.
    pub fn blocks(&self, block: u64) -> Vec<Addresses> {
        let whole = |range: Addresses| range.start / block * block..range.end.next_multiple_of(block);
        joined(self.segments().map(|segment| whole(segment.range())))
    }
}

/// The segments of an image that lie in a range, cut to fit it.
pub struct Segments<'a> {
    image: &'a Image,
    next: usize,
    range: Addresses,
}

impl<'a> Iterator for Segments<'a> {
    type Item = Segment<'a>;

    #[inline]
    fn next(&mut self) -> Option<Segment<'a>> {
        loop {
            let whole = self.image.segment(self.next).filter(|whole| whole.address.get() < self.range.end)?;
            self.next += 1;
            let Range { start: first, end: after } = whole.range();
            let (start, end) = (first.max(self.range.start), after.min(self.range.end));
            if start < end {
                let bytes = &whole.bytes[(start - first) as usize..(end - first) as usize];
                return Some(Segment { address: Address::new(start)?, bytes });
            }
        }
    }
}
