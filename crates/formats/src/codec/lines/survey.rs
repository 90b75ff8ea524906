//! Finds how much of a text follows a grammar, for detection.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::{Encoding, is_line_end, line_prefix_end};

use super::grammar::{Check, Grammar};
use super::record::{Before, Record, Statement};
use super::resemblance::{after_comment_mark, is_plainly_data};
use crate::codec::evidence::{Evidence, LayoutMarkers, Proportion};

/// So many lines of a text are tried before the rest is looked at.
const PROBES: usize = 24;
/// So many records are no chance, however much text stands before and after them.
const TELLING_RECORDS: usize = 4;
/// A record shows within so many characters whether it is telling.
const LONGEST_TELLING: usize = 32;
/// A start character, a count, an address and a checksum.
const SHORTEST_EIGHT_BIT_RECORD: usize = 7;

/// A few lines from all over a text, by which most grammars are turned down at little cost.
pub struct Probes<'a> {
    text: &'a [u8],
    /// Where each begins, and where it goes on after a margin.
    starts: Vec<usize>,
}

fn lines(text: &[u8]) -> impl Iterator<Item = Span> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text).chain([text.len()]);
    let lines = ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end));
    lines.filter(|line| !line.is_empty())
}

impl<'a> Probes<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        let (mut starts, mut next) = (Vec::new(), 0);
        for line in lines(text) {
            if line.end > next {
                next = line.end + text.len() / PROBES;
                starts.extend([line.start, line_prefix_end(text, line)]);
            }
        }
        starts.dedup();
        Self { text, starts }
    }

    fn find(&self, grammar: &Grammar) -> bool {
        let first = self.starts.iter().find_map(|&start| {
            let (record, fault) =
                grammar.record(self.text, grammar.after_filler(self.text, start), Before::default());
            let says_something =
                record.is_telling || record.is_checked || !record.data.is_empty() || record.runs_on();
            (fault.is_none() && says_something).then_some(record)
        });
        // Every list of numbers has bare data.
        first.is_some_and(|record| !record.is_bare() || self.has_telling_mark(grammar))
    }

    fn has_telling_mark(&self, grammar: &Grammar) -> bool {
        let mut places = grammar.marks.iter().flat_map(|&mark| memchr::memchr_iter(mark, self.text));
        places.any(|at| {
            let text = &self.text[..self.text.len().min(at + LONGEST_TELLING)];
            let (record, _) = grammar.record(text, at, Before::default());
            record.is_telling || matches!(record.statements[..], [(_, Statement::Begin)])
        })
    }
}

/// What was found of one grammar. The amounts are characters, unless they are named otherwise.
#[derive(Default)]
pub struct Survey {
    /// Of the records that are well-formed, and of those whose checksum holds.
    pub fitting: usize,
    pub checked: usize,
    /// The records that have data, and the lines that have several records.
    pub data_records: usize,
    pub shared_lines: usize,
    /// The addresses before data: all of them, those at which the data before them ended, and those below that.
    pub addresses: usize,
    pub following: usize,
    pub falling: usize,
    pub highest_address: u64,
    /// Whether a header states the size that the data has.
    pub has_stated_size: bool,
    pub has_start: bool,
    pub has_letters: bool,
    /// Whether the records with data differ in length, as the numbers of a list do not.
    pub has_varied_lengths: bool,
    /// The records that hardly any other text has.
    telling: usize,
    /// Whether an address comes before anything that is plainly data.
    begins_with_address: Option<bool>,
    /// Of other text that is no comment: between the records, and before or after them.
    amid: usize,
    around: usize,
    /// Of that, what looks like data.
    damaged: usize,
    size: u64,
    last_length: Option<u64>,
    stated_size: Option<u64>,
    given: Option<u64>,
    end: Option<u64>,
}

impl Survey {
    /// Nothing, unless the text has data that is sound or damaged, or several telling records.
    pub fn of(grammar: &Grammar, probes: &Probes) -> Option<Self> {
        if !probes.find(grammar) {
            return None;
        }
        let (mut survey, mut before, mut unplaced) = (Self::default(), Before::default(), 0);
        let text = probes.text;
        for line in lines(text) {
            let mut at = grammar.after_margin(text, grammar.after_filler(text, line.start)..line.end, before);
            let (first, mut records) = (at, 0);
            while let (record, None) = grammar.record(text, at, before) {
                *if survey.fitting == 0 { &mut survey.around } else { &mut survey.amid } +=
                    std::mem::take(&mut unplaced);
                survey.add(&record);
                (at, before, records) =
                    (grammar.after_filler(text, record.span().end), record.as_before(), records + 1);
            }
            if survey.begins_with_address.is_none() && is_plainly_data(&text[first..line.end], grammar.digits)
            {
                survey.begins_with_address = Some(false);
            }
            survey.shared_lines += usize::from(records > 1);
            let rest = &text[at.min(line.end)..line.end];
            if !rest.is_empty() && after_comment_mark(rest).is_none() {
                unplaced += rest.len();
                survey.damaged += if is_plainly_data(rest, grammar.digits) { rest.len() } else { 0 };
                before = Before::default();
            }
        }
        survey.around += unplaced;
        survey.has_stated_size = survey.stated_size == Some(survey.size);
        (survey.data_records + survey.damaged > 0 || survey.telling > 1).then_some(survey)
    }

