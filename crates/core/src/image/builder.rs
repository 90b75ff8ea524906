//! Makes an image from records that come in any order and may overlap.

use super::memory::{Image, Run};
use super::order::{self, Extent};
use super::origins::{Origin, Origins, Piece};
use crate::address::Address;
use crate::limits::LISTED_DIAGNOSTICS;
use crate::sort::sort_by_number;

/// A record that gives an address another value than an earlier record did.
pub struct Conflict {
    pub address: u64,
    pub earlier: Origin,
    pub later: Origin,
    /// The earlier and the later value.
    pub values: [u8; 2],
    /// How many bytes of the later record disagree.
    pub differing: usize,
}

/// What [`Builder::finish`] makes.
#[derive(Default)]
pub struct Built {
    pub image: Image,
    pub origins: Origins,
    /// Whether any address was given twice.
    pub overlaps: bool,
    /// The first conflicts, in file order.
    pub conflicts: Vec<Conflict>,
    pub unlisted_conflicts: u64,
}

/// Collects records in file order.
#[derive(Default)]
pub struct Builder {
    /// The data so far, then zeros to write more over.
    bytes: Vec<u8>,
    used: usize,
    pieces: Vec<Piece>,
    unordered: bool,
    /// One past the last record's addresses.
    end: u64,
    /// The last record's origin and length.
    origin: usize,
    length: usize,
    /// The length of the text that origins lie in, if it is the file's own.
    pub text_length: usize,
}

impl Builder {
    /// Makes room for this many more bytes.
    #[inline(never)]
    pub fn reserve(&mut self, bytes: usize) {
        if self.bytes.len() - self.used < bytes {
            self.resize(self.used + bytes.max(self.used / 2));
        }
    }

    /// Makes room for a record, and for as much more as the rest of the text promises. Room that is
    /// too large has to be cleared for nothing, and room that is too small has to be copied.
    #[inline(never)]
    fn grow(&mut self, bytes: usize) {
        /// So much data tells how dense the text is.
        const TELLING: usize = 32 << 10;
        let rest = self.text_length.saturating_sub(self.origin) as u64;
        if self.used < TELLING || rest == 0 {
            return self.reserve(bytes);
        }
        let promised = (rest * self.used as u64 / self.origin.max(self.used) as u64) as usize;
        self.resize(self.used + bytes + (promised + promised / 32).max(self.used / 8));
    }

    fn resize(&mut self, size: usize) {
        let mut larger = vec![0; size];
        larger[..self.used].copy_from_slice(&self.bytes[..self.used]);
        self.bytes = larger;
    }

    pub fn size(&self) -> u64 {
        self.used as u64
    }

    /// Adds a record whose data begins at offset `origin` of the text.
    /// It must end within the address space.
    #[inline(always)]
    pub fn push(&mut self, address: Address, data: &[u8], origin: usize) {
        if data.is_empty() {
            return;
        }
        let stride = origin.wrapping_sub(self.origin);
        let follows = address.get() == self.end && data.len() <= self.length;
        match self.pieces.last_mut() {
            Some(last)
                if follows
                    && usize::from(last.record) == self.length
                    && (1..=0xFFFF).contains(&stride)
                    && (usize::from(last.stride) == stride || last.stride == 0) =>
            {
                last.stride = stride as u16;
            }
            _ => self.open_piece(address, data.len(), origin),
        }
        (self.end, self.origin, self.length) = (address.get() + data.len() as u64, origin, data.len());
        if self.bytes.len() - self.used < data.len() {
            self.grow(data.len());
        }
        copy(data, &mut self.bytes[self.used..self.used + data.len()]);
        self.used += data.len();
    }

    /// The place for more records like the last, if it is one of several with this `length` and `stride`.
    #[inline(always)]
    pub fn room_for_more(&mut self, length: usize, stride: usize) -> Option<&mut [u8]> {
        let last = self.pieces.last()?;
        let is_even =
            usize::from(last.stride) == stride && usize::from(last.record) == length && self.length == length;
        is_even.then(|| &mut self.bytes[self.used..])
    }

    /// Takes `count` records that were written into [`Self::room_for_more`].
    #[inline(always)]
    pub fn took_more(&mut self, count: usize) {
        self.used += count * self.length;
        self.end += (count * self.length) as u64;
        self.origin += count * self.pieces.last().map_or(0, |last| usize::from(last.stride));
    }

    fn open_piece(&mut self, address: Address, length: usize, origin: usize) {
        self.unordered |= address.get() < self.end;
        let (at, record) = (self.used as u32, u16::try_from(length).unwrap_or(0));
        self.pieces.push(Piece { address, at, origin: origin as u32, record, stride: 0 });
    }

    /// Lays the records out. Where they disagree, the first value stays unless `last_wins`.
    pub fn finish(mut self, last_wins: bool) -> Built {
        self.pieces.shrink_to_fit();
        self.bytes.truncate(self.used);
        self.bytes.shrink_to_fit();
        let origins = Origins { pieces: self.pieces, size: self.bytes.len() as u32 };
        let mut built = Built { origins, ..Built::default() };
        if self.unordered {
            built.sort(&self.bytes, last_wins);
        } else {
            let mut end = None;
            for (index, piece) in built.origins.pieces.iter().enumerate() {
                if end != Some(piece.address.get()) {
                    built.image.runs.push(Run { address: piece.address, at: piece.at });
                }
                end = Some(built.origins.addresses_of(index).end);
            }
            built.image.bytes = self.bytes;
        }
        built
    }
}

