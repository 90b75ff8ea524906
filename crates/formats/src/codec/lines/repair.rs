//! Finds the edits that make a damaged record valid.

use std::ops::Range;

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::{first_character, printable};
use hexdrop_core::text::{is_line_end, line_end, line_prefix_end, look_alike, next_line, whitespace_length};

use super::grammar::{ChecksumScope, Grammar};
use super::record::{ParseError, ParseErrorKind, PrecedingText, Record};
use crate::codec::listing::FieldKind;
use crate::codec::records::{CONFUSABLE_DIGITS, MAX_GUESS_LENGTH, MAX_GUESSES};

/// The maximum length of a record that can be repaired, including all its lines.
pub const MAX_RECORD_LENGTH: usize = 2000;
/// A text with more look-alike characters, spaces and line breaks than this is not a record.
const MAX_EDITS: usize = 32;

/// The reason to believe that an edit is correct, apart from the fact that it makes the record valid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FixReason {
    /// The damage itself suggests the edit.
    SuggestedByDamage,
    /// The damage suggests the edit, and the edit joins lines.
    WrappedLine,
    /// The edit is only credible if the record's addresses then match those of the neighbouring records.
    NeedsNeighbours,
    Guess,
    /// The edit changes the checksum to match the rest of the record.
    RecomputedChecksum,
}

/// A possible repair: the text from the start of a damaged record onwards, with edits to that record.
#[derive(Clone)]
pub struct RepairCandidate {
    pub text: Vec<u8>,
    /// The beginning of a sentence that describes the edits, such as "With 0".
    pub change: String,
    pub reason: FixReason,
    /// The range from the first edit to the last.
    pub changed: Range<usize>,
}

pub struct Repairer<'a> {
    grammar: &'a Grammar,
    original: &'a [u8],
    before: PrecedingText,
}

impl RepairCandidate {
    fn with_edit(&self, span: Span, new: &str) -> Self {
        let text = [&self.text[..span.start], new.as_bytes(), &self.text[span.end..]].concat();
        let changed = self.changed.start.min(span.start)..span.start + new.len();
        let change = format!("With “{new}”");
        Self { text, change, reason: self.reason, changed }
    }

    fn with_reason(self, reason: FixReason) -> Self {
        Self { reason, ..self }
    }

    fn with_description(self, change: &str) -> Self {
        Self { change: change.to_owned(), ..self }
    }
}

impl<'a> Repairer<'a> {
    /// Creates a repairer for the record at the start of `text`.
    pub fn new(grammar: &'a Grammar, text: &'a [u8], before: PrecedingText) -> Self {
        Self { grammar, original: &text[..text.len().min(MAX_RECORD_LENGTH)], before }
    }