    /// The same for a grammar that uses all eight bits, and the bytes of a file.
    pub fn of_eight_bits(grammar: &Grammar, bytes: &[u8]) -> Option<Self> {
        let begins_record = |at: usize| {
            let length = bytes[at + 1..].iter().take_while(|&&c| c >= b'0').count() + 1;
            length >= SHORTEST_EIGHT_BIT_RECORD && bytes.get(at + length).is_none_or(|&c| is_line_end(c))
        };
        let mut marks = memchr::memchr_iter(*grammar.marks.first()?, bytes);
        marks
            .any(|at| (at == 0 || !bytes[at - 1].is_ascii_alphanumeric()) && begins_record(at))
            .then_some(())?;
        let survey = Self::of(grammar, &Probes::of(&Encoding::EightBit.decode(bytes)))?;
        // Any bytes at all are text in eight bits.
        (survey.share(survey.fitting) >= Proportion::Much).then_some(survey)
    }

    fn add(&mut self, record: &Record) {
        let length = record.span().len();
        self.fitting += length;
        self.checked += if record.is_checked && record.mismatch.is_none() { length } else { 0 };
        self.data_records += usize::from(!record.data.is_empty());
        self.telling += usize::from(record.is_telling);
        self.has_letters |= record.taken().iter().any(u8::is_ascii_alphabetic);
        for (_, statement) in &record.statements {
            match *statement {
                Statement::Begin => self.telling += usize::from(self.data_records + self.telling == 0),
                Statement::Address(address) => {
                    self.given = Some(address);
                    self.begins_with_address.get_or_insert(true);
                }
                Statement::Data(ref held) => self.add_data(held.len() as u64),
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
        let given = self.given.take();
        if let Some(address) = given {
            self.addresses += 1;
            self.following += usize::from(self.end == Some(address));
            self.falling += usize::from(self.end > Some(address));
            self.highest_address = self.highest_address.max(address);
        }
        self.end = given.or(self.end).map(|address| address.saturating_add(length));
        self.size += length;
        self.has_varied_lengths |= self.last_length.replace(length).is_some_and(|last| last != length);
    }

    fn share(&self, characters: usize) -> Proportion {
        Proportion::of(characters, self.fitting + self.amid + self.around)
    }

    /// Whether most of the text is records, or looks like damaged ones.
    fn is_mostly_own(&self) -> bool {
        self.share(self.fitting + self.damaged) >= Proportion::Most
    }

    /// Whether the records are most of the text, apart from titles before them and remarks after them.
    pub fn is_one_block(&self) -> bool {
        let is_enough = self.share(self.fitting) >= Proportion::Much || self.data_records >= TELLING_RECORDS;
        is_enough && self.data_records > 0 && self.fitting > self.amid && self.fitting >= self.damaged
    }

    /// Whether there are too many records for chance, and few other numbers, whatever words stand beside them.
    pub fn is_annotated_list(&self) -> bool {
        self.data_records >= TELLING_RECORDS
            && Proportion::of(self.fitting, self.fitting + self.damaged) == Proportion::NearlyAll
    }

    /// Whether no other text looks like data.
    pub fn is_all(&self) -> bool {
        self.is_one_block() && self.damaged == 0
    }

    /// Whether two in three addresses go on where the data before them ended, so that they are no column of data.
    pub fn is_orderly(&self) -> bool {
        self.shared_lines == 0 && self.following > 0 && self.following * 3 >= (self.addresses - 1) * 2
    }

    /// The next best: several addresses, of which none goes back, and some go on.
    pub fn only_rises(&self) -> bool {
        self.falling == 0 && self.following > 0 && self.addresses >= TELLING_RECORDS
    }

    /// What most formats make of it: checksums that hold, or else a block of records with their own marks.
    pub fn evidence(&self, grammar: &Grammar) -> Option<Evidence> {
        if self.checked > 0 && (self.data_records > 0 || self.is_mostly_own()) {
            let is_lone = self.data_records <= 1 && self.share(self.fitting) < Proportion::Most;
            return Some(if is_lone {
                Evidence::single_record(self.fitting)
            } else {
                Evidence::checksums(self.checked, self.fitting)
            });
        }
        // Records whose checksums are all wrong still have their form.
        let has_marks = self.telling > 0 || matches!(grammar.check, Check::Data | Check::Record);
        let is_sound_enough = has_marks && self.is_one_block();
        let is_bounded = self.around == 0 && (self.data_records > 0 || !grammar.digits.are_hex());
        let is_framed = self.telling > 1 && (self.is_mostly_own() || is_bounded);
        // Any text in base 64 has a few records by chance.
        let is_placed = match grammar.digits.are_hex() {
            true => self.addresses > 0 || grammar.origin.is_some() || is_framed,
            false => self.begins_with_address == Some(true),
        };
        ((is_sound_enough || is_framed) && is_placed)
            .then(|| Evidence::layout(LayoutMarkers::Unique, self.fitting))
    }
}
