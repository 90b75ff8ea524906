//! The loader's entry points for hex data records. Once one record has passed the checks, the following records of
//! the same type skip them, up to the next address boundary.

use hexdrop_core::address::{ADDRESS_END, Address};

use super::apply::{CurrentPart, Loader};

impl Loader<'_, '_> {
    /// Loads a data record that starts at `at` and has its hex digits at `origin`. `kind` is the record's type digit,
    /// or any constant in a format that has one type of data record. It must not be zero.
    #[inline(always)]
    pub fn load_hex_record(&mut self, kind: u8, address: u32, data: &[u8], at: usize, origin: usize) {
        let offset = u64::from(address) * self.rules.bytes_per_address;
        let end = offset + data.len() as u64;
        let is_fast = kind == self.fast_kind && end <= self.fast_end;
        match Address::new(self.file.base.address + offset) {
            Some(address) if is_fast => {
                self.reader.builder.push(address, data, origin);
                self.file.counter.records += 1;
                self.file.last_end = Some(end);
            }
            _ => self.check_and_load_hex_record(kind, address.into(), data, at, origin),
        }
    }

    #[inline(never)]
    fn check_and_load_hex_record(&mut self, kind: u8, address: u64, data: &[u8], at: usize, origin: usize) {
        let (offset, length) = (address * self.rules.bytes_per_address, data.len() as u64);
        self.begin_record(&(at..at + 1));
        self.check_type_digit(self.reader.text[at].to_ascii_uppercase(), kind, offset..offset + length);
        self.load_data(Some(address), data, length, &(origin..origin + 2 * data.len()));
        if self.current_part == CurrentPart::Selected && !self.file.base.is_unknown {
            self.fast_kind = kind;
            self.fast_end = self.offset_limit().min(ADDRESS_END.saturating_sub(self.file.base.address));
        }
    }

    /// Returns the offset of the next contiguous record, and the buffer space for further records of this kind and
    /// size that can skip the checks.
    #[inline(always)]
    pub fn space_for_records(&mut self, kind: u8, length: usize, stride: usize) -> Option<(u32, &mut [u8])> {
        let offset =
            self.file.last_end.filter(|_| kind == self.fast_kind && self.rules.bytes_per_address == 1)?;
        let room = self.reader.builder.space_for_records(length, stride)?;
        let usable = self.fast_end.saturating_sub(offset).min(room.len() as u64);
        Some((offset as u32, &mut room[..usable as usize]))
    }

    /// Adds `count` records of `length` bytes that were written into the buffer from [`Self::space_for_records`].
    #[inline(always)]
    pub fn commit_records(&mut self, count: usize, length: usize) {
        self.reader.builder.commit_records(count);
        self.file.counter.records += count as u64;
        self.file.last_end = self.file.last_end.map(|end| end + (count * length) as u64);
    }
}
