//! Measures how well a text matches a grammar, for format detection.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::{Encoding, is_line_end, line_prefix_end};

use super::grammar::Grammar;
use super::heuristics::{after_comment_mark, is_clearly_data};
use super::record::{FieldStatement, PrecedingText, RecordCursor};
use crate::codec::evidence::{Evidence, LayoutMarkers, Proportion};
use crate::codec::loader::ChecksumScope;
use crate::codec::loader::Statement;

/// The number of lines that are tried before the whole text is examined.
const SAMPLE_LINE_COUNT: usize = 24;
/// This many records are not a coincidence, regardless of how much text precedes and follows them.
const MIN_CONVINCING_RECORDS: usize = 4;
/// The number of characters that are enough to show whether a record is distinctive.
const DISTINCTIVE_PREFIX_LENGTH: usize = 32;
/// The length of a start character, a count, an address and a checksum.
const MIN_EIGHT_BIT_RECORD_LENGTH: usize = 7;

/// A few lines from all parts of a text, which are used to reject most grammars cheaply.
pub struct SampleLines<'a> {
    text: &'a [u8],
    /// The start of each line, and the position after its prefix, such as a prompt.
    starts: Vec<usize>,
}

fn lines(text: &[u8]) -> impl Iterator<Item = Span> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text).chain([text.len()]);
    let lines = ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end));
    lines.filter(|line| !line.is_empty())
}

impl<'a> SampleLines<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        let (mut starts, mut next) = (Vec::new(), 0);
        for line in lines(text) {
            if line.end > next {
                next = line.end + text.len() / SAMPLE_LINE_COUNT;
                starts.extend([line.start, line_prefix_end(text, line)]);
            }
        }
        starts.dedup();
        Self { text, starts }
    }

    fn may_match(&self, grammar: &Grammar) -> bool {
        let first = self.starts.iter().find_map(|&start| {
            let (record, error) =
                grammar.record(self.text, grammar.after_filler(self.text, start), PrecedingText::default());
            let has_content = record.is_distinctive
                || record.is_checked
                || !record.data.is_empty()
                || record.has_trailing_characters();
            (error.is_none() && has_content).then_some(record)
        });
        // Data alone proves nothing, because any list of numbers looks the same.
        first.is_some_and(|record| !record.is_data_only() || self.has_distinctive_record(grammar))
    }

    fn has_distinctive_record(&self, grammar: &Grammar) -> bool {
        let mut offsets =
            grammar.start_characters.iter().flat_map(|&mark| memchr::memchr_iter(mark, self.text));
        offsets.any(|at| {
            let text = &self.text[..self.text.len().min(at + DISTINCTIVE_PREFIX_LENGTH)];
            let (record, _) = grammar.record(text, at, PrecedingText::default());
            record.is_distinctive
                || matches!(record.statements[..], [FieldStatement { statement: Statement::Begin, .. }])
        })
    }
}

/// How well a text matches one grammar.
#[derive(Default)]
pub struct GrammarStatistics {
    /// The number of characters in well-formed records.
    pub matched: usize,
    /// The number of characters in records with a valid checksum.
    pub checked: usize,
    /// The number of records that have data.
    pub data_records: usize,
    /// The number of lines that have more than one record.
    pub multi_record_lines: usize,
    /// The number of addresses that are followed by data.
    pub addresses: usize,
    /// The number of addresses that equal the end of the previous data.
    pub contiguous_addresses: usize,
    /// The number of addresses that are below the end of the previous data.
    pub backward_addresses: usize,
    pub highest_address: u64,
    /// Whether a header states a size that matches the data.
    pub has_stated_size: bool,
    pub has_start: bool,
    pub has_letters: bool,
    /// Whether the data records differ in length. The numbers in a list do not.
    pub has_varied_lengths: bool,
    /// The number of records whose syntax is rare in any other text.
    distinctive_records: usize,
    /// Whether an address comes before anything that is clearly data.
    begins_with_address: Option<bool>,
    /// The number of characters between the records that are neither records nor comments.
    text_between: usize,
    /// Like `text_between`, for the characters before the first record and after the last.
    text_around: usize,
    /// The number of characters outside records and comments that look like data.
    damaged: usize,
    size: u64,
    last_length: Option<u64>,
    stated_size: Option<u64>,
    pending_address: Option<u64>,
    end: Option<u64>,
}

