//! Describes a damaged record to the repair search, and decides whether each fix is confirmed or a guess.

use hexdrop_core::diagnostic::{Fix, FixKind};
use hexdrop_core::printable::printable;
use hexdrop_core::text::{line_end, next_line};

use super::grammar::Grammar;
use super::record::{ParseError, ParseErrorKind, RecordCursor};
use super::suggestions::{MAX_RECORD_LENGTH, Repairer};
use crate::codec::digits::Digits;
use crate::codec::listing::FieldKind;
use crate::codec::loader::ChecksumScope;
use crate::codec::repair::{DamagedRecord, FixReason, RepairCandidate, Suspect, with_each_digit};

/// The context of the damaged record at `start`.
pub struct FixContext<'a> {
    pub grammar: &'a Grammar,
    pub text: &'a [u8],
    pub start: usize,
    pub repairer: &'a Repairer<'a>,
    /// The repairs that the damage suggests.
    pub suggested: &'a [RepairCandidate],
    /// The end address of the previous data.
    pub last_end: Option<u64>,
    /// Whether a later checksum is valid after the record is repaired.
    pub is_confirmed_later: bool,
}

impl DamagedRecord for FixContext<'_> {
    fn digits(&self) -> &'static Digits {
        self.grammar.digits
    }

    fn unchanged(&self) -> RepairCandidate {
        self.repairer.unchanged()
    }

    fn is_valid(&self, candidate: &RepairCandidate) -> bool {
        self.repairer.is_valid(candidate)
    }

    fn suggested(&self) -> Vec<RepairCandidate> {
        self.suggested.to_vec()
    }

    fn with_corrected_field(&self) -> Vec<RepairCandidate> {
        let unchanged = self.unchanged();
        let (record, error) = self.repairer.record(&unchanged);
        // A wrong count causes a parse error, but a wrong address only makes the checksum invalid.
        match record.field(if error.is_some() { FieldKind::Count } else { FieldKind::Address }) {
            Some(span) if self.has_own_checksum() => with_each_digit(self, span, FixReason::NeedsNeighbours),
            _ => Vec::new(),
        }
    }

    fn suspect(&self) -> Option<Suspect> {
        let unchanged = self.unchanged();
        match self.repairer.record(&unchanged) {
            _ if !self.has_own_checksum() => None,
            (_, Some(ParseError { span, kind: ParseErrorKind::NoDigit(..) })) => {
                Some(Suspect::Character(span))
            }
            (_, Some(_)) => None,
            (record, None) => Some(Suspect::AnyDigit { length: record.consumed().len() }),
        }
    }

    fn recomputed(&self) -> Option<RepairCandidate> {
        self.repairer.recomputed()
    }

    fn to_fix(&self, candidate: &RepairCandidate) -> Option<Fix> {
        let repairer = self.repairer;
        let (record, _) = repairer.record(candidate);
        let span = self.start..self.start + repairer.replaced_length(candidate);
        let after =
            Some(printable(record.consumed())).filter(|after| after.as_bytes() == record.consumed())?;
        let is_checked = record.is_checked || self.is_confirmed_later;
        let follows = record.address().is_some() && record.address() == self.last_end;
        let is_certain = match candidate.reason {
            FixReason::RecomputedChecksum => return Some(Fix::recompute_checksum(self.text, span, after)),
            FixReason::NeedsNeighbours
                if record
                    .field(FieldKind::Address)
                    .is_some_and(|span| candidate.changed.start >= span.start) =>
            {
                (follows || self.next_record_is_contiguous(&record, span.end)).then_some(true)?
            }
            FixReason::NeedsNeighbours => self.next_record_is_contiguous(&record, span.end),
            FixReason::Guess => false,
            FixReason::SuggestedByDamage | FixReason::WrappedLine => {
                !repairer.affects_unchecked_address(candidate)
                    || follows
                    || self.next_record_is_contiguous(&record, span.end)
            }
        };
        let outcome =
            if is_checked { "the checksum matches" } else { "it is well-formed, but nothing confirms that" };
        Some(Fix {
            kind: if is_certain && is_checked { FixKind::Confirmed } else { FixKind::Guess },
            description: format!("{} {outcome}.", candidate.change),
            before: printable(&self.text[span.clone()]),
            span,
            after,
        })
    }
}

impl FixContext<'_> {
    fn has_own_checksum(&self) -> bool {
        matches!(self.grammar.checksum_scope, ChecksumScope::Data | ChecksumScope::Record)
    }

    /// Returns whether the record on the line after `end` starts at the end address of `record`.
    fn next_record_is_contiguous(&self, record: &RecordCursor, end: usize) -> bool {
        let text = &self.text[..self.text.len().min(end + MAX_RECORD_LENGTH)];
        let line = self.grammar.after_filler(text, next_line(text, line_end(text, end)));
        let next =
            self.grammar.valid_record(text, line, record.as_preceding_text()).and_then(|next| next.address());
        next.is_some() && next == record.end_address()
    }
}
