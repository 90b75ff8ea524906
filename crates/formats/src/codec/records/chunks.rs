//! Cuts an image into the data of records.

use hexdrop_core::diagnostic::{Diagnostic, RemedyAction};
use hexdrop_core::image::Image;

use crate::codec::options::{RECORD_BYTES, UNIT};
use crate::codec::output::Output;
use crate::codec::write_context::WriteContext;

/// What one form of a format's records can hold.
pub struct Reach<'a> {
    /// The form, as the subject of a sentence.
    pub name: &'a str,
    /// One past its last address.
    pub address_end: u64,
    /// The most data bytes in a record.
    pub longest: usize,
    /// What gives wider addresses, if the user chose narrow ones.
    pub widen: Option<RemedyAction>,
}

impl<'a> Reach<'a> {
    pub fn new(name: &'a str, address_end: u64, longest: usize) -> Self {
        Self { name, address_end, longest, widen: None }
    }
}

/// An image that was found fit for a format's records.
pub struct Chunks<'a> {
    image: &'a Image,
    /// The bytes per address.
    unit: usize,
    /// The most addresses that a record covers.
    words: usize,
    /// The start address as it is written, unless it falls inside a word.
    pub start: Option<u32>,
}

impl<'a> Chunks<'a> {
    /// Refuses a job that is beyond `reach`.
    pub fn new(job: &WriteContext<'a>, reach: Reach) -> Result<Self, Diagnostic> {
        Self::of_words(job, reach, job.options.get(&UNIT).into())
    }

    /// The same for a format whose words always have `unit` bytes. Unless it has the option, a record has one.
    pub fn of_words(job: &WriteContext<'a>, reach: Reach, unit: u64) -> Result<Self, Diagnostic> {
        let Reach { name, address_end, longest, widen } = reach;
        job.check_address_limit(name, address_end * unit).map_err(|refusal| match widen {
            Some(widen) => refusal.with_remedy("Use wider addresses", widen),
            None => refusal,
        })?;
        let mut length = if job.options.has(&RECORD_BYTES) { job.record_bytes() } else { unit as usize };
        if !job.options.is_given(&RECORD_BYTES) && !(length as u64).is_multiple_of(unit) {
            length = unit as usize;
        }
        if length > longest || !(length as u64).is_multiple_of(unit) {
            let words = if unit > 1 { format!(", in whole words of {unit}") } else { String::new() };
            return Err(Diagnostic::usage(format!(
                "{name} takes at most {longest} bytes per record{words}, not {length}."
            )));
        }
        job.check_whole_words(unit)?;
        let start =
            job.start.filter(|start| start.get() % unit == 0).map(|start| u32::from(start) / unit as u32);
        Ok(Self { image: job.image, unit: unit as usize, words: length / unit as usize, start })
    }

    /// The same for a format whose addresses count bytes up to `address_end`, and whose option limits its records.
    pub fn within(job: &WriteContext<'a>, address_end: u64) -> Result<Self, Diagnostic> {
        Self::of_words(job, Reach::new(job.name, address_end, usize::MAX), 1)
    }

    /// The same for binary records, of which a file without data would not be recognised.
    pub fn binary(job: &WriteContext<'a>, address_end: u64, output: &mut Output) -> Result<Self, Diagnostic> {
        job.check_not_empty()?;
        output.info.is_binary = true;
        Self::within(job, address_end)
    }

    /// For records of a fixed `length`, whose addresses count bytes and reach everywhere.
    pub fn of_bytes(image: &'a Image, length: usize) -> Self {
        Self { image, unit: 1, words: length, start: None }
    }

    /// The bytes per address.
    pub fn unit(&self) -> u32 {
        self.unit as u32
    }

    /// The highest address that the data takes, as it is written.
    pub fn last_address(job: &WriteContext) -> u64 {
        job.image.extent().end.saturating_sub(1) / u64::from(job.options.get(&UNIT))
    }

    /// Passes on each record's address and data, and counts them. If `paged`, none crosses a
    /// multiple of 64 Ki addresses.
    pub fn for_each(&self, paged: bool, mut record: impl FnMut(u32, &[u8])) -> u64 {
        let (mut place, mut records) = (Place::default(), 0);
        loop {
            match self.for_a_batch(&mut place, paged, &mut record) {
                0 => return records,
                count => records += count,
            }
        }
    }

    /// A browser optimises a function only between calls, so a long loop is cut into calls of this.
    #[inline(never)]
    fn for_a_batch(&self, place: &mut Place, paged: bool, record: &mut impl FnMut(u32, &[u8])) -> u64 {
        const PAGE: u64 = 0x1_0000;
        const BATCH: u64 = 4096;
        let mut records = 0;
        while let Some(segment) = self.image.segment(place.segment) {
            let mut address = (segment.address.get() + place.offset as u64) / self.unit as u64;
            let mut rest = &segment.bytes[place.offset..];
            while !rest.is_empty() {
                if records == BATCH {
                    place.offset = segment.bytes.len() - rest.len();
                    return records;
                }
                let room = (PAGE - address % PAGE) as usize;
                let words = if paged && room < self.words { room } else { self.words };
                let (data, after) = rest.split_at(rest.len().min(words * self.unit));
                record(address as u32, data);
                (address, rest, records) = (address + words as u64, after, records + 1);
            }
            *place = Place { segment: place.segment + 1, offset: 0 };
        }
        records
    }
}

/// Where the next record's data begins.
#[derive(Default)]
struct Place {
    segment: usize,
    offset: usize,
}
