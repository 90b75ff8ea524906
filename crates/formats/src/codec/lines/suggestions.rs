//! Finds the edits that the position and the kind of a parse error suggest.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::{first_character, printable};
use hexdrop_core::text::{continuation_start, is_line_end, look_alike, next_line, whitespace_length};

use super::grammar::Grammar;
use super::record::{ParseError, ParseErrorKind, PrecedingText, RecordCursor};
use crate::codec::listing::FieldKind;
use crate::codec::loader::ChecksumScope;
use crate::codec::repair::{FixReason, RepairCandidate};

/// The maximum length of a record that can be repaired, including all its lines.
pub const MAX_RECORD_LENGTH: usize = 2000;
/// A text with more look-alike characters, spaces and line breaks than this is not a record.
const MAX_EDITS: usize = 32;

pub struct Repairer<'a> {
    grammar: &'a Grammar,
    original: &'a [u8],
    before: PrecedingText,
}

impl<'a> Repairer<'a> {
    /// Creates a repairer for the record at the start of `text`.
    pub fn new(grammar: &'a Grammar, text: &'a [u8], before: PrecedingText) -> Self {
        Self { grammar, original: &text[..text.len().min(MAX_RECORD_LENGTH)], before }
    }

    pub fn record<'d>(&self, candidate: &'d RepairCandidate) -> (RecordCursor<'d>, Option<ParseError>) {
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

    pub fn unchanged(&self) -> RepairCandidate {
        RepairCandidate::new(self.original.to_vec())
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
                    let content = if self.grammar.digits.is_hex() {
                        continuation_start(&candidate.text, span.start)
                    } else {
                        next_line(&candidate.text, span.start)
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

    /// Returns whether the candidate's record is valid, contains all the edits, and is separated from the following text.
    pub fn is_valid(&self, candidate: &RepairCandidate) -> bool {
        self.grammar.valid_record(&candidate.text, 0, self.before).is_some_and(|record| {
            let is_whole = self.original.len() < MAX_RECORD_LENGTH || !record.rest().is_empty();
            is_whole && candidate.changed.end <= record.span().end && !record.has_trailing_characters()
        })
    }

    fn keep_valid(&self, mut candidates: Vec<RepairCandidate>) -> Vec<RepairCandidate> {
        candidates.retain(|candidate| self.is_valid(candidate));
        candidates.dedup_by(|candidate, other| candidate.text == other.text);
        candidates
    }
}
