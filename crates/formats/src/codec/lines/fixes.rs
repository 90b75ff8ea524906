//! Turns repair candidates into fixes, and decides whether each fix is confirmed or a guess.

use hexdrop_core::diagnostic::{Fix, FixKind};
use hexdrop_core::printable::printable;
use hexdrop_core::text::{line_end, next_line};

use super::grammar::{ChecksumScope, Grammar};
use super::record::Record;
use super::repair::{FixReason, MAX_RECORD_LENGTH, RepairCandidate, Repairer};
use crate::codec::listing::FieldKind;

/// The context of the damaged record at `start`.
pub struct FixContext<'a> {
    pub grammar: &'a Grammar,
    pub text: &'a [u8],
    pub start: usize,
    /// The end address of the previous data.
    pub last_end: Option<u64>,
    /// Whether a later checksum is valid after the record is repaired.
    pub is_confirmed_later: bool,
}

impl FixContext<'_> {
    /// Returns the fixes, most likely first. `candidates` are the repairs that the damage suggests.
    pub fn fixes(&self, repairer: &Repairer, mut candidates: Vec<RepairCandidate>) -> Vec<Fix> {
        if candidates.is_empty()
            && matches!(self.grammar.checksum_scope, ChecksumScope::Data | ChecksumScope::Record)
        {
            candidates = repairer.search_digits();
        }
        let recomputed = repairer.recomputed();
        // A guess that changes the checksum is the same edit as recomputing it, and must be labelled as that.
        candidates.retain(|candidate| {
            recomputed.as_ref().is_none_or(|recomputed| recomputed.text != candidate.text)
        });
        let mut fixes: Vec<Fix> = Vec::new();
        for fix in candidates.iter().chain(&recomputed).filter_map(|candidate| self.fix(repairer, candidate))
        {
            if fixes.iter().all(|known| known.after != fix.after) {
                fixes.push(fix);
            }
        }
        Fix::downgrade_if_ambiguous(&mut fixes);
        fixes
    }

    fn fix(&self, repairer: &Repairer, candidate: &RepairCandidate) -> Option<Fix> {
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

    /// Returns whether the record on the line after `end` starts at the end address of `record`.
    fn next_record_is_contiguous(&self, record: &Record, end: usize) -> bool {
        let text = &self.text[..self.text.len().min(end + MAX_RECORD_LENGTH)];
        let line = self.grammar.after_filler(text, next_line(text, line_end(text, end)));
        let next =
            self.grammar.valid_record(text, line, record.as_preceding_text()).and_then(|next| next.address());
        next.is_some() && next == record.end_address()
    }
}
