//! Builds an image from records that may come in any order and may overlap.

use super::memory::{Image, Run};
use super::order::{self, SortEntry};
use super::origins::{ByteOrigin, OriginMap, RecordGroup};
use crate::address::Address;
use crate::limits::MAX_LISTED_DIAGNOSTICS;
use crate::sort::sort_by_number;

/// A record that sets an address to a different value than an earlier record did.
pub struct RecordConflict {
    pub address: u64,
    pub earlier: ByteOrigin,
    pub later: ByteOrigin,
    /// The earlier and the later value.
    pub values: [u8; 2],
    /// The number of conflicting bytes in the later record.
    pub differing_bytes: usize,
}

/// The result of [`ImageBuilder::finish`].
#[derive(Default)]
pub struct BuiltImage {
    pub image: Image,
    pub origins: OriginMap,
    /// Whether any address was set more than once.
    pub overlaps: bool,
    /// The first conflicts, in file order.
    pub conflicts: Vec<RecordConflict>,
    pub unlisted_conflicts: u64,
}

/// Collects records in file order and builds an [`Image`] from them.
#[derive(Default)]
pub struct ImageBuilder {
    /// The first `used` bytes are data. The rest is zero-filled space for more data.
    bytes: Vec<u8>,
    used: usize,
    groups: Vec<RecordGroup>,
    unordered: bool,
    /// The address after the last byte of the last record.
    end: u64,
    /// The text offset of the last record's data. `length` is the size of that data.
    origin: usize,
    length: usize,
    /// The length of the file's text, used to estimate the size of the buffer. Zero if the records' offsets do not
    /// refer to that text.
    pub text_length: usize,
}

impl ImageBuilder {
    /// Reserves space for `bytes` more bytes.
    #[inline(never)]
    pub fn reserve(&mut self, bytes: usize) {
        if self.bytes.len() - self.used < bytes {
            self.resize(self.used + bytes.max(self.used / 2));
        }
    }

    /// Grows the buffer for one record plus the data that the rest of the text is estimated to contain. A good estimate
    /// matters: a buffer that is too large is zeroed needlessly, and one that is too small has to be copied.
    #[inline(never)]
    fn grow(&mut self, bytes: usize) {
        /// The amount of data needed for a reliable estimate of the ratio of data to text.
        const MIN_SAMPLE_SIZE: usize = 32 << 10;
        let rest = self.text_length.saturating_sub(self.origin) as u64;
        if self.used < MIN_SAMPLE_SIZE || rest == 0 {
            return self.reserve(bytes);
        }
        let estimate = (rest * self.used as u64 / self.origin.max(self.used) as u64) as usize;
        self.resize(self.used + bytes + (estimate + estimate / 32).max(self.used / 8));
    }

    fn resize(&mut self, size: usize) {
        let mut larger = vec![0; size];
        larger[..self.used].copy_from_slice(&self.bytes[..self.used]);
        self.bytes = larger;
    }

    pub fn size(&self) -> u64 {
        self.used as u64
    }

    /// Adds a record whose data begins at offset `origin` of the text. The record must end within the address space.
    #[inline(always)]
    pub fn push(&mut self, address: Address, data: &[u8], origin: usize) {
        if data.is_empty() {
            return;
        }
        let stride = origin.wrapping_sub(self.origin);
        let follows = address.get() == self.end && data.len() <= self.length;
        match self.groups.last_mut() {
            Some(last)
                if follows
                    && usize::from(last.record_length) == self.length
                    && (1..=0xFFFF).contains(&stride)
                    && (usize::from(last.stride) == stride || last.stride == 0) =>
            {
                last.stride = stride as u16;
            }
            _ => self.start_group(address, data.len(), origin),
        }
        (self.end, self.origin, self.length) = (address.get() + data.len() as u64, origin, data.len());
        if self.bytes.len() - self.used < data.len() {
            self.grow(data.len());
        }
        fast_copy(data, &mut self.bytes[self.used..self.used + data.len()]);
        self.used += data.len();
    }

