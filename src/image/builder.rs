//! Makes an image from records that come in any order and may overlap.

use super::memory::{Image, Run};
use super::order;
use super::origins::{Origin, Origins, Piece};
use crate::base::address::Address;
use crate::base::limits::LISTED_DIAGNOSTICS;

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
}

impl Builder {
    /// Makes room for this many more bytes.
    #[inline(never)]
    pub fn reserve(&mut self, bytes: usize) {
        if self.bytes.len() - self.used < bytes {
            let mut larger = vec![0; (self.used + bytes).max(self.used + self.used / 2)];
            larger[..self.used].copy_from_slice(&self.bytes[..self.used]);
            self.bytes = larger;
        }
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
            self.reserve(data.len());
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

impl Built {
    fn sort(&mut self, bytes: &[u8], last_wins: bool) {
        let order = order::ascending(self.origins.pieces.iter().map(|piece| piece.address.into()));
        self.image.bytes.reserve_exact(bytes.len());
        // Looking a batch up and touching it before copying it lets the cache misses of a shuffled file overlap.
        let mut batch = Vec::new();
        for indices in order.chunks(256) {
            batch.clear();
            batch.extend(indices.iter().map(|&index| {
                (self.origins.pieces[index as usize].address, &bytes[self.origins.bytes_of(index as usize)])
            }));
            std::hint::black_box(batch.iter().fold(0, |all, (_, data)| all | data[0] | data[data.len() - 1]));
            for &(address, data) in &batch {
                let covered = self.image.end().saturating_sub(address.get());
                self.overlaps |= covered > 0;
                if covered < data.len() as u64 {
                    self.image.append(address.get() + covered, &data[covered as usize..]);
                }
            }
        }
        drop(order);
        if self.overlaps {
            self.replay(bytes, last_wins);
            self.name_earlier_records();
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
        open.sort_by_key(|&i| conflicts[i].address);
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