impl GrammarStatistics {
    /// Returns `None` unless the text has valid or damaged data, or several distinctive records.
    pub fn of(grammar: &Grammar, sample: &SampleLines) -> Option<Self> {
        if !sample.may_match(grammar) {
            return None;
        }
        let (mut statistics, mut before, mut pending_text) = (Self::default(), PrecedingText::default(), 0);
        let text = sample.text;
        for line in lines(text) {
            let mut at = grammar.after_prefix(text, grammar.after_filler(text, line.start)..line.end, before);
            let (first, mut records) = (at, 0);
            while let (record, None) = grammar.record(text, at, before) {
                *if statistics.matched == 0 {
                    &mut statistics.text_around
                } else {
                    &mut statistics.text_between
                } += std::mem::take(&mut pending_text);
                statistics.add(&record);
                (at, before, records) =
                    (grammar.after_filler(text, record.span().end), record.as_preceding_text(), records + 1);
            }
            if statistics.begins_with_address.is_none()
                && is_clearly_data(&text[first..line.end], grammar.digits)
            {
                statistics.begins_with_address = Some(false);
            }
            statistics.multi_record_lines += usize::from(records > 1);
            let rest = &text[at.min(line.end)..line.end];
            if !rest.is_empty() && after_comment_mark(rest).is_none() {
                pending_text += rest.len();
                statistics.damaged += if is_clearly_data(rest, grammar.digits) { rest.len() } else { 0 };
                before = PrecedingText::default();
            }
        }
        statistics.text_around += pending_text;
        statistics.has_stated_size = statistics.stated_size == Some(statistics.size);
        (statistics.data_records + statistics.damaged > 0 || statistics.distinctive_records > 1)
            .then_some(statistics)
    }

    /// Like [`Self::of`], for a grammar that uses all eight bits. `bytes` are the file's undecoded bytes.
    pub fn of_eight_bit_text(grammar: &Grammar, bytes: &[u8]) -> Option<Self> {
        let begins_record = |at: usize| {
            let length = bytes[at + 1..].iter().take_while(|&&c| c >= b'0').count() + 1;
            length >= MIN_EIGHT_BIT_RECORD_LENGTH && bytes.get(at + length).is_none_or(|&c| is_line_end(c))
        };
        let mut start_characters = memchr::memchr_iter(*grammar.start_characters.first()?, bytes);
        start_characters
            .any(|at| (at == 0 || !bytes[at - 1].is_ascii_alphanumeric()) && begins_record(at))
            .then_some(())?;
        let statistics = Self::of(grammar, &SampleLines::of(&Encoding::EightBit.decode(bytes)))?;
        // Any bytes are valid eight-bit text, so the records must be a large part of the file.
        (statistics.proportion(statistics.matched) >= Proportion::Much).then_some(statistics)
    }

    fn add(&mut self, record: &RecordCursor) {
        let length = record.span().len();
        self.matched += length;
        self.checked += if record.is_checked && record.mismatch.is_none() { length } else { 0 };
        self.data_records += usize::from(!record.data.is_empty());
        self.distinctive_records += usize::from(record.is_distinctive);
        self.has_letters |= record.consumed().iter().any(u8::is_ascii_alphabetic);
        for field in &record.statements {
            match field.statement {
                Statement::Begin => {
                    self.distinctive_records += usize::from(self.data_records + self.distinctive_records == 0)
                }
                Statement::Address(address) => {
                    self.pending_address = Some(address);
                    self.begins_with_address.get_or_insert(true);
                }
                Statement::Data { .. } => self.add_data(field.data.len() as u64),
                Statement::Zeros(length) => {
                    self.data_records += 1;
                    self.add_data(length);
                }
                Statement::Size { units, unit } => self.stated_size = Some(units * unit),
                Statement::Start(_) => self.has_start = true,
                _ => {}
            }
        }
    }