/// Copies between slices of one length. In WebAssembly, a copy of unknown size is a slow call.
#[inline(always)]
pub fn copy(from: &[u8], to: &mut [u8]) {
    // The usual record is spared the table of jumps.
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

/// Copies the first and the last `N` bytes, which may overlap.
#[inline(always)]
fn copy_ends<const N: usize>(from: &[u8], to: &mut [u8]) {
    if let (Some(from), Some(to)) = (from.first_chunk::<N>(), to.first_chunk_mut()) {
        *to = *from;
    }
    if let (Some(from), Some(to)) = (from.last_chunk::<N>(), to.last_chunk_mut()) {
        *to = *from;
    }
}

/// So many records' data stays in the processor's first cache.
const BATCH: usize = 256;

/// How far an image has been laid out: in its buffer, and in addresses.
#[derive(Default)]
struct Laid {
    size: usize,
    end: u64,
}

impl Built {
    fn sort(&mut self, bytes: &[u8], last_wins: bool) {
        let extents = self.origins.pieces.iter().enumerate().map(|(index, piece)| {
            let length = self.origins.bytes_of(index).len() as u32;
            Extent { address: piece.address, at: piece.at, length }
        });
        let order = order::ascending(extents.collect());
        self.image.bytes = vec![0; bytes.len()];
        let mut laid = Laid::default();
        order.chunks(BATCH).for_each(|batch| self.lay_out(batch, bytes, &mut laid));
        self.image.bytes.truncate(laid.size);
        drop(order);
        if self.overlaps {
            self.replay(bytes, last_wins);
            self.name_earlier_records();
        }
    }

    /// Appends what is new in each of a `batch` to the image.
    #[inline(never)]
    fn lay_out(&mut self, batch: &[Extent], bytes: &[u8], laid: &mut Laid) {
        let data_of = |extent: &Extent| &bytes[extent.at as usize..][..extent.length as usize];
        // Touching them all before copying any lets the cache misses of a shuffled file overlap.
        std::hint::black_box(
            batch.iter().map(data_of).fold(0, |all, data| all | data[0] | data[data.len() - 1]),
        );
        for extent in batch {
            let (address, data) = (extent.address, data_of(extent));
            if laid.size == 0 || address.get() > laid.end {
                self.image.runs.push(Run { address, at: laid.size as u32 });
                laid.end = address.get();
            }
            let covered = (laid.end - address.get()).min(data.len() as u64);
            self.overlaps |= covered > 0;
            let new = &data[covered as usize..];
            copy(new, &mut self.image.bytes[laid.size..][..new.len()]);
            (laid.size, laid.end) = (laid.size + new.len(), laid.end + new.len() as u64);
        }
    }

    /// Writes the records into the laid-out image in file order, noting where they disagree.
    fn replay(&mut self, bytes: &[u8], last_wins: bool) {
        let mut written = vec![0u8; self.image.bytes.len().div_ceil(8)];
        // Under "last wins" a record is still compared with the first value, which the message names.
        let mut latest = last_wins.then(|| self.image.bytes.clone());
        for index in 0..self.origins.pieces.len() {
            let mut address = self.origins.addresses_of(index).start;
            let run = self.image.runs[self.image.index_at(address)];
            let mut at = run.at as usize + (address - run.address.get()) as usize;
            let data = &bytes[self.origins.bytes_of(index)];
            if let Some(latest) = &mut latest {
                latest[at..at + data.len()].copy_from_slice(data);
            }
            for record in data.chunks(self.origins.record_length(index)) {
                let (mut first, mut differing) = (None, 0);
                for &value in record {
                    let held = &mut self.image.bytes[at];
                    if written[at / 8] & 1 << (at % 8) == 0 {
                        written[at / 8] |= 1 << (at % 8);
                        *held = value;
                    } else if *held != value {
                        first.get_or_insert((address, [*held, value]));
                        differing += 1;
                    }
                    (at, address) = (at + 1, address + 1);
                }
                match first {
                    Some((address, values)) if self.conflicts.len() < LISTED_DIAGNOSTICS => {
                        let later = self.origins.origin_in(index, address);
                        self.conflicts.push(Conflict { address, earlier: later, later, values, differing });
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

    /// Finds the first record that gave each conflict's address, in one pass over the records.
    fn name_earlier_records(&mut self) {
        let conflicts = &mut self.conflicts;
        let mut open: Vec<usize> = (0..conflicts.len()).collect();
        sort_by_number(&mut open, |&i| conflicts[i].address);
        for index in 0..self.origins.pieces.len() {
            let range = self.origins.addresses_of(index);
            let bound = |address: u64| open.partition_point(|&i| conflicts[i].address < address);
            for i in open.drain(bound(range.start)..bound(range.end)) {
                let conflict = &mut conflicts[i];
                conflict.earlier = self.origins.origin_in(index, conflict.address);
            }
        }
    }
}
