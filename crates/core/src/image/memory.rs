//! Sparse 32-bit memory.

use std::ops::Range;
use std::slice::Chunks;

use super::blank::{blank_value, is_all};
use super::meta::ImageMetadata;
use super::ranges::coalesce_sorted;
use crate::address::{ADDRESS_END, Address, AddressRange};

/// The whole 32-bit address space.
pub const ALL_ADDRESSES: AddressRange = 0..ADDRESS_END;

/// The memory overhead of each run in an image, whatever the length of the run.
pub const BYTES_PER_RUN: u64 = size_of::<Run>() as u64;

/// The maximum growth that is reserved in advance for a modified copy. The modified range may be huge but stay empty.
const MAX_RESERVED_GROWTH: u64 = 1 << 20;

/// Bytes at consecutive addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment<'a> {
    pub address: Address,
    pub bytes: &'a [u8],
}

impl<'a> Segment<'a> {
    /// Returns the bytes in chunks of 32 KiB. A browser optimises a WebAssembly function only between calls, so a
    /// single call that processes many megabytes is several times slower.
    pub fn chunks(&self) -> Chunks<'a, u8> {
        self.bytes.chunks(32 << 10)
    }

    pub fn range(&self) -> AddressRange {
        self.address.get()..self.address.get() + self.bytes.len() as u64
    }
}

/// A segment's address and the offset of its data in the image's buffer. The data ends where the next run's begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub address: Address,
    pub offset: u32,
}

/// Memory as sorted runs of bytes that neither touch nor overlap. All runs share one buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    pub(super) bytes: Vec<u8>,
    pub(super) runs: Vec<Run>,
    pub meta: ImageMetadata,
}

impl Image {
    /// Returns an image that has this image's metadata, such as the start address, header and symbols, but no data.
    pub fn without_data(&self) -> Self {
        Self { meta: self.meta.clone(), ..Self::default() }
    }

    /// Returns the number of data bytes.
    pub fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    pub fn segment_count(&self) -> usize {
        self.runs.len()
    }