    /// Returns the unused part of the buffer, so that a fast path can decode more records directly into it. Returns
    /// `None` unless the last record is in a group of several records with this `length` and `stride`.
    #[inline(always)]
    pub fn space_for_records(&mut self, length: usize, stride: usize) -> Option<&mut [u8]> {
        let last = self.groups.last()?;
        let continues_group = usize::from(last.stride) == stride
            && usize::from(last.record_length) == length
            && self.length == length;
        continues_group.then(|| &mut self.bytes[self.used..])
    }

    /// Adds `count` records that were written into the buffer returned by [`Self::space_for_records`].
    #[inline(always)]
    pub fn commit_records(&mut self, count: usize) {
        self.used += count * self.length;
        self.end += (count * self.length) as u64;
        self.origin += count * self.groups.last().map_or(0, |last| usize::from(last.stride));
    }

    fn start_group(&mut self, address: Address, length: usize, origin: usize) {
        self.unordered |= address.get() < self.end;
        let (at, record) = (self.used as u32, u16::try_from(length).unwrap_or(0));
        self.groups.push(RecordGroup {
            address,
            offset: at,
            text_offset: origin as u32,
            record_length: record,
            stride: 0,
        });
    }

    /// Builds the image. Where records conflict, keeps the first value, or the last value if `last_wins` is true.
    pub fn finish(mut self, last_wins: bool) -> BuiltImage {
        self.groups.shrink_to_fit();
        self.bytes.truncate(self.used);
        self.bytes.shrink_to_fit();
        let origins = OriginMap { groups: self.groups, size: self.bytes.len() as u32 };
        let mut built = BuiltImage { origins, ..BuiltImage::default() };
        if self.unordered {
            built.sort(&self.bytes, last_wins);
        } else {
            let mut end = None;
            for (index, group) in built.origins.groups.iter().enumerate() {
                if end != Some(group.address.get()) {
                    built.image.runs.push(Run { address: group.address, offset: group.offset });
                }
                end = Some(built.origins.addresses_of(index).end);
            }
            built.image.bytes = self.bytes;
        }
        built
    }
}

/// Copies between slices of equal length. Short slices use fixed-size copies, because in WebAssembly a copy of unknown
/// size is a slow call.
#[inline(always)]
pub fn fast_copy(from: &[u8], to: &mut [u8]) {
    // The most common record length is tested first, which avoids the jump table of the `match`.
    if from.len() == 16 {
        return copy_ends::<16>(from, &mut to[..16]);
    }
    match from.len() {
        16..=32 => copy_ends::<16>(from, to),
        8..16 => copy_ends::<8>(from, to),
        4..8 => copy_ends::<4>(from, to),
        2..4 => copy_ends::<2>(from, to),
        1 => to[0] = from[0],
        _ => to.copy_from_slice(from),
    }
}

/// Copies the first `N` and the last `N` bytes. The two parts may overlap, so two fixed-size copies cover every length
/// from `N` to `2 * N`.
#[inline(always)]
fn copy_ends<const N: usize>(from: &[u8], to: &mut [u8]) {
    if let (Some(from), Some(to)) = (from.first_chunk::<N>(), to.first_chunk_mut()) {
        *to = *from;
    }
    if let (Some(from), Some(to)) = (from.last_chunk::<N>(), to.last_chunk_mut()) {
        *to = *from;
    }
}

/// The data of this many records fits in the processor's L1 cache.
const BATCH_SIZE: usize = 256;

/// The part of the image that has been built so far: its size in bytes and its end address.
#[derive(Default)]
struct LayoutProgress {
    size: usize,
    end: u64,
}

impl BuiltImage {
    fn sort(&mut self, bytes: &[u8], last_wins: bool) {
        let extents = self.origins.groups.iter().enumerate().map(|(index, group)| {
            let length = self.origins.bytes_of(index).len() as u32;
            SortEntry { address: group.address, offset: group.offset, length }
        });
        let order = order::sort_by_address(extents.collect());
        self.image.bytes = vec![0; bytes.len()];
        let mut progress = LayoutProgress::default();
        order.chunks(BATCH_SIZE).for_each(|batch| self.lay_out(batch, bytes, &mut progress));
        self.image.bytes.truncate(progress.size);
        drop(order);
        if self.overlaps {
            self.replay(bytes, last_wins);
            self.find_earlier_records();
        }
    }

