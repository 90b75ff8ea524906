//! Splits an image into chunks of data, one for each record to write.

use hexdrop_core::diagnostic::{Diagnostic, RemedyAction};
use hexdrop_core::image::Image;

use crate::codec::options::{RECORD_BYTES, UNIT};
use crate::codec::output::Output;
use crate::codec::write_context::WriteContext;

/// The address and size limits of one variant of a format's records.
pub struct RecordLimits<'a> {
    /// The name of the variant, used as the subject of a message.
    pub name: &'a str,
    /// One past the highest address.
    pub address_end: u64,
    /// The maximum number of data bytes in a record.
    pub max_data_bytes: usize,
    /// The remedy that selects wider addresses, if the user chose narrow addresses.
    pub widen_remedy: Option<RemedyAction>,
}

impl<'a> RecordLimits<'a> {
    pub fn new(name: &'a str, address_end: u64, max_data_bytes: usize) -> Self {
        Self { name, address_end, max_data_bytes, widen_remedy: None }
    }
}

/// An image that has been checked against the limits of a format's records.
pub struct Chunks<'a> {
    image: &'a Image,
    /// The number of bytes per address.
    unit: usize,
    /// The maximum number of addresses that one record covers.
    words: usize,
    /// The start address in address units. `None` if there is none, or if it is not on a word boundary.
    pub start: Option<u32>,
}

impl<'a> Chunks<'a> {
    /// Returns an error if the image or the options exceed `limits`.
    pub fn new(context: &WriteContext<'a>, limits: RecordLimits) -> Result<Self, Diagnostic> {
        Self::with_word_size(context, limits, context.options.get(&UNIT).into())
    }

    /// Like [`Self::new`], for a format whose words always have `unit` bytes. If the format has no `record-bytes`
    /// option, each record holds one word.
    pub fn with_word_size(
        context: &WriteContext<'a>,
        limits: RecordLimits,
        unit: u64,
    ) -> Result<Self, Diagnostic> {
        let RecordLimits { name, address_end, max_data_bytes, widen_remedy } = limits;
        context.check_address_limit(name, address_end * unit).map_err(|error| match widen_remedy {
            Some(widen_remedy) => error.with_remedy("Use wider addresses", widen_remedy),
            None => error,
        })?;
        let mut length =
            if context.options.has(&RECORD_BYTES) { context.record_bytes() } else { unit as usize };
        if !context.options.is_given(&RECORD_BYTES) && !(length as u64).is_multiple_of(unit) {
            length = unit as usize;
        }
        if length > max_data_bytes || !(length as u64).is_multiple_of(unit) {
            let words = if unit > 1 { format!(", in whole words of {unit}") } else { String::new() };
            return Err(Diagnostic::usage(format!(
                "{name} takes at most {max_data_bytes} bytes per record{words}, not {length}."
            )));
        }
        context.check_whole_words(unit)?;
        let start =
            context.start.filter(|start| start.get() % unit == 0).map(|start| u32::from(start) / unit as u32);
        Ok(Self { image: context.image, unit: unit as usize, words: length / unit as usize, start })
    }

    /// Like [`Self::new`], for a format with byte addresses below `address_end`. Only the range of the format's
    /// `record-bytes` option limits the record size.
    pub fn with_address_end(context: &WriteContext<'a>, address_end: u64) -> Result<Self, Diagnostic> {
        Self::with_word_size(context, RecordLimits::new(context.name, address_end, usize::MAX), 1)
    }

    /// Like [`Self::with_address_end`], for binary records. Rejects an empty image, since its file would not be
    /// recognised.
    pub fn binary(
        context: &WriteContext<'a>,
        address_end: u64,
        output: &mut Output,
    ) -> Result<Self, Diagnostic> {
        context.check_not_empty()?;
        output.info.is_binary = true;
        Self::with_address_end(context, address_end)
    }

    /// Creates chunks of at most `length` bytes, for a format with byte addresses and no address limit.
    pub fn with_record_length(image: &'a Image, length: usize) -> Self {
        Self { image, unit: 1, words: length, start: None }
    }

    /// Returns the number of bytes per address.
    pub fn unit(&self) -> u32 {
        self.unit as u32
    }

    /// Returns the highest address of the data, in address units.
    pub fn last_address(context: &WriteContext) -> u64 {
        context.image.extent().end.saturating_sub(1) / u64::from(context.options.get(&UNIT))
    }

    /// Calls `record` with the address and data of each record, and returns the number of records.
    pub fn for_each(&self, record: impl FnMut(u32, &[u8])) -> u64 {
        self.for_each_in_batches(false, record)
    }

    /// Like [`Self::for_each`], but no record crosses a multiple of 65,536 addresses.
    pub fn for_each_within_64k(&self, record: impl FnMut(u32, &[u8])) -> u64 {
        self.for_each_in_batches(true, record)
    }

    fn for_each_in_batches(&self, paged: bool, mut record: impl FnMut(u32, &[u8])) -> u64 {
        let (mut cursor, mut records) = (Cursor::default(), 0);
        loop {
            match self.for_each_in_batch(&mut cursor, paged, &mut record) {
                0 => return records,
                count => records += count,
            }
        }
    }

    /// Processes one batch of records. A browser switches to optimised code only between calls, so the long loop is
    /// split into many calls of this function.
    #[inline(never)]
    fn for_each_in_batch(
        &self,
        cursor: &mut Cursor,
        paged: bool,
        record: &mut impl FnMut(u32, &[u8]),
    ) -> u64 {
        const PAGE: u64 = 0x1_0000;
        const BATCH: u64 = 4096;
        let mut records = 0;
        while let Some(segment) = self.image.segment(cursor.segment) {
            let mut address = (segment.address.get() + cursor.offset as u64) / self.unit as u64;
            let mut rest = &segment.bytes[cursor.offset..];
            while !rest.is_empty() {
                if records == BATCH {
                    cursor.offset = segment.bytes.len() - rest.len();
                    return records;
                }
                let room = (PAGE - address % PAGE) as usize;
                let words = if paged && room < self.words { room } else { self.words };
                let (data, after) = rest.split_at(rest.len().min(words * self.unit));
                record(address as u32, data);
                (address, rest, records) = (address + words as u64, after, records + 1);
            }
            *cursor = Cursor { segment: cursor.segment + 1, offset: 0 };
        }
        records
    }
}

/// The position in the image of the next record's data.
#[derive(Default)]
struct Cursor {
    segment: usize,
    offset: usize,
}
