//! Where in the text each byte of an image came from.

use std::ops::Range;

use crate::address::Address;

/// Records of one length that follow each other evenly, both in memory and in the text.
/// An ordinary file needs only a few of these, however many records it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    pub address: Address,
    /// The place of its first byte among all the bytes read; it ends where the next piece begins.
    pub at: u32,
    /// The offset in the text of its first record's data.
    pub origin: u32,
    /// Bytes per record; the last record may have fewer. Unused while `stride` is zero.
    pub record: u16,
    /// Characters from one record to the next, or zero for a single record.
    pub stride: u16,
}

/// Where in the text each byte came from.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Origins {
    pub(super) pieces: Vec<Piece>,
    pub(super) size: u32,
}

/// A byte of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The offset of the record's data in the text.
    pub data: usize,
    /// The byte's index in that data.
    pub index: usize,
}

impl Origins {
    #[inline(always)]
    pub(super) fn bytes_of(&self, index: usize) -> Range<usize> {
        self.pieces[index].at as usize..self.pieces.get(index + 1).map_or(self.size, |next| next.at) as usize
    }

    #[inline(always)]
    pub(super) fn addresses_of(&self, index: usize) -> Range<u64> {
        let address = self.pieces[index].address.get();
        address..address + self.bytes_of(index).len() as u64
    }

    /// Bytes per record in a piece.
    pub(super) fn record_length(&self, index: usize) -> usize {
        match self.pieces[index] {
            Piece { stride: 0, .. } => self.bytes_of(index).len(),
            piece => piece.record.into(),
        }
    }

    pub(super) fn origin_in(&self, index: usize, address: u64) -> Origin {
        let (piece, length) = (self.pieces[index], self.record_length(index));
        let offset = (address - piece.address.get()) as usize;
        Origin {
            data: piece.origin as usize + offset / length * usize::from(piece.stride),
            index: offset % length,
        }
    }

    /// The first or last record that gives a value for `address`.
    pub fn origin(&self, address: Address, last: bool) -> Option<Origin> {
        let address = address.get();
        let mut givers = (0..self.pieces.len()).filter(|&index| self.addresses_of(index).contains(&address));
        let index = if last { givers.next_back() } else { givers.next() }?;
        Some(self.origin_in(index, address))
    }

    /// The address of the first record whose data begins within `span` of the text.
    pub fn address(&self, span: &Range<usize>) -> Option<Address> {
        let after = self.pieces.partition_point(|piece| piece.origin as usize <= span.start);
        (after.saturating_sub(1)..self.pieces.len()).take(2).find_map(|index| {
            let (piece, stride) = (self.pieces[index], usize::from(self.pieces[index].stride));
            let record = span.start.saturating_sub(piece.origin as usize).div_ceil(stride.max(1));
            let offset = record.checked_mul(self.record_length(index))?;
            let origin = piece.origin as usize + record * stride;
            let is_within = offset < self.bytes_of(index).len() && span.contains(&origin);
            piece.address.checked_add(offset as u64).filter(|_| is_within)
        })
    }

    /// A number above 1 if most records begin that fraction of their length after the one before.
    pub fn word_size(&self, least_records: usize) -> Option<u64> {
        let fraction = |index: usize| {
            let (before, next) = (self.addresses_of(index - 1), self.addresses_of(index).start);
            let (length, advance) = (before.end - before.start, next.checked_sub(before.start)?);
            (advance > 0 && length > advance && length.is_multiple_of(advance)).then(|| length / advance)
        };
        let mut records = [0; u8::MAX as usize + 1];
        for size in (1..self.pieces.len()).filter_map(fraction).filter_map(|size| u8::try_from(size).ok()) {
            records[usize::from(size)] += 1;
        }
        let (size, &commonest) = (0..).zip(&records).max_by_key(|&(_, &records)| records)?;
        (commonest >= least_records && commonest * 2 >= self.pieces.len()).then_some(size)
    }
}