    /// Appends the data of `batch` to the image, skipping addresses that the image already has.
    #[inline(never)]
    fn lay_out(&mut self, batch: &[SortEntry], bytes: &[u8], progress: &mut LayoutProgress) {
        let data_of = |extent: &SortEntry| &bytes[extent.offset as usize..][..extent.length as usize];
        // Read the first and last byte of every entry before copying any. In a shuffled file these reads miss the
        // cache, and the processor can then wait for many of them in parallel. `black_box` stops the compiler from
        // removing the reads.
        std::hint::black_box(
            batch.iter().map(data_of).fold(0, |all, data| all | data[0] | data[data.len() - 1]),
        );
        for extent in batch {
            let (address, data) = (extent.address, data_of(extent));
            if progress.size == 0 || address.get() > progress.end {
                self.image.runs.push(Run { address, offset: progress.size as u32 });
                progress.end = address.get();
            }
            let covered = (progress.end - address.get()).min(data.len() as u64);
            self.overlaps |= covered > 0;
            let new = &data[covered as usize..];
            fast_copy(new, &mut self.image.bytes[progress.size..][..new.len()]);
            (progress.size, progress.end) = (progress.size + new.len(), progress.end + new.len() as u64);
        }
    }

    /// Writes the records into the image again, in file order, and collects their conflicts.
    fn replay(&mut self, bytes: &[u8], last_wins: bool) {
        // One bit for each byte of the image, set when a record first writes that byte.
        let mut written = vec![0u8; self.image.bytes.len().div_ceil(8)];
        // Even with `last_wins`, each record is compared with the first value, because the message reports that value.
        // So the last values go into a separate copy.
        let mut latest = last_wins.then(|| self.image.bytes.clone());
        for index in 0..self.origins.groups.len() {
            let mut address = self.origins.addresses_of(index).start;
            let run = self.image.runs[self.image.index_at(address)];
            let mut at = run.offset as usize + (address - run.address.get()) as usize;
            let data = &bytes[self.origins.bytes_of(index)];
            if let Some(latest) = &mut latest {
                latest[at..at + data.len()].copy_from_slice(data);
            }
            for record in data.chunks(self.origins.record_length(index)) {
                let (mut first, mut differing) = (None, 0);
                for &value in record {
                    let current = &mut self.image.bytes[at];
                    if written[at / 8] & 1 << (at % 8) == 0 {
                        written[at / 8] |= 1 << (at % 8);
                        *current = value;
                    } else if *current != value {
                        first.get_or_insert((address, [*current, value]));
                        differing += 1;
                    }
                    (at, address) = (at + 1, address + 1);
                }
                match first {
                    Some((address, values)) if self.conflicts.len() < MAX_LISTED_DIAGNOSTICS => {
                        let later = self.origins.origin_in(index, address);
                        self.conflicts.push(RecordConflict {
                            address,
                            earlier: later,
                            later,
                            values,
                            differing_bytes: differing,
                        });
                    }
                    Some(_) => self.unlisted_conflicts += 1,
                    None => {}
                }
            }
        }
        if let Some(latest) = latest {
            self.image.bytes = latest;
        }
    }

    /// Finds the first record that set each conflict's address, in one pass over the records.
    fn find_earlier_records(&mut self) {
        let conflicts = &mut self.conflicts;
        let mut unresolved: Vec<usize> = (0..conflicts.len()).collect();
        sort_by_number(&mut unresolved, |&i| conflicts[i].address);
        for index in 0..self.origins.groups.len() {
            let range = self.origins.addresses_of(index);
            let bound = |address: u64| unresolved.partition_point(|&i| conflicts[i].address < address);
            for i in unresolved.drain(bound(range.start)..bound(range.end)) {
                let conflict = &mut conflicts[i];
                conflict.earlier = self.origins.origin_in(index, conflict.address);
            }
        }
    }
}