    fn add_data(&mut self, length: u64) {
        let given = self.pending_address.take();
        if let Some(address) = given {
            self.addresses += 1;
            self.contiguous_addresses += usize::from(self.end == Some(address));
            self.backward_addresses += usize::from(self.end > Some(address));
            self.highest_address = self.highest_address.max(address);
        }
        self.end = given.or(self.end).map(|address| address.saturating_add(length));
        self.size += length;
        self.has_varied_lengths |= self.last_length.replace(length).is_some_and(|last| last != length);
    }

    fn proportion(&self, characters: usize) -> Proportion {
        Proportion::of(characters, self.matched + self.text_between + self.text_around)
    }

    /// Returns whether most of the text is records or looks like damaged records.
    fn is_mostly_records(&self) -> bool {
        self.proportion(self.matched + self.damaged) >= Proportion::Most
    }

    /// Returns whether the records are most of the text, apart from titles before them and remarks after them.
    pub fn is_one_block(&self) -> bool {
        let is_enough =
            self.proportion(self.matched) >= Proportion::Much || self.data_records >= MIN_CONVINCING_RECORDS;
        is_enough && self.data_records > 0 && self.matched > self.text_between && self.matched >= self.damaged
    }

    /// Returns whether there are too many records for a coincidence and few other numbers. Words are ignored.
    pub fn is_annotated_list(&self) -> bool {
        self.data_records >= MIN_CONVINCING_RECORDS
            && Proportion::of(self.matched, self.matched + self.damaged) == Proportion::NearlyAll
    }

    /// Returns whether the records form one block and no other text looks like data.
    pub fn is_only_data_block(&self) -> bool {
        self.is_one_block() && self.damaged == 0
    }

    /// Returns whether each line has at most one record and at least two thirds of the addresses continue from the
    /// previous data. This shows that they are addresses and not a column of data.
    pub fn is_mostly_contiguous(&self) -> bool {
        self.multi_record_lines == 0
            && self.contiguous_addresses > 0
            && self.contiguous_addresses * 3 >= (self.addresses - 1) * 2
    }

    /// A weaker test than [`Self::is_mostly_contiguous`]: there are several addresses, none goes backwards, and at
    /// least one continues from the previous data.
    pub fn is_ascending(&self) -> bool {
        self.backward_addresses == 0
            && self.contiguous_addresses > 0
            && self.addresses >= MIN_CONVINCING_RECORDS
    }

    /// Returns the evidence that most formats use: valid checksums, or else a block of records with distinctive
    /// syntax.
    pub fn evidence(&self, grammar: &Grammar) -> Option<Evidence> {
        if self.checked > 0 && (self.data_records > 0 || self.is_mostly_records()) {
            let is_single_record = self.data_records <= 1 && self.proportion(self.matched) < Proportion::Most;
            return Some(if is_single_record {
                Evidence::single_record(self.matched)
            } else {
                Evidence::checksums(self.checked, self.matched)
            });
        }
        // The layout of records with checksums is distinctive even if all the checksums are wrong.
        let has_markers = self.distinctive_records > 0
            || matches!(grammar.checksum_scope, ChecksumScope::Data | ChecksumScope::Record);
        let is_marked_block = has_markers && self.is_one_block();
        let is_bounded = self.text_around == 0 && (self.data_records > 0 || !grammar.digits.is_hex());
        let is_framed = self.distinctive_records > 1 && (self.is_mostly_records() || is_bounded);
        // Any base-64 text contains a few records by chance, so with digits other than hex an address must come
        // first.
        let has_address = match grammar.digits.is_hex() {
            true => self.addresses > 0 || grammar.default_address.is_some() || is_framed,
            false => self.begins_with_address == Some(true),
        };
        ((is_marked_block || is_framed) && has_address)
            .then(|| Evidence::layout(LayoutMarkers::Unique, self.matched))
    }
}
