//! Reads a row of binary records, and finds its way back to them after damage.

use hexdrop_core::address::{Address, AddressRange, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, grouped};
use hexdrop_core::progress;

use super::chain::{Chain, Link, Says};
use super::frame::{Frame, Trust};
use super::tape::{after_filler, leaders_after};
use crate::codec::options::ByteOrder;
use crate::codec::reader::Reader;
use crate::codec::type_digit::{Kinds, Seen};

/// Searching after damage may look at each byte this often, on average, and at this many more.
const SEARCHES_PER_BYTE: usize = 16;
const LEAST_SEARCH: usize = 16 << 20;
/// Progress is reported at each multiple of this.
const STRETCH: usize = 1 << 20;

struct Follower<'r, 'a> {
    chain: &'r Chain,
    file: &'a [u8],
    reader: &'r mut Reader<'a>,
    budget: usize,
    has_ended: bool,
    /// Whether the file would be complete if it ended here, or an error has said that it is not.
    may_end: bool,
    /// The data records so far, unless damage may have hidden some.
    records: Option<u64>,
    bounds: Option<AddressRange>,
    has_passed_reach: bool,
    aside: u64,
    last_row: Span,
    type_digits: TypeDigits,
}

/// What the check of the type digits remembers about the data records so far.
#[derive(Default)]
struct TypeDigits {
    kinds: Kinds,
    records: u64,
    last_end: Option<u64>,
}

impl Chain {
    pub fn read(&self, reader: &mut Reader) {
        let file = reader.text;
        let mut follower = Follower {
            chain: self,
            file,
            reader,
            budget: file.len().saturating_mul(SEARCHES_PER_BYTE).saturating_add(LEAST_SEARCH),
            has_ended: false,
            may_end: true,
            records: Some(0),
            bounds: None,
            has_passed_reach: false,
            aside: 0,
            last_row: 0..0,
            type_digits: TypeDigits::default(),
        };
        let leader = after_filler(file, 0);
        let before_records = follower.title(leader).or_else(|| follower.label(leader));
        follower.reader.skipped.filler += before_records.map_or(0, |_| leader as u64);
        let mut at = before_records.unwrap_or(0);
        while let Some(start) = follower.pass_filler(at).filter(|_| !follower.reader.is_over_limit) {
            at = follower.record(start);
            if start / STRETCH != at / STRETCH {
                progress::report("Reading", at as u64, file.len() as u64);
            }
        }
        follower.finish();
    }
}

