//! Reads a sequence of binary records, and resynchronises after damage.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::count;
use hexdrop_core::progress;

use super::frame::{Frame, Validity};
use super::record_format::{BinaryRecordFormat, ParsedRecord};
use super::tape::{after_filler, leaders_after};
use crate::codec::loader::{Loader, Statement};
use crate::codec::options::ByteOrder;
use crate::codec::reader::Reader;

/// The budget for searching after damage is this many times the file size, plus [`BASE_SEARCH_BUDGET`].
const SEARCH_BUDGET_PER_BYTE: usize = 16;
const BASE_SEARCH_BUDGET: usize = 16 << 20;
/// Progress is reported at each multiple of this many bytes.
const PROGRESS_INTERVAL: usize = 1 << 20;

struct RecordReader<'r, 'a> {
    format: &'r BinaryRecordFormat,
    file: &'a [u8],
    loader: Loader<'r, 'a>,
    budget: usize,
    last_row: Span,
}

impl BinaryRecordFormat {
    pub fn read(&self, reader: &mut Reader) {
        let file = reader.text;
        let mut record_reader = RecordReader {
            format: self,
            file,
            loader: Loader::new(self.load_rules(), reader),
            budget: file.len().saturating_mul(SEARCH_BUDGET_PER_BYTE).saturating_add(BASE_SEARCH_BUDGET),
            last_row: 0..0,
        };
        let leader = after_filler(file, 0);
        let before_records = record_reader.skip_title(leader).or_else(|| record_reader.skip_label(leader));
        record_reader.loader.reader.skipped.filler += before_records.map_or(0, |_| leader as u64);
        let mut at = before_records.unwrap_or(0);
        while let Some(start) =
            record_reader.skip_filler(at).filter(|_| !record_reader.loader.reader.is_over_limit)
        {
            at = record_reader.read_record(start);
            if start / PROGRESS_INTERVAL != at / PROGRESS_INTERVAL {
                progress::report("Reading", at as u64, file.len() as u64);
            }
        }
        record_reader.loader.finish(record_reader.last_row);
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
        self.loader.reader.skipped.text += (end - leader) as u64;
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
        self.loader.reader.warn(Code::LeftOut, row, &|| {
            let length = count(length as u64, "byte");
            format!("The leader has {length} outside any record, perhaps a label. They are not loaded.")
        });
        self.loader.reader.skipped.filler += leader.len() as u64;
        Some(leader.end)
    }

    fn is_valid_at(&self, at: usize) -> bool {
        (self.format.parse)(self.file, at).frame.is_valid()
    }

    /// Returns the start of the next record, or `None` if only filler is left.
    fn next(&self, at: usize) -> Option<usize> {
        let after = after_filler(self.file, at);
        let next = if self.loader.has_ended { after } else { self.format.next(self.file, at, after) };
        (next < self.file.len()).then_some(next)
    }

    fn skip_filler(&mut self, at: usize) -> Option<usize> {
        let next = self.next(at);
        self.loader.reader.skipped.filler += (next.unwrap_or(self.file.len()) - at) as u64;
        next
    }

    /// Reads the record at `at`, and returns the offset at which to continue.
    fn read_record(&mut self, at: usize) -> usize {
        let parsed = (self.format.parse)(self.file, at);
        let (validity, end) = (parsed.frame.validity, parsed.frame.end());
        if self.loader.has_ended && (validity != Validity::Valid || !self.format.has_checksums) {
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
        self.last_row = frame.list(self.loader.reader);
        // The skipped bytes may have been any number of records, including the end record.
        self.loader.file.counter.allow_for(u64::MAX);
        self.loader.may_end = true;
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
        self.loader.reader.warn(Code::LeftOut, row, &|| {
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
        frame.list(self.loader.reader)
    }

    /// Lists a record whose fields could be read, and passes it to the loader. Its checksum may be invalid.
    fn load(&mut self, ParsedRecord { mut frame, statement }: ParsedRecord<'a>) {
        if let Statement::Data { address } = statement {
            return self.load_data(frame, address);
        }
        let (is_valid, raw, payload) =
            (frame.is_valid(), frame.consumed(), std::mem::take(&mut frame.payload));
        let is_ignored = is_valid && matches!(statement, Statement::Attachment | Statement::Warning(_));
        if is_ignored {
            frame.dim();
        }
        let row = frame.list(self.loader.reader);
        self.loader.begin_record(&row);
        if is_ignored {
            self.loader.apply(&Statement::Attachment, raw, &row);
        }
        if !is_valid {
            self.loader.skip(&statement, &payload, &row);
            // This may have been a data record with a damaged type.
            self.loader.file.counter.allow_for(u64::MAX);
        } else if !matches!(statement, Statement::Attachment) {
            self.loader.apply(&statement, &payload, &row);
        }
        self.last_row = row;
    }

    fn load_data(&mut self, mut frame: Frame<'a>, stated_address: Option<u64>) {
        let loader = &mut self.loader;
        let (raw, data) = (frame.consumed(), std::mem::take(&mut frame.payload));
        let address = stated_address.unwrap_or_else(|| loader.reader.load_address().get());
        let is_loadable = frame.is_loadable(loader.reader);
        let row = frame.list_data(loader.reader, address, data.len() as u64);
        loader.begin_record(&row);
        if self.format.has_type_digit
            && let [prefix, digit, ..] = *raw
        {
            loader.check_type_digit(prefix, digit, address..address + data.len() as u64);
        }
        if is_loadable {
            loader.apply(&Statement::data_at(address), &data, &row);
        } else {
            loader.skip(&Statement::data_at(address), &data, &row);
        }
        if stated_address.is_none() {
            loader.apply(&Statement::END, &[], &row);
        }
        self.last_row = row;
    }
}
