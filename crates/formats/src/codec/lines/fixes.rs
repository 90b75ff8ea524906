//! Decides how far each change to a damaged record can be trusted.

use hexdrop_core::diagnostic::{Fix, FixKind};
use hexdrop_core::printable::printable;
use hexdrop_core::text::{line_end, next_line};

use super::grammar::{Check, Grammar};
use super::mend::{Draft, Grounds, LONGEST, Mender};
use super::record::Record;
use crate::codec::listing::FieldKind;

/// What is known around the damaged record at `start`.
pub struct Surroundings<'a> {
    pub grammar: &'a Grammar,
    pub text: &'a [u8],
    pub start: usize,
    /// Where the data before it ends.
    pub last_end: Option<u64>,
    /// Whether a checksum further down holds once it is mended.
    pub is_confirmed_later: bool,
}

impl Surroundings<'_> {
    /// The fixes, the likeliest first, given the `drafts` that the damage suggests.
    pub fn fixes(&self, mender: &Mender, mut drafts: Vec<Draft>) -> Vec<Fix> {
        if drafts.is_empty() && matches!(self.grammar.check, Check::Data | Check::Record) {
            drafts = mender.tried();
        }
        let recomputed = mender.recomputed();
        // A guess that lands on the checksum is that same change, which must be named for what it is.
        drafts.retain(|draft| recomputed.as_ref().is_none_or(|recomputed| recomputed.text != draft.text));
        let mut fixes: Vec<Fix> = Vec::new();
        for fix in drafts.iter().chain(&recomputed).filter_map(|draft| self.fix(mender, draft)) {
            if fixes.iter().all(|known| known.after != fix.after) {
                fixes.push(fix);
            }
        }
        Fix::downgrade_if_ambiguous(&mut fixes);
        fixes
    }

    fn fix(&self, mender: &Mender, draft: &Draft) -> Option<Fix> {
        let (record, _) = mender.record(draft);
        let span = self.start..self.start + mender.replaced(draft);
        let after = Some(printable(record.taken())).filter(|after| after.as_bytes() == record.taken())?;
        let is_checked = record.is_checked || self.is_confirmed_later;
        let follows = record.address().is_some() && record.address() == self.last_end;
        let is_sure = match draft.grounds {
            Grounds::Recomputed => return Some(Fix::recompute_checksum(self.text, span, after)),
            Grounds::Neighbours
                if record.field(FieldKind::Address).is_some_and(|span| draft.changed.start >= span.start) =>
            {
                (follows || self.leads_on(&record, span.end)).then_some(true)?
            }
            Grounds::Neighbours => self.leads_on(&record, span.end),
            Grounds::Nothing => false,
            Grounds::Damage | Grounds::Wrapped => {
                !mender.moves_unchecked(draft) || follows || self.leads_on(&record, span.end)
            }
        };
        let outcome =
            if is_checked { "the checksum matches" } else { "it is well-formed, but nothing confirms that" };
        Some(Fix {
            kind: if is_sure && is_checked { FixKind::Confirmed } else { FixKind::Guess },
            description: format!("{} {outcome}.", draft.change),
            before: printable(&self.text[span.clone()]),
            span,
            after,
        })
    }

    /// Whether the record on the line after `end` begins where `record` ends.
    fn leads_on(&self, record: &Record, end: usize) -> bool {
        let text = &self.text[..self.text.len().min(end + LONGEST)];
        let line = self.grammar.after_filler(text, next_line(text, line_end(text, end)));
        let next = self.grammar.sound(text, line, record.as_before()).and_then(|next| next.address());
        next.is_some() && next == record.end_address()
    }
}