impl<'a> Follower<'_, 'a> {
    /// Passes over lines of text before the first record, and gives their end.
    fn title(&mut self, leader: usize) -> Option<usize> {
        let text = self.file[leader..].iter().take_while(|c| c.is_ascii_graphic() || c.is_ascii_whitespace());
        let is_record = |at: &usize| self.is_sound_at(*at);
        let ends =
            text.enumerate().filter(|(_, c)| c.is_ascii_whitespace()).map(|(index, _)| leader + index + 1);
        let end = ends.last().filter(|_| !is_record(&leader)).filter(is_record)?;
        self.reader.skipped.text += (end - leader) as u64;
        self.other_bytes("title", leader..end);
        Some(end)
    }

    /// Passes over what is punched in the leader, and gives the end of the blank tape after that.
    fn label(&mut self, start: usize) -> Option<usize> {
        let rest = &self.file[start..];
        if (self.chain.begins)(rest) || self.chain.is_signed(rest) || !self.chain.has_checksums {
            return None;
        }
        let mut leaders = leaders_after(self.file, start);
        // A sound record is no part of a label. It follows the damaged start of the tape.
        let first_sound = self.chain.find(self.file, start..leaders.last()?.end, &mut self.budget);
        leaders.retain(|leader| first_sound.is_none_or(|at| leader.end <= at));
        let has_record =
            |leader: &&Span| (self.chain.link)(self.file, leader.end).frame.trust <= Trust::Unchecked;
        let leader = leaders.iter().find(has_record).or(leaders.last())?;
        let (row, length) = (self.other_bytes("other bytes", start..leader.start), leader.start - start);
        self.reader.warn(Code::LeftOut, row, &|| {
            let length = count(length as u64, "byte");
            format!(
                "The leader has {length} that no record accounts for, perhaps a label. They are not loaded."
            )
        });
        self.reader.skipped.filler += leader.len() as u64;
        Some(leader.end)
    }

    fn is_sound_at(&self, at: usize) -> bool {
        (self.chain.link)(self.file, at).frame.is_sound()
    }

    /// Where the next record begins, unless only filler is left.
    fn next(&self, at: usize) -> Option<usize> {
        let after = after_filler(self.file, at);
        let next = if self.has_ended { after } else { self.chain.next(self.file, at, after) };
        (next < self.file.len()).then_some(next)
    }

    fn pass_filler(&mut self, at: usize) -> Option<usize> {
        let next = self.next(at);
        self.reader.skipped.filler += (next.unwrap_or(self.file.len()) - at) as u64;
        next
    }

    /// Takes the record at `at`, and gives the offset from which to go on.
    fn record(&mut self, at: usize) -> usize {
        let link = (self.chain.link)(self.file, at);
        let (trust, end) = (link.frame.trust, link.frame.end());
        if self.has_ended && (trust != Trust::Sound || !self.chain.has_checksums) {
            return self.trailer(at);
        }
        if trust == Trust::Sound || (trust == Trust::Unchecked && self.has_right_length(at..end)) {
            self.take(link);
            return end;
        }
        let resumed = self.chain.find(self.file, at + 1..self.file.len(), &mut self.budget);
        let resumed = resumed.unwrap_or(self.file.len());
        // Each damaged record may claim all the rest of the file.
        self.budget = self.budget.saturating_sub(if trust == Trust::Unchecked { end - at } else { 0 });
        let mut frame = link.frame;
        frame.trust = Trust::Unusable;
        frame.note(format!("{} passed over", count((resumed - at) as u64, "byte")));
        self.last_row = frame.list(self.reader);
        (self.records, self.may_end) = (None, true);
        if self.budget == 0 { self.trailer(resumed) } else { resumed }
    }

    /// Whether a record whose checksum fails leads on to another or to the end, and has swallowed none.
    fn has_right_length(&mut self, record: Span) -> bool {
        let is_followed_by = |this: &Self, end: usize, worst: Trust| {
            this.next(end).is_none_or(|next| (this.chain.link)(this.file, next).frame.trust <= worst)
        };
        if !is_followed_by(self, record.end, Trust::Unchecked) {
            return false;
        }
        let inner = self.chain.find(self.file, record.start + 1..record.end, &mut self.budget);
        !inner.is_some_and(|at| {
            is_followed_by(self, (self.chain.link)(self.file, at).frame.end(), Trust::Sound)
        })
    }

    fn trailer(&mut self, at: usize) -> usize {
        let (row, length) = (self.other_bytes("other bytes", at..self.file.len()), self.file.len() - at);
        self.reader.warn(Code::LeftOut, row, &|| {
            format!(
                "The file ends with {} that no record accounts for. They are not loaded.",
                count(length as u64, "byte")
            )
        });
        self.file.len()
    }

    fn other_bytes(&mut self, title: &'static str, span: Span) -> Span {
        let mut frame = Frame::new(self.file, span.start, title, ByteOrder::Big);
        frame.note(count(span.len() as u64, "byte"));
        frame.dim();
        frame.list(self.reader)
    }

    fn take(&mut self, Link { mut frame, says }: Link<'a>) {
        let (is_sound, had_ended) =
            (frame.is_sound(), std::mem::replace(&mut self.has_ended, says.is_last()));
        self.may_end = self.has_ended || matches!(says, Says::Count { .. });
        if matches!(says, Says::Aside | Says::Doubt(_)) && is_sound {
            self.aside += frame.taken().len() as u64;
            frame.dim();
        }
        let raw = frame.taken();
        let row = match &says {
            Says::Data { address, bytes } => frame.load(self.reader, *address, bytes),
            Says::Everything(bytes) => {
                let address = self.reader.load_address();
                frame.load(self.reader, address.get(), bytes)
            }
            _ => frame.list(self.reader),
        };
        if had_ended {
            self.reader.warn_after_end(row.clone());
        }
        self.last_row = row.clone();
        match says {
            Says::Data { address, bytes } => {
                let range = address..address + bytes.len() as u64;
                self.check_type_digit(raw, &range, &row);
                self.count_data(range, row);
            }
            _ if !is_sound => self.records = None,
            Says::Header(header) if !header.is_empty() => {
                _ = self.reader.meta.header.get_or_insert(header.to_vec())
            }
            Says::Bounds(bounds) => self.bounds = Some(bounds),
            Says::Count { records, modulus } => self.check_count(records, modulus, row),
            Says::End { start } => {
                (self.records, self.bounds) = (Some(0), None);
                self.type_digits = TypeDigits::default();
                if let Some(start) = start.and_then(Address::new) {
                    self.reader.set_start(start, row);
                }
            }
            Says::Doubt(message) => self.reader.warn(Code::Doubtful, row, &|| message.to_owned()),
            Says::Header(_) | Says::Everything(_) | Says::Aside => {}
        }
    }

    fn check_type_digit(&mut self, raw: &[u8], range: &AddressRange, row: &Span) {
        let (true, &[mark, kind, ..]) = (self.chain.has_type_digit, raw) else { return };
        let state = &mut self.type_digits;
        let record = Seen {
            kind,
            at: row.start,
            index: state.records,
            offset: range.start,
            length: range.end - range.start,
        };
        if let Some((odd, usual)) = state.kinds.watch(record, state.last_end) {
            self.reader.warn(Code::LoneType, odd.at..odd.at + 1, &|| odd.describe(mark, usual));
        }
        state.records += 1;
        state.last_end = Some(range.end);
    }

    fn count_data(&mut self, range: AddressRange, row: Span) {
        self.records = self.records.map(|records| records + 1);
        if range.end > self.chain.address_end && !std::mem::replace(&mut self.has_passed_reach, true) {
            self.reader.warn_past_address_limit(self.chain.address_end, row.clone());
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
            self.reader.warn_missing_end_at(self.last_row, self.chain.end_record);
        }
        if self.aside > 0 {
            let message =
                format!("Skipped {} in records that are not for memory.", count(self.aside, "byte"));
            self.reader.log.push(Diagnostic::note(Code::Skipped, message));
        }
    }
}
