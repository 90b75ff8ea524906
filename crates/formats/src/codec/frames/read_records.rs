//! Reads a sequence of binary records, and resynchronises after damage.

use hexdrop_core::address::{Address, AddressRange, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, grouped};
use hexdrop_core::progress;

use super::frame::{Frame, Validity};
use super::record_format::{BinaryRecordFormat, ParsedRecord, RecordKind};
use super::tape::{after_filler, leaders_after};
use crate::codec::options::ByteOrder;
use crate::codec::reader::Reader;
use crate::codec::type_digit::{TypeDigitChecker, TypedRecord};

/// The budget for searching after damage is this many times the file size, plus [`BASE_SEARCH_BUDGET`].
const SEARCH_BUDGET_PER_BYTE: usize = 16;
const BASE_SEARCH_BUDGET: usize = 16 << 20;
/// Progress is reported at each multiple of this many bytes.
const PROGRESS_INTERVAL: usize = 1 << 20;

struct RecordReader<'r, 'a> {
    format: &'r BinaryRecordFormat,
    file: &'a [u8],
    reader: &'r mut Reader<'a>,
    budget: usize,
    has_ended: bool,
    /// Whether the file would be complete if it ended here, or an error has already been reported instead.
    may_end: bool,
    /// The number of data records so far. `None` if damage may have hidden some.
    records: Option<u64>,
    bounds: Option<AddressRange>,
    has_passed_limit: bool,
    /// The number of bytes in records that have nothing to load.
    ignored_bytes: u64,
    last_row: Span,
    type_digits: TypeDigits,
}

/// The state for checking the type digits of the data records.
#[derive(Default)]
struct TypeDigits {
    type_digits: TypeDigitChecker,
    records: u64,
    last_end: Option<u64>,
}

impl BinaryRecordFormat {
    pub fn read(&self, reader: &mut Reader) {
        let file = reader.text;
        let mut record_reader = RecordReader {
            format: self,
            file,
            reader,
            budget: file.len().saturating_mul(SEARCH_BUDGET_PER_BYTE).saturating_add(BASE_SEARCH_BUDGET),
            has_ended: false,
            may_end: true,
            records: Some(0),
            bounds: None,
            has_passed_limit: false,
            ignored_bytes: 0,
            last_row: 0..0,
            type_digits: TypeDigits::default(),
        };
        let leader = after_filler(file, 0);
        let before_records = record_reader.skip_title(leader).or_else(|| record_reader.skip_label(leader));
        record_reader.reader.skipped.filler += before_records.map_or(0, |_| leader as u64);
        let mut at = before_records.unwrap_or(0);
        while let Some(start) = record_reader.skip_filler(at).filter(|_| !record_reader.reader.is_over_limit)
        {
            at = record_reader.read_record(start);
            if start / PROGRESS_INTERVAL != at / PROGRESS_INTERVAL {
                progress::report("Reading", at as u64, file.len() as u64);
            }
        }
        record_reader.finish();
    }
}