    #[inline]
    pub fn segment(&self, index: usize) -> Option<Segment<'_>> {
        let run = self.runs.get(index)?;
        let end = self.runs.get(index + 1).map_or(self.bytes.len(), |next| next.offset as usize);
        Some(Segment { address: run.address, bytes: &self.bytes[run.offset as usize..end] })
    }

    pub fn segments(&self) -> Segments<'_> {
        self.within(&ALL_ADDRESSES)
    }

    /// Returns the parts of the segments that are in `range`.
    pub fn within(&self, range: &AddressRange) -> Segments<'_> {
        Segments { image: self, next: self.index_at(range.start), range: range.clone() }
    }

    /// Returns the index of the last segment that starts at or before `address`, or zero if there is none.
    pub(super) fn index_at(&self, address: u64) -> usize {
        self.runs.partition_point(|run| run.address.get() <= address).saturating_sub(1)
    }

    /// Returns the range from the first data byte to just after the last. Returns `0..0` for an empty image.
    pub fn extent(&self) -> AddressRange {
        let first = self.runs.first().map_or(0, |run| run.address.get());
        first..self.end()
    }

    #[inline]
    pub(super) fn end(&self) -> u64 {
        self.runs.last().map_or(0, |run| run.address.get() + (self.size() - u64::from(run.offset)))
    }

    /// Returns the number of data bytes in `range`.
    pub fn size_within(&self, range: &AddressRange) -> u64 {
        let before = |address: u64| {
            let index = self.index_at(address);
            self.segment(index).map_or(0, |segment| {
                let inside = address.saturating_sub(segment.address.get()).min(segment.bytes.len() as u64);
                u64::from(self.runs[index].offset) + inside
            })
        };
        before(range.end) - before(range.start)
    }

    pub fn byte(&self, address: u64) -> Option<u8> {
        Some(self.within(&(address..address + 1)).next()?.bytes[0])
    }

    /// Returns the bytes of `range`, or `None` if the range has a gap.
    pub fn bytes(&self, range: &AddressRange) -> Option<&[u8]> {
        self.within(range).next().filter(|segment| segment.range() == *range).map(|segment| segment.bytes)
    }

    /// Returns the bytes from `address` up to the next gap.
    pub fn bytes_from(&self, address: u64) -> &[u8] {
        let next = self.within(&(address..ADDRESS_END)).next();
        next.filter(|segment| segment.address.get() == address).map_or(&[], |segment| segment.bytes)
    }

    /// Returns 0xFF or 0x00 if `range` has data and every data byte has that value.
    pub fn blank_value(&self, range: &AddressRange) -> Option<u8> {
        let mut segments = self.within(range);
        let value = blank_value(segments.next()?.bytes)?;
        segments.all(|segment| is_all(segment.bytes, value)).then_some(value)
    }

    /// Returns the data bytes in `range` as one slice, without the gaps.
    pub fn data_mut(&mut self, range: &AddressRange) -> &mut [u8] {
        let [start, end] = [range.start, range.end].map(|bound| self.size_within(&(0..bound)) as usize);
        &mut self.bytes[start..end]
    }

    /// Returns a copy that has only the data in `ranges`. `ranges` must be sorted and must not overlap.
    pub fn cropped_to(&self, ranges: &[AddressRange]) -> Self {
        let mut kept = self.without_data();
        ranges.iter().for_each(|range| kept.append_from(self, range));
        kept
    }

    /// Returns the first part of `range` that has no data.
    pub fn first_gap(&self, range: &AddressRange) -> Option<AddressRange> {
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
        self.start_run_if_needed(address, bytes.len());
        match bytes {
            // Interleaved images come a byte at a time, for which a copy call is slow.
            [byte] => self.bytes.push(*byte),
            _ => self.bytes.extend_from_slice(bytes),
        }
    }

    /// Appends the data that `other` has in `range`.
    pub fn append_from(&mut self, other: &Self, range: &AddressRange) {
        for segment in other.within(range) {
            self.append(segment.address.get(), segment.bytes);
        }
    }

    /// Returns a copy in which the data in `range` is replaced by the data that `append_middle` appends.
    pub fn with_range_replaced(&self, range: &AddressRange, append_middle: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.without_data();
        // Reserve the exact size, because `Vec` would double its memory to add a few bytes.
        let max_size = self.size() - self.size_within(range) + (range.end - range.start);
        copy.bytes.reserve_exact(max_size.min(self.size() + MAX_RESERVED_GROWTH) as usize);
        copy.append_from(self, &(0..range.start));
        append_middle(&mut copy);
        copy.append_from(self, &(range.end..ADDRESS_END));
        copy
    }

    /// Like [`Self::append`], but fills a whole range with one value.
    pub fn append_fill(&mut self, range: AddressRange, value: u8) {
        let length = range.end.saturating_sub(range.start) as usize;
        self.start_run_if_needed(range.start, length);
        // When optimised for size, `resize` fills one byte at a time, so copy whole blocks instead.
        let block = [value; 256];
        self.bytes.reserve(length);
        for done in (0..length).step_by(block.len()) {
            self.bytes.extend_from_slice(&block[..block.len().min(length - done)]);
        }
    }

    #[inline]
    fn start_run_if_needed(&mut self, address: u64, length: usize) {
        if length > 0 && (self.runs.is_empty() || self.end() != address) {
            debug_assert!(self.end() <= address && address + length as u64 <= ADDRESS_END);
            let address = Address::new(address).expect("data is only appended within the address space");
            self.runs.push(Run { address, offset: self.bytes.len() as u32 });
        }
    }

    /// Calls `take` with all bytes of `range`, in chunks and in address order. Gaps are filled with `fill`.
    pub fn for_each_filled_chunk(&self, range: &AddressRange, fill: u8, take: &mut dyn FnMut(&[u8])) {
        let padding = [fill; 4096];
        let pad = |gap: AddressRange, take: &mut dyn FnMut(&[u8])| {
            for start in gap.clone().step_by(padding.len()) {
                take(&padding[..(gap.end - start).min(padding.len() as u64) as usize]);
            }
        };
        let mut next = range.start;
        for segment in self.within(range) {
            pad(next..segment.address.get(), take);
            segment.chunks().for_each(&mut *take);
            next = segment.range().end;
        }
        pad(next..range.end, take);
    }

    /// Returns the ranges of whole, aligned blocks of `block` bytes that cover the data.
    pub fn blocks(&self, block: u64) -> Vec<AddressRange> {
        let whole = |range: AddressRange| range.start / block * block..range.end.next_multiple_of(block);
        coalesce_sorted(self.segments().map(|segment| whole(segment.range())))
    }
}

/// An iterator over the segments of an image, clipped to a range.
pub struct Segments<'a> {
    image: &'a Image,
    next: usize,
    range: AddressRange,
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
