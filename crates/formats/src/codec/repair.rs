//! The search for edits that make a damaged text record valid.
//!
//! The search goes from the most likely edits to the least likely: first what the damage itself suggests, then a
//! corrected count or address, and then guessed digits. A recomputed checksum is always offered last. Each parser
//! describes its records through [`DamagedRecord`].

use std::ops::Range;

use hexdrop_core::diagnostic::{Fix, FixKind, Span};
use hexdrop_core::printable::{first_character, printable};

use super::digits::Digits;

/// Pairs of digits that OCR or a person easily confuses.
const CONFUSABLE_DIGITS: [[u8; 2]; 4] = [*b"8B", *b"B8", *b"0D", *b"D0"];
/// If more guesses than this match, none of them is useful.
const MAX_GUESSES: usize = 4;
/// The maximum record length for guessing: a start character and 80 digits. Trying every position takes quadratic
/// time, and in a longer record some position always matches by chance.
const MAX_GUESS_LENGTH: usize = 81;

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

impl RepairCandidate {
    pub fn new(text: Vec<u8>) -> Self {
        let changed = text.len()..text.len();
        Self { text, change: String::new(), reason: FixReason::SuggestedByDamage, changed }
    }

    pub fn with_edit(&self, span: Span, new: &str) -> Self {
        let text = [&self.text[..span.start], new.as_bytes(), &self.text[span.end..]].concat();
        let changed = self.changed.start.min(span.start)..span.start + new.len();
        Self { text, change: format!("With “{new}”"), reason: self.reason, changed }
    }

    pub fn with_reason(self, reason: FixReason) -> Self {
        Self { reason, ..self }
    }

    pub fn with_description(self, change: &str) -> Self {
        Self { change: change.to_owned(), ..self }
    }
}

/// Where the search may guess a digit.
pub enum Suspect {
    /// This character is not a digit.
    Character(Span),
    /// Only the checksum is invalid, so any of the record's `length` characters may be wrong.
    AnyDigit { length: usize },
}

/// A damaged record, as its parser sees it.
pub trait DamagedRecord {
    fn digits(&self) -> &'static Digits;

    /// Returns the record without edits.
    fn unchanged(&self) -> RepairCandidate;

    fn is_valid(&self, candidate: &RepairCandidate) -> bool;

    /// Returns the valid candidates that the damage itself suggests, such as a digit in place of its look-alike.
    fn suggested(&self) -> Vec<RepairCandidate>;

    /// Returns the valid candidates in which the count or the address is corrected.
    fn with_corrected_field(&self) -> Vec<RepairCandidate>;

    /// Returns `None` if a checksum could not confirm a guessed digit.
    fn suspect(&self) -> Option<Suspect>;

    /// Returns the record with a recomputed checksum, if nothing else is wrong with it.
    fn recomputed(&self) -> Option<RepairCandidate>;

    /// Turns a valid candidate into a fix, and decides whether the fix is confirmed. `None` rejects the candidate.
    fn to_fix(&self, candidate: &RepairCandidate) -> Option<Fix>;
}

/// Returns the fixes for a damaged record, with the most likely fix first.
pub fn find_fixes(record: &dyn DamagedRecord) -> Vec<Fix> {
    let to_fixes = |candidates: Vec<RepairCandidate>| -> Vec<Fix> {
        candidates.iter().filter_map(|candidate| record.to_fix(candidate)).collect()
    };
    let suggested = record.suggested();
    let needs_search = suggested.is_empty();
    let mut found = to_fixes(if needs_search { record.with_corrected_field() } else { suggested });
    if needs_search && found.iter().all(|fix| fix.kind != FixKind::Confirmed) {
        found.extend(to_fixes(guesses(record)));
    }

    let is_same_edit = |fix: &Fix, other: &Fix| match record.digits().is_hex() {
        true => fix.after.eq_ignore_ascii_case(&other.after),
        false => fix.after == other.after,
    };
    let recomputed = record.recomputed().and_then(|candidate| record.to_fix(&candidate));
    let mut fixes: Vec<Fix> = Vec::new();
    for fix in found {
        // A guess that changes the checksum is the same edit as recomputing it, and must be labelled as that.
        if !fixes.iter().chain(&recomputed).any(|known| is_same_edit(known, &fix)) {
            fixes.push(fix);
        }
    }
    fixes.extend(recomputed);
    downgrade_if_ambiguous(&mut fixes);
    fixes
}

/// Returns the valid candidates in which one character of `span` is replaced by another digit.
pub fn with_each_digit(record: &dyn DamagedRecord, span: Span, reason: FixReason) -> Vec<RepairCandidate> {
    let unchanged = record.unchanged().with_reason(reason);
    let mut candidates = Vec::new();
    let mut at = span.start;
    while at < span.end {
        let (found, length) = first_character(&unchanged.text[at..]);
        let old = at..at + length;
        for digit in record.digits().all().filter(|&digit| digit != found) {
            let candidate = unchanged.with_edit(old.clone(), &digit.to_string());
            if record.is_valid(&candidate) {
                let change = format!("With {digit} instead of “{}”", printable(&unchanged.text[old.clone()]));
                candidates.push(candidate.with_description(&change));
            }
        }
        at = old.end;
    }
    candidates
}

fn guesses(record: &dyn DamagedRecord) -> Vec<RepairCandidate> {
    let guesses = match record.suspect() {
        Some(Suspect::Character(span)) => with_each_digit(record, span, FixReason::Guess),
        Some(Suspect::AnyDigit { length }) if record.digits().is_hex() && length <= MAX_GUESS_LENGTH => {
            with_confusable_digits(record, length)
        }
        _ => Vec::new(),
    };
    if guesses.len() <= MAX_GUESSES { guesses } else { Vec::new() }
}

/// Returns the valid candidates in which one digit is replaced by a digit that is often confused with it.
fn with_confusable_digits(record: &dyn DamagedRecord, length: usize) -> Vec<RepairCandidate> {
    let unchanged = record.unchanged().with_reason(FixReason::Guess);
    let mut trial = unchanged.clone();
    let mut candidates = Vec::new();
    for (at, &found) in unchanged.text[..length].iter().enumerate() {
        let Some(&[_, other]) = CONFUSABLE_DIGITS.iter().find(|pair| pair[0] == found.to_ascii_uppercase())
        else {
            continue;
        };
        // A record has dozens of such digits, so edit one copy in place.
        trial.text[at] = other;
        trial.changed = at..at + 1;
        if record.is_valid(&trial) {
            let (found, other) = (char::from(found), char::from(other));
            let change = format!("If character {} is {other} instead of {found},", at + 1);
            candidates.push(trial.clone().with_description(&change));
        }
        trial.text[at] = found;
    }
    candidates
}

/// Downgrades confirmed fixes to guesses if there are several, since the checksum cannot show which one is correct.
fn downgrade_if_ambiguous(fixes: &mut [Fix]) {
    let confirmed: Vec<_> = fixes.iter_mut().filter(|fix| fix.kind == FixKind::Confirmed).collect();
    if confirmed.len() > 1 {
        confirmed.into_iter().for_each(|fix| fix.kind = FixKind::Guess);
    }
}