    pub fn record<'d>(&self, candidate: &'d RepairCandidate) -> (Record<'d>, Option<ParseError>) {
        self.grammar.record(&candidate.text, 0, self.before)
    }

    /// Returns the length of the original text that a valid candidate's record replaces.
    pub fn replaced_length(&self, candidate: &RepairCandidate) -> usize {
        self.record(candidate).0.span().end + self.original.len() - candidate.text.len()
    }

    /// Returns whether an edit lies in or before an address that no checksum covers.
    pub fn affects_unchecked_address(&self, candidate: &RepairCandidate) -> bool {
        let is_touched = |(span, field): &(Span, FieldKind)| {
            *field == FieldKind::Address && candidate.changed.start < span.end
        };
        self.grammar.checksum_scope != ChecksumScope::Record
            && self.record(candidate).0.fields.iter().any(is_touched)
    }

    /// Returns the valid candidates that the damage itself suggests.
    pub fn suggested(&self) -> Vec<RepairCandidate> {
        let unchanged = self.unchanged();
        let Some(ParseError { span, kind }) = self.record(&unchanged).1 else { return Vec::new() };
        let mut candidates = Vec::from_iter(self.cleaned_up());
        let (found, _) = first_character(&self.original[span.clone()]);
        if !span.is_empty() && self.grammar.digits.value(found).is_none() && !self.is_command(found) {
            candidates.extend(self.without_stray(span.clone()));
        }
        if let ParseErrorKind::NotOneOf(wanted) = kind {
            for mark in wanted.iter().copied().map(char::from) {
                // A sum cannot show at which position a digit was lost.
                let is_position_known = span.start == 0 || self.grammar.digits.value(mark).is_none();
                let added = unchanged.with_edit(span.start..span.start, &mark.to_string());
                candidates.push(unchanged.with_edit(span.clone(), &mark.to_string()));
                candidates.push(if is_position_known { added } else { added.with_reason(FixReason::Guess) });
            }
        }
        self.keep_valid(candidates)
    }

    /// Returns the valid candidates that are found by trying other digits. The record must have its own checksum.
    pub fn search_digits(&self) -> Vec<RepairCandidate> {
        let unchanged = self.unchanged();
        let (record, error) = self.record(&unchanged);
        // A wrong count causes a parse error, but a wrong address only makes the checksum invalid.
        let suspect = record.field(if error.is_some() { FieldKind::Count } else { FieldKind::Address });
        let mut candidates = self.with_each_digit(suspect.unwrap_or(0..0), FixReason::NeedsNeighbours);
        let mut guesses = match error {
            Some(ParseError { span, kind: ParseErrorKind::NoDigit(..) }) => {
                self.with_each_digit(span, FixReason::Guess)
            }
            Some(_) => Vec::new(),
            None => self.with_confused_digits(&record),
        };
        guesses.truncate(if guesses.len() > MAX_GUESSES { 0 } else { MAX_GUESSES });
        candidates.extend(guesses);
        candidates
    }

    /// Returns the record with a recomputed checksum, if nothing else is wrong with it.
    pub fn recomputed(&self) -> Option<RepairCandidate> {
        let unchanged = self.unchanged();
        let mismatch = self.record(&unchanged).0.mismatch?;
        self.keep_valid(vec![
            unchanged
                .with_edit(mismatch.span, &mismatch.corrected_text)
                .with_reason(FixReason::RecomputedChecksum),
        ])
        .pop()
    }

    /// Returns the record with one unreadable data digit replaced by zero. This shows the address range of the data.
    pub fn with_placeholder_digit(&self) -> Option<RepairCandidate> {
        let unchanged = self.unchanged();
        let ParseError { span, kind: ParseErrorKind::NoDigit(digits, FieldKind::Data) } =
            self.record(&unchanged).1?
        else {
            return None;
        };
        // If no count gives the length, the character may instead have been inserted.
        let candidate = unchanged.with_edit(span.clone(), &digits.encode(0, 1));
        (!span.is_empty() && self.record(&candidate).1.is_none()).then_some(candidate)
    }

    /// Returns the record without the invalid character, and without each earlier character that could be the stray
    /// one instead.
    fn without_stray(&self, invalid: Span) -> Vec<RepairCandidate> {
        let without = |span: Span| {
            let change = format!("Without the “{}”", printable(&self.original[span.clone()]));
            self.unchanged().with_edit(span, "").with_description(&change)
        };
        let mut candidates = self.keep_valid(vec![without(invalid.clone())]);
        // A stray tag or escape character shifts the later fields, so the error appears at a later character.
        if !candidates.is_empty() {
            let is_tag = |c: u8| c.is_ascii_graphic() && self.grammar.digits.value(c.into()).is_none();
            let earlier = (0..invalid.start).filter(|&at| is_tag(self.original[at]));
            candidates.extend(earlier.map(|at| without(at..at + 1)));
        }
        candidates
    }

    /// In a format with digits other than hex, a start character is more likely to be correct than the digits before
    /// it.
    fn is_command(&self, found: char) -> bool {
        !self.grammar.digits.is_hex() && u8::try_from(found).is_ok_and(|c| self.grammar.is_start_character(c))
    }

    fn unchanged(&self) -> RepairCandidate {
        let nothing = self.original.len()..self.original.len();
        RepairCandidate {
            text: self.original.to_vec(),
            change: String::new(),
            reason: FixReason::SuggestedByDamage,
            changed: nothing,
        }
    }

    /// Returns the record with look-alike characters replaced by digits, and with white space and line breaks removed
    /// from its fields.
    fn cleaned_up(&self) -> Option<RepairCandidate> {
        let mut candidate = self.unchanged();
        for changes in 0..MAX_EDITS {
            let Some(ParseError { span, kind }) = self.record(&candidate).1 else {
                let is_single = changes == 1 || candidate.reason == FixReason::WrappedLine;
                return Some(if is_single {
                    candidate
                } else {
                    candidate.with_description("With its stray characters fixed")
                });
            };
            let rest = &candidate.text[span.start..];
            candidate = match (kind, look_alike(first_character(rest).0)) {
                (ParseErrorKind::Invalid(..) | ParseErrorKind::ExtraCharacters, _) => return None,
                _ if span.start > 0 && rest.first().is_some_and(|&c| is_line_end(c)) => {
                    let next = next_line(&candidate.text, span.start);
                    let line = next..line_end(&candidate.text, next);
                    let content = if self.grammar.digits.is_hex() {
                        line_prefix_end(&candidate.text, line)
                    } else {
                        next
                    };
                    // The line break may have replaced a space.
                    let separator = if matches!(kind, ParseErrorKind::NotOneOf(b" ")) { " " } else { "" };
                    candidate
                        .with_edit(span.start..content, separator)
                        .with_description("With the lines joined")
                        .with_reason(FixReason::WrappedLine)
                }
                _ if whitespace_length(rest) > 0 => candidate
                    .with_edit(span.start..span.start + whitespace_length(rest), "")
                    .with_description("Without the space"),
                (_, Some(digit)) if self.grammar.digits.is_hex() => {
                    candidate.with_edit(span, &char::from(digit).to_string())
                }
                _ => return None,
            };
        }
        None
    }

    /// Returns the valid candidates in which one character of `span` is replaced by another digit.
    fn with_each_digit(&self, span: Span, reason: FixReason) -> Vec<RepairCandidate> {
        let (unchanged, mut candidates, mut at) =
            (self.unchanged().with_reason(reason), Vec::new(), span.start);
        while at < span.end {
            let (found, length) = first_character(&self.original[at..]);
            let others = self.grammar.digits.all().filter(|&digit| digit != found);
            candidates.extend(others.map(|digit| {
                let change =
                    format!("With {digit} instead of “{}”", printable(&self.original[at..at + length]));
                unchanged.with_edit(at..at + length, &digit.to_string()).with_description(&change)
            }));
            at += length;
        }
        self.keep_valid(candidates)
    }

    /// Returns the valid candidates in which one digit is replaced by a digit that OCR or a reader often confuses
    /// with it.
    fn with_confused_digits(&self, record: &Record) -> Vec<RepairCandidate> {
        let (unchanged, mut candidates) = (self.unchanged().with_reason(FixReason::Guess), Vec::new());
        let is_worth_trying = self.grammar.digits.is_hex() && record.consumed().len() <= MAX_GUESS_LENGTH;
        for (at, &found) in record.consumed().iter().enumerate().filter(|_| is_worth_trying) {
            for &[_, other] in CONFUSABLE_DIGITS.iter().filter(|pair| pair[0] == found.to_ascii_uppercase()) {
                let (found, other) = (char::from(found), char::from(other).to_string());
                let change = format!("If character {} is {other} instead of {found},", at + 1);
                candidates.push(unchanged.with_edit(at..at + 1, &other).with_description(&change));
            }
        }
        self.keep_valid(candidates)
    }

    /// Keeps the candidates whose record is valid, contains all the edits, and is separated from the following text.
    fn keep_valid(&self, mut candidates: Vec<RepairCandidate>) -> Vec<RepairCandidate> {
        candidates.retain(|candidate| {
            self.grammar.valid_record(&candidate.text, 0, self.before).is_some_and(|record| {
                let is_whole = self.original.len() < MAX_RECORD_LENGTH || !record.rest().is_empty();
                is_whole && candidate.changed.end <= record.span().end && !record.has_trailing_characters()
            })
        });
        candidates.dedup_by(|candidate, other| candidate.text == other.text);
        candidates
    }
}
