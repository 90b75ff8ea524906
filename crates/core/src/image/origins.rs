//! Maps each byte of an image to its position in the source text.

use std::ops::Range;

use crate::address::Address;

/// A group of records of equal length that are contiguous in memory and evenly spaced in the text. A typical file needs
/// only a few groups, however many records it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordGroup {
    pub address: Address,
    /// The offset of the group's data in the buffer of all bytes read. The data ends where the next group's begins.
    pub offset: u32,
    /// The offset in the text of the first record's data.
    pub text_offset: u32,
    /// Bytes per record; the last record may have fewer. Unused while `stride` is zero.
    pub record_length: u16,
    /// Characters from one record to the next, or zero for a single record.
    pub stride: u16,
}

/// A map between the addresses of an image and the records in the text that they came from.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct OriginMap {
    pub(super) groups: Vec<RecordGroup>,
    pub(super) size: u32,
}

/// The position of a data byte in the source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteOrigin {
    /// The offset of the record's data in the text.
    pub data: usize,
    /// The byte's index in that data.
    pub index: usize,
}

impl OriginMap {
    #[inline(always)]
    pub(super) fn bytes_of(&self, index: usize) -> Range<usize> {
        self.groups[index].offset as usize
            ..self.groups.get(index + 1).map_or(self.size, |next| next.offset) as usize
    }

    #[inline(always)]
    pub(super) fn addresses_of(&self, index: usize) -> Range<u64> {
        let address = self.groups[index].address.get();
        address..address + self.bytes_of(index).len() as u64
    }

    /// Returns the number of bytes per record in the group at `index`.
    pub(super) fn record_length(&self, index: usize) -> usize {
        match self.groups[index] {
            RecordGroup { stride: 0, .. } => self.bytes_of(index).len(),
            group => group.record_length.into(),
        }
    }

    pub(super) fn origin_in(&self, index: usize, address: u64) -> ByteOrigin {
        let (group, length) = (self.groups[index], self.record_length(index));
        let offset = (address - group.address.get()) as usize;
        ByteOrigin {
            data: group.text_offset as usize + offset / length * usize::from(group.stride),
            index: offset % length,
        }
    }

    /// Returns the origin of `address` in the first record that sets it, or in the last such record if `last` is true.
    pub fn origin(&self, address: Address, last: bool) -> Option<ByteOrigin> {
        let address = address.get();
        let mut matching =
            (0..self.groups.len()).filter(|&index| self.addresses_of(index).contains(&address));
        let index = if last { matching.next_back() } else { matching.next() }?;
        Some(self.origin_in(index, address))
    }

    /// Returns the address of the first record whose data begins within `span` of the text.
    pub fn address(&self, span: &Range<usize>) -> Option<Address> {
        let after = self.groups.partition_point(|group| group.text_offset as usize <= span.start);
        (after.saturating_sub(1)..self.groups.len()).take(2).find_map(|index| {
            let (group, stride) = (self.groups[index], usize::from(self.groups[index].stride));
            let record = span.start.saturating_sub(group.text_offset as usize).div_ceil(stride.max(1));
            let offset = record.checked_mul(self.record_length(index))?;
            let origin = group.text_offset as usize + record * stride;
            let is_within = offset < self.bytes_of(index).len() && span.contains(&origin);
            group.address.checked_add(offset as u64).filter(|_| is_within)
        })
    }

    /// Detects a file whose addresses count words instead of bytes. Returns a word size N above 1 if the address of
    /// most records is that of the previous record plus 1/N of its length, in at least `min_records` cases.
    pub fn guess_word_size(&self, min_records: usize) -> Option<u64> {
        let length_per_advance = |index: usize| {
            let (before, next) = (self.addresses_of(index - 1), self.addresses_of(index).start);
            let (length, advance) = (before.end - before.start, next.checked_sub(before.start)?);
            (advance > 0 && length > advance && length.is_multiple_of(advance)).then(|| length / advance)
        };
        let mut records = [0; u8::MAX as usize + 1];
        for size in
            (1..self.groups.len()).filter_map(length_per_advance).filter_map(|size| u8::try_from(size).ok())
        {
            records[usize::from(size)] += 1;
        }
        let (size, &max_count) = (0..).zip(&records).max_by_key(|&(_, &records)| records)?;
        (max_count >= min_records && max_count * 2 >= self.groups.len()).then_some(size)
    }
}