impl<'a> RecordReader<'_, 'a> {
    /// Skips lines of text before the first record, and returns their end.
    fn skip_title(&mut self, leader: usize) -> Option<usize> {
        let text = self.file[leader..].iter().take_while(|c| c.is_ascii_graphic() || c.is_ascii_whitespace());
        let is_record = |at: &usize| self.is_valid_at(*at);
        let ends =
            text.enumerate().filter(|(_, c)| c.is_ascii_whitespace()).map(|(index, _)| leader + index + 1);
        let end = ends.last().filter(|_| !is_record(&leader)).filter(is_record)?;
        self.reader.skipped.text += (end - leader) as u64;
        self.list_other_bytes("title", leader..end);
        Some(end)
    }

    /// Skips a label that is punched in the leader, and returns the end of the blank tape after it.
    fn skip_label(&mut self, start: usize) -> Option<usize> {
        let rest = &self.file[start..];
        if (self.format.can_begin)(rest) || self.format.has_signature(rest) || !self.format.has_checksums {
            return None;
        }
        let mut leaders = leaders_after(self.file, start);
        // A valid record is not part of a label. It means that the start of the tape is damaged.
        let first_valid = self.format.find(self.file, start..leaders.last()?.end, &mut self.budget);
        leaders.retain(|leader| first_valid.is_none_or(|at| leader.end <= at));
        let has_record = |leader: &&Span| {
            (self.format.parse)(self.file, leader.end).frame.validity <= Validity::ChecksumFailed
        };
        let leader = leaders.iter().find(has_record).or(leaders.last())?;
        let (row, length) = (self.list_other_bytes("other bytes", start..leader.start), leader.start - start);
        self.reader.warn(Code::LeftOut, row, &|| {
            let length = count(length as u64, "byte");
            format!("The leader has {length} outside any record, perhaps a label. They are not loaded.")
        });
        self.reader.skipped.filler += leader.len() as u64;
        Some(leader.end)
    }

    fn is_valid_at(&self, at: usize) -> bool {
        (self.format.parse)(self.file, at).frame.is_valid()
    }

    /// Returns the start of the next record, or `None` if only filler is left.
    fn next(&self, at: usize) -> Option<usize> {
        let after = after_filler(self.file, at);
        let next = if self.has_ended { after } else { self.format.next(self.file, at, after) };
        (next < self.file.len()).then_some(next)
    }

    fn skip_filler(&mut self, at: usize) -> Option<usize> {
        let next = self.next(at);
        self.reader.skipped.filler += (next.unwrap_or(self.file.len()) - at) as u64;
        next
    }

    /// Reads the record at `at`, and returns the offset at which to continue.
    fn read_record(&mut self, at: usize) -> usize {
        let parsed = (self.format.parse)(self.file, at);
        let (validity, end) = (parsed.frame.validity, parsed.frame.end());
        if self.has_ended && (validity != Validity::Valid || !self.format.has_checksums) {
            return self.skip_trailer(at);
        }
        if validity == Validity::Valid
            || (validity == Validity::ChecksumFailed && self.has_plausible_length(at..end))
        {
            self.load(parsed);
            return end;
        }
        let resumed = self.format.find(self.file, at + 1..self.file.len(), &mut self.budget);
        let resumed = resumed.unwrap_or(self.file.len());
        // Charge the budget, because each damaged record may declare a length that covers the rest of the file.
        self.budget =
            self.budget.saturating_sub(if validity == Validity::ChecksumFailed { end - at } else { 0 });
        let mut frame = parsed.frame;
        frame.validity = Validity::Unusable;
        frame.note(format!("{} skipped", count((resumed - at) as u64, "byte")));
        self.last_row = frame.list(self.reader);
        (self.records, self.may_end) = (None, true);
        if self.budget == 0 { self.skip_trailer(resumed) } else { resumed }
    }

    /// Returns whether a record with an invalid checksum is followed by another record or the end of the file, and
    /// does not contain the start of a valid record.
    fn has_plausible_length(&mut self, record: Span) -> bool {
        let is_followed_by = |this: &Self, end: usize, worst: Validity| {
            this.next(end).is_none_or(|next| (this.format.parse)(this.file, next).frame.validity <= worst)
        };
        if !is_followed_by(self, record.end, Validity::ChecksumFailed) {
            return false;
        }
        let inner = self.format.find(self.file, record.start + 1..record.end, &mut self.budget);
        !inner.is_some_and(|at| {
            is_followed_by(self, (self.format.parse)(self.file, at).frame.end(), Validity::Valid)
        })
    }

    fn skip_trailer(&mut self, at: usize) -> usize {
        let (row, length) = (self.list_other_bytes("other bytes", at..self.file.len()), self.file.len() - at);
        self.reader.warn(Code::LeftOut, row, &|| {
            format!(
                "The file ends with {} outside any record. They are not loaded.",
                count(length as u64, "byte")
            )
        });
        self.file.len()
    }

    fn list_other_bytes(&mut self, title: &'static str, span: Span) -> Span {
        let mut frame = Frame::new(self.file, span.start, title, ByteOrder::Big);
        frame.note(count(span.len() as u64, "byte"));
        frame.dim();
        frame.list(self.reader)
    }

    fn load(&mut self, ParsedRecord { mut frame, kind }: ParsedRecord<'a>) {
        let (is_valid, had_ended) =
            (frame.is_valid(), std::mem::replace(&mut self.has_ended, kind.is_last()));
        self.may_end = self.has_ended || matches!(kind, RecordKind::Count { .. });
        if matches!(kind, RecordKind::Ignored | RecordKind::IgnoredWithWarning(_)) && is_valid {
            self.ignored_bytes += frame.consumed().len() as u64;
            frame.dim();
        }
        let raw = frame.consumed();
        let row = match &kind {
            RecordKind::Data { address, bytes } => frame.load(self.reader, *address, bytes),
            RecordKind::UnaddressedData(bytes) => {
                let address = self.reader.load_address();
                frame.load(self.reader, address.get(), bytes)
            }
            _ => frame.list(self.reader),
        };
        if had_ended {
            self.reader.warn_after_end(row.clone());
        }
        self.last_row = row.clone();
        match kind {
            RecordKind::Data { address, bytes } => {
                let range = address..address + bytes.len() as u64;
                self.check_type_digit(raw, &range, &row);
                self.count_data(range, row);
            }
            _ if !is_valid => self.records = None,
            RecordKind::Header(header) if !header.is_empty() => {
                _ = self.reader.meta.header.get_or_insert(header.to_vec())
            }
            RecordKind::Bounds(bounds) => self.bounds = Some(bounds),
            RecordKind::Count { records, modulus } => self.check_count(records, modulus, row),
            RecordKind::End { start } => {
                (self.records, self.bounds) = (Some(0), None);
                self.type_digits = TypeDigits::default();
                if let Some(start) = start.and_then(Address::new) {
                    self.reader.set_start(start, row);
                }
            }
            RecordKind::IgnoredWithWarning(message) => {
                self.reader.warn(Code::Doubtful, row, &|| message.to_owned())
            }
            RecordKind::Header(_) | RecordKind::UnaddressedData(_) | RecordKind::Ignored => {}
        }
    }

    fn check_type_digit(&mut self, raw: &[u8], range: &AddressRange, row: &Span) {
        let (true, &[mark, kind, ..]) = (self.format.has_type_digit, raw) else { return };
        let state = &mut self.type_digits;
        let record = TypedRecord {
            kind,
            at: row.start,
            index: state.records,
            offset: range.start,
            length: range.end - range.start,
        };
        if let Some((odd, usual)) = state.type_digits.check(record, state.last_end) {
            self.reader.warn(Code::LoneType, odd.at..odd.at + 1, &|| odd.describe(mark, usual));
        }
        state.records += 1;
        state.last_end = Some(range.end);
    }

    fn count_data(&mut self, range: AddressRange, row: Span) {
        self.records = self.records.map(|records| records + 1);
        if range.end > self.format.address_end && !std::mem::replace(&mut self.has_passed_limit, true) {
            self.reader.warn_past_address_limit(self.format.address_end, row.clone());
        }
        if let Some(bounds) =
            self.bounds.take_if(|bounds| range.start < bounds.start || range.end > bounds.end)
        {
            self.reader.warn(Code::AddressRange, row, &|| {
                let (range, bounds) = (inclusive_range_text(&range), inclusive_range_text(&bounds));
                format!(
                    "This data, at {range}, lies outside the header's {bounds}. No checksum covers either."
                )
            });
        }
    }

    fn check_count(&mut self, stated: u64, modulus: u64, row: Span) {
        if let Some(records) = self.records.filter(|records| records % modulus != stated) {
            self.reader.report_damage(Code::RecordCount, row, None, &|| {
                format!(
                    "The file says that it has {}, but it has {}.",
                    count(stated, "data record"),
                    grouped(records)
                )
            });
        }
    }

    fn finish(self) {
        if !self.may_end && !self.reader.is_over_limit {
            self.reader.warn_missing_end_at(self.last_row, self.format.end_record);
        }
        if self.ignored_bytes > 0 {
            let message =
                format!("Skipped {} in records that are not for memory.", count(self.ignored_bytes, "byte"));
            self.reader.log.push(Diagnostic::note(Code::Skipped, message));
        }
    }
}
