//! Finds the changes after which a damaged record is sound.

use std::ops::Range;

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::{first_character, printable};
use hexdrop_core::text::{is_line_end, line_end, line_prefix_end, look_alike, next_line, whitespace_length};

use super::grammar::{Check, Grammar};
use super::record::{Before, Fault, FaultKind, Record};
use crate::codec::listing::FieldKind;
use crate::codec::records::{CONFUSED, LONGEST_GUESSED, MOST_GUESSES};

/// No record that is mended is longer, with all its lines.
pub const LONGEST: usize = 2000;
/// With more look-alikes, blanks and line breaks than this, a text is no record.
const MOST_CHANGES: usize = 32;

/// What speaks for a change, besides that the record is sound with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grounds {
    /// The damage suggests it.
    Damage,
    /// The same, where it joins lines.
    Wrapped,
    /// Nothing, unless the record then fits its neighbours.
    Neighbours,
    Nothing,
    /// It changes the checksum to suit the rest.
    Recomputed,
}

/// The text from a damaged record on, with changes to that record.
#[derive(Clone)]
pub struct Draft {
    pub text: Vec<u8>,
    /// The beginning of a sentence, such as "With 0".
    pub change: String,
    pub grounds: Grounds,
    /// From the first change to the last.
    pub changed: Range<usize>,
}

pub struct Mender<'a> {
    grammar: &'a Grammar,
    original: &'a [u8],
    before: Before,
}

impl Draft {
    fn with(&self, span: Span, new: &str) -> Self {
        let text = [&self.text[..span.start], new.as_bytes(), &self.text[span.end..]].concat();
        let changed = self.changed.start.min(span.start)..span.start + new.len();
        let change = format!("With “{new}”");
        Self { text, change, grounds: self.grounds, changed }
    }

    fn because(self, grounds: Grounds) -> Self {
        Self { grounds, ..self }
    }

    fn described(self, change: &str) -> Self {
        Self { change: change.to_owned(), ..self }
    }
}

impl<'a> Mender<'a> {
    /// For the record with which `text` begins.
    pub fn new(grammar: &'a Grammar, text: &'a [u8], before: Before) -> Self {
        Self { grammar, original: &text[..text.len().min(LONGEST)], before }
    }

