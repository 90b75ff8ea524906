//! Makes an image from records that come in any order and may overlap.

use std::ops::Range;

use super::memory::{Image, Run};
use crate::base::limits::LISTED_DIAGNOSTICS;
use crate::base::order;

/// Records of one length that follow each other evenly, both in memory and in the text.
/// An ordinary file needs only a few of these, however many records it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Piece {
    address: u32,
    /// The place of its first byte among all the bytes read; it ends where the next piece begins.
    at: u32,
    /// The offset in the text of its first record's data.
    origin: u32,
    /// Bytes per record; the last record may have fewer. Unused while `stride` is zero.
    record: u16,
    /// Characters from one record to the next, or zero for a single record.
    stride: u16,
}

/// Where in the text each byte came from.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Origins {
    pieces: Vec<Piece>,
    size: u32,
}

/// A byte of a record: the offset of the record's data in the text, and the byte's index in it.
pub type Origin = (usize, usize);

impl Origins {
    fn bytes_of(&self, index: usize) -> Range<usize> {
        self.pieces[index].at as usize..self.pieces.get(index + 1).map_or(self.size, |next| next.at) as usize
    }

    fn addresses_of(&self, index: usize) -> Range<u64> {
        let address = u64::from(self.pieces[index].address);
        address..address + self.bytes_of(index).len() as u64
    }

    /// Bytes per record in a piece.
    fn record_length(&self, index: usize) -> usize {
        match self.pieces[index] {
            Piece { stride: 0, .. } => self.bytes_of(index).len(),
            piece => piece.record.into(),
        }
    }

    fn origin_in(&self, index: usize, address: u64) -> Origin {
        let (piece, length) = (self.pieces[index], self.record_length(index));
        let offset = (address - u64::from(piece.address)) as usize;
        (piece.origin as usize + offset / length * usize::from(piece.stride), offset % length)
    }

    /// The first or last record that gives a value for `address`.
    pub fn origin(&self, address: u64, last: bool) -> Option<Origin> {
        let mut givers = (0..self.pieces.len()).filter(|&index| self.addresses_of(index).contains(&address));
        let index = if last { givers.next_back() } else { givers.next() }?;
        Some(self.origin_in(index, address))
    }

    /// The address of the first record whose data begins within `span` of the text.
    pub fn address(&self, span: &Range<usize>) -> Option<u32> {
        let after = self.pieces.partition_point(|piece| piece.origin as usize <= span.start);
        (after.saturating_sub(1)..self.pieces.len()).take(2).find_map(|index| {
            let (piece, stride) = (self.pieces[index], usize::from(self.pieces[index].stride));
            let record = span.start.saturating_sub(piece.origin as usize).div_ceil(stride.max(1));
            let offset = record.checked_mul(self.record_length(index))?;
            let origin = piece.origin as usize + record * stride;
            (offset < self.bytes_of(index).len() && span.contains(&origin))
                .then(|| piece.address + offset as u32)
        })
    }

    /// 2 or 4 if most records begin that fraction of their length after the one before.
    pub fn word_size(&self, least_records: usize) -> Option<u64> {
        [2, 4].into_iter().find(|&size| {
            let advances = |&index: &usize| {
                let (before, next) = (self.addresses_of(index - 1), self.addresses_of(index).start);
                next > before.start && (next - before.start) * size == before.end - before.start
            };
            let matching = (1..self.pieces.len()).filter(advances).count();
            matching >= least_records && matching * 2 >= self.pieces.len()
        })
    }
}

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
    pub fn push(&mut self, address: u64, data: &[u8], origin: usize) {
        if data.is_empty() {
            return;
        }
        let stride = origin.wrapping_sub(self.origin);
        let follows = address == self.end && data.len() <= self.length;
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
        (self.end, self.origin, self.length) = (address + data.len() as u64, origin, data.len());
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
    pub fn took_more(&mut self, count: usize) {
        self.used += count * self.length;
        self.end += (count * self.length) as u64;
        self.origin += count * self.pieces.last().map_or(0, |last| usize::from(last.stride));
    }

    fn open_piece(&mut self, address: u64, length: usize, origin: usize) {
        self.unordered |= address < self.end;
        let (at, record) = (self.used as u32, u16::try_from(length).unwrap_or(0));
        self.pieces.push(Piece { address: address as u32, at, origin: origin as u32, record, stride: 0 });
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
                if end != Some(piece.address.into()) {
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
    let length = from.len();
    if !(16..=32).contains(&length) {
        return to.copy_from_slice(from);
    }
    if let (Some(from), Some(to)) = (from.first_chunk::<16>(), to.first_chunk_mut()) {
        *to = *from;
    }
    if let (Some(from), Some(to)) = (from.last_chunk::<16>().filter(|_| length > 16), to.last_chunk_mut()) {
        *to = *from;
    }
}

impl Built {
    fn sort(&mut self, bytes: &[u8], last_wins: bool) {
        let order = order::ascending(&mut self.origins.pieces.iter().map(|piece| piece.address));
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
                let covered = self.image.end().saturating_sub(address.into());
                self.overlaps |= covered > 0;
                if covered < data.len() as u64 {
                    self.image.append(u64::from(address) + covered, &data[covered as usize..]);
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
            let mut at = run.at as usize + (address - u64::from(run.address)) as usize;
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
        let mut open = order::ascending(&mut conflicts.iter().map(|conflict| conflict.address as u32));
        for index in 0..self.origins.pieces.len() {
            let range = self.origins.addresses_of(index);
            let bound = |address: u64| open.partition_point(|&i| conflicts[i as usize].address < address);
            for i in open.drain(bound(range.start)..bound(range.end)) {
                let conflict = &mut conflicts[i as usize];
                conflict.earlier = self.origins.origin_in(index, conflict.address);
            }
        }
    }
}