    pub fn record<'d>(&self, draft: &'d Draft) -> (Record<'d>, Option<Fault>) {
        self.grammar.record(&draft.text, 0, self.before)
    }

    /// How much of the original a sound draft's record replaces.
    pub fn replaced(&self, draft: &Draft) -> usize {
        self.record(draft).0.span().end + self.original.len() - draft.text.len()
    }

    /// Whether a change lies in or before an address that no checksum covers.
    pub fn moves_unchecked(&self, draft: &Draft) -> bool {
        let is_touched = |(span, field): &(Span, FieldKind)| {
            *field == FieldKind::Address && draft.changed.start < span.end
        };
        self.grammar.check != Check::Record && self.record(draft).0.fields.iter().any(is_touched)
    }

    /// The sound records that the damage itself suggests.
    pub fn suggested(&self) -> Vec<Draft> {
        let unchanged = self.unchanged();
        let Some(Fault { span, kind }) = self.record(&unchanged).1 else { return Vec::new() };
        let mut drafts = Vec::from_iter(self.tidied());
        let (found, _) = first_character(&self.original[span.clone()]);
        if !span.is_empty() && self.grammar.digits.value(found).is_none() && !self.is_command(found) {
            drafts.extend(self.without_stray(span.clone()));
        }
        if let FaultKind::NotOneOf(wanted) = kind {
            for mark in wanted.iter().copied().map(char::from) {
                // A sum does not show where among the digits one was lost.
                let is_placed = span.start == 0 || self.grammar.digits.value(mark).is_none();
                let added = unchanged.with(span.start..span.start, &mark.to_string());
                drafts.push(unchanged.with(span.clone(), &mark.to_string()));
                drafts.push(if is_placed { added } else { added.because(Grounds::Nothing) });
            }
        }
        self.keep_sound(drafts)
    }

    /// Those that are found by trying digits, for a record that has a checksum of its own.
    pub fn tried(&self) -> Vec<Draft> {
        let unchanged = self.unchanged();
        let (record, fault) = self.record(&unchanged);
        // A wrong count spoils the record's form, and a wrong address only its checksum.
        let suspect = record.field(if fault.is_some() { FieldKind::Count } else { FieldKind::Address });
        let mut drafts = self.each_digit(suspect.unwrap_or(0..0), Grounds::Neighbours);
        let mut guesses = match fault {
            Some(Fault { span, kind: FaultKind::NoDigit(..) }) => self.each_digit(span, Grounds::Nothing),
            Some(_) => Vec::new(),
            None => self.confused(&record),
        };
        guesses.truncate(if guesses.len() > MOST_GUESSES { 0 } else { MOST_GUESSES });
        drafts.extend(guesses);
        drafts
    }

    /// The record with the checksum that its other fields give, if nothing else is wrong with it.
    pub fn recomputed(&self) -> Option<Draft> {
        let unchanged = self.unchanged();
        let mismatch = self.record(&unchanged).0.mismatch?;
        self.keep_sound(vec![unchanged.with(mismatch.span, &mismatch.right).because(Grounds::Recomputed)])
            .pop()
    }

    /// The record with a zero for one unreadable digit of its data, which shows where it lies.
    pub fn outlined(&self) -> Option<Draft> {
        let unchanged = self.unchanged();
        let Fault { span, kind: FaultKind::NoDigit(digits, FieldKind::Data) } = self.record(&unchanged).1?
        else {
            return None;
        };
        // Where no count gives the length, a character may as well have been added.
        let draft = unchanged.with(span.clone(), &digits.spell(0, 1));
        (!span.is_empty() && self.record(&draft).1.is_none()).then_some(draft)
    }

    /// The record without the character at fault, and without each earlier one that could be the stray one instead.
    fn without_stray(&self, at_fault: Span) -> Vec<Draft> {
        let without = |span: Span| {
            let change = format!("Without the “{}”", printable(&self.original[span.clone()]));
            self.unchanged().with(span, "").described(&change)
        };
        let mut drafts = self.keep_sound(vec![without(at_fault.clone())]);
        // A stray tag or escape puts what follows out of step, so that a later one seems to be at fault.
        if !drafts.is_empty() {
            let is_tag = |c: u8| c.is_ascii_graphic() && self.grammar.digits.value(c.into()).is_none();
            let earlier = (0..at_fault.start).filter(|&at| is_tag(self.original[at]));
            drafts.extend(earlier.map(|at| without(at..at + 1)));
        }
        drafts
    }

    /// Among digits that are letters, a mark is more likely right than the digits before it.
    fn is_command(&self, found: char) -> bool {
        !self.grammar.digits.are_hex() && u8::try_from(found).is_ok_and(|c| self.grammar.is_mark(c))
    }

    fn unchanged(&self) -> Draft {
        let nothing = self.original.len()..self.original.len();
        Draft {
            text: self.original.to_vec(),
            change: String::new(),
            grounds: Grounds::Damage,
            changed: nothing,
        }
    }

    /// The record with digits for their look-alikes, and without blanks and line breaks amid its fields.
    fn tidied(&self) -> Option<Draft> {
        let mut draft = self.unchanged();
        for changes in 0..MOST_CHANGES {
            let Some(Fault { span, kind }) = self.record(&draft).1 else {
                let is_single = changes == 1 || draft.grounds == Grounds::Wrapped;
                return Some(if is_single {
                    draft
                } else {
                    draft.described("With its stray characters mended")
                });
            };
            let rest = &draft.text[span.start..];
            draft = match (kind, look_alike(first_character(rest).0)) {
                (FaultKind::Invalid(..) | FaultKind::Surplus, _) => return None,
                _ if span.start > 0 && rest.first().is_some_and(|&c| is_line_end(c)) => {
                    let next = next_line(&draft.text, span.start);
                    let line = next..line_end(&draft.text, next);
                    let content =
                        if self.grammar.digits.are_hex() { line_prefix_end(&draft.text, line) } else { next };
                    // The break may stand where a blank did.
                    let joint = if matches!(kind, FaultKind::NotOneOf(b" ")) { " " } else { "" };
                    draft
                        .with(span.start..content, joint)
                        .described("With the lines joined")
                        .because(Grounds::Wrapped)
                }
                _ if whitespace_length(rest) > 0 => draft
                    .with(span.start..span.start + whitespace_length(rest), "")
                    .described("Without the blank"),
                (_, Some(digit)) if self.grammar.digits.are_hex() => {
                    draft.with(span, &char::from(digit).to_string())
                }
                _ => return None,
            };
        }
        None
    }

    /// The sound records that have another digit for one character of `span`.
    fn each_digit(&self, span: Span, grounds: Grounds) -> Vec<Draft> {
        let (unchanged, mut drafts, mut at) = (self.unchanged().because(grounds), Vec::new(), span.start);
        while at < span.end {
            let (found, length) = first_character(&self.original[at..]);
            let others = self.grammar.digits.all().filter(|&digit| digit != found);
            drafts.extend(others.map(|digit| {
                let change = format!("With {digit} for the “{}”", printable(&self.original[at..at + length]));
                unchanged.with(at..at + length, &digit.to_string()).described(&change)
            }));
            at += length;
        }
        self.keep_sound(drafts)
    }

    /// Those in which one digit is what a scanner or a tired eye takes it for.
    fn confused(&self, record: &Record) -> Vec<Draft> {
        let (unchanged, mut drafts) = (self.unchanged().because(Grounds::Nothing), Vec::new());
        let is_worth_trying = self.grammar.digits.are_hex() && record.taken().len() <= LONGEST_GUESSED;
        for (at, &found) in record.taken().iter().enumerate().filter(|_| is_worth_trying) {
            for &[_, other] in CONFUSED.iter().filter(|pair| pair[0] == found.to_ascii_uppercase()) {
                let (found, other) = (char::from(found), char::from(other).to_string());
                let change = format!("If character {} is {other} instead of {found},", at + 1);
                drafts.push(unchanged.with(at..at + 1, &other).described(&change));
            }
        }
        self.keep_sound(drafts)
    }

    /// Keeps those whose record is sound, has all their changes, and stands clear of what follows.
    fn keep_sound(&self, mut drafts: Vec<Draft>) -> Vec<Draft> {
        drafts.retain(|draft| {
            self.grammar.sound(&draft.text, 0, self.before).is_some_and(|record| {
                let is_whole = self.original.len() < LONGEST || !record.rest().is_empty();
                is_whole && draft.changed.end <= record.span().end && !record.runs_on()
            })
        });
        drafts.dedup_by(|draft, other| draft.text == other.text);
        drafts
    }
}
