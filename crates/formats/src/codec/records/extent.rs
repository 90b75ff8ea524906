//! Finds where the body of a damaged record ends.

use hexdrop_core::printable::first_character;
use hexdrop_core::text::{hex, is_line_end, look_alike, whitespace_length, words};

use super::position::Position;
use super::syntax::Syntax;

/// The placeholder for a character that is neither a hex digit nor a look-alike of one.
pub const UNREADABLE: u8 = b'?';
/// Twice the length of the longest record. Digits beyond this limit are not examined.
pub const MAX_BODY_LENGTH: usize = 1100;
/// The length of an address and a count, which is all that the shortest end records have.
pub const MIN_BODY_LENGTH: usize = 6;
/// The fields that determine a record's length are within this many leading digits.
const MAX_HEAD_LENGTH: usize = 10;
/// How far to look for more digits after a record's full length, to tell closing punctuation from a corrupted digit.
const LOOKAHEAD: usize = 8;
/// In a record, at most one character in this many is unreadable.
const CHARACTERS_PER_UNREADABLE: usize = 5;
/// Up to half of a record's characters may be look-alikes, plus this many, since records often start with zeros.
const EXTRA_LOOK_ALIKES: usize = 12;

/// How whitespace affects a record body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Whitespace {
    /// Whitespace ends the body.
    End,
    /// The body continues after whitespace as long as digits are missing.
    Skip,
}

/// A piece of text that may be the body of a record.
#[derive(Default)]
pub struct CandidateBody {
    pub end: usize,
    /// The text without whitespace, and with look-alikes replaced by their digits.
    pub normalised: Vec<u8>,
    pub unreadable: usize,
    /// The number of runs of whitespace within the body.
    pub gaps: usize,
    look_alikes: usize,
    /// The length that the count field specifies.
    expected_length: Option<usize>,
}

/// Returns whether at least three quarters of `word` are hex digits.
pub fn is_mostly_hex(word: &[u8]) -> bool {
    word.iter().filter(|c| c.is_ascii_hexdigit()).count() * 4 >= word.len() * 3
}

/// Returns whether a record of about the right length starts at `at`.
fn starts_record(position: &Position, at: usize) -> bool {
    let body = &position.text[at + 1..position.text.len().min(at + MAX_BODY_LENGTH)];
    let digits = hex::count_digits(body);
    let is_near = |expected_length: usize| expected_length.abs_diff(digits) <= 1;
    position.record_at(at).is_some()
        || (digits >= MIN_BODY_LENGTH + 2 && (position.syntax.layout)(body).length.is_some_and(is_near))
}

impl CandidateBody {
    pub fn new(normalised: Vec<u8>, end: usize) -> Self {
        Self { end, normalised, ..Self::default() }
    }

    /// Reads a possible record body that begins at `start`.
    pub fn read(position: &Position, start: usize, whitespace: Whitespace) -> Self {
        let text = position.text;
        let end = start + hex::count_digits(&text[start..text.len().min(start + MAX_BODY_LENGTH)]);
        let mut candidate = Self::new(text[start..end].to_vec(), end);
        candidate.update_expected_length(position.syntax);
        while let Some(at) = candidate.next_character(position, whitespace) {
            candidate.gaps += usize::from(at > candidate.end);
            let (c, size) = first_character(&text[at..]);
            if !c.is_ascii_hexdigit() && candidate.stops_at(position, at, whitespace) {
                break;
            }
            candidate.push(c);
            candidate.end = at + size;
            if candidate.length() <= MAX_HEAD_LENGTH {
                candidate.update_expected_length(position.syntax);
            }
        }
        candidate.expected_length = (position.syntax.layout)(&candidate.normalised).length;
        candidate
    }

    /// Returns the offset of the body's next character, or `None` if the body cannot continue.
    fn next_character(&self, position: &Position, whitespace: Whitespace) -> Option<usize> {
        let text = position.text;
        text.get(self.end).filter(|&&c| !is_line_end(c))?;
        if whitespace_length(&text[self.end..]) == 0 {
            return Some(self.end);
        }
        if whitespace == Whitespace::End || !self.may_lack(1) || self.unreadable > 0 {
            return None;
        }
        let word = words(text, self.end..text.len().min(self.end + MAX_BODY_LENGTH)).next()?;
        (is_mostly_hex(&text[word.clone()]) && !position.syntax.is_start_char(text[word.start]))
            .then_some(word.start)
    }

    /// Returns whether the body ends before the character at `at`, which is not a hex digit.
    fn stops_at(&self, position: &Position, at: usize, whitespace: Whitespace) -> bool {
        let Position { syntax, text, line, .. } = *position;
        let (c, size) = first_character(&text[at..]);
        let length = self.length();
        let is_next_record = syntax.is_start_char(text[at])
            && (!self.may_lack(2) || line.after_alphanumeric || starts_record(position, at));
        let is_closing = !self.may_lack(1)
            && !c.is_alphanumeric()
            && hex::count_digits(&text[at + size..text.len().min(at + LOOKAHEAD)]) == 0;
        // Stop early, so that a long word with many start characters is not read again and again.
        let max_unreadable = match whitespace {
            Whitespace::End if line.in_word => 1,
            _ => 2 + length / CHARACTERS_PER_UNREADABLE,
        };
        let is_not_record = self.unreadable > max_unreadable
            || self.look_alikes > EXTRA_LOOK_ALIKES + length / 2
            || length > MAX_BODY_LENGTH;
        is_next_record || is_closing || is_not_record
    }

    fn push(&mut self, c: char) {
        let digit = if c.is_ascii_hexdigit() {
            c as u8
        } else if let Some(digit) = look_alike(c) {
            self.look_alikes += 1;
            digit
        } else {
            self.unreadable += 1;
            UNREADABLE
        };
        if self.length() <= MAX_BODY_LENGTH {
            self.normalised.push(digit);
        }
    }

    /// Updates the expected length, once there are enough digits not to mistake the body for a short end record.
    fn update_expected_length(&mut self, syntax: &Syntax) {
        let length = self.length();
        let is_reliable = |&expected_length: &usize| {
            length >= MIN_BODY_LENGTH && (expected_length > MIN_BODY_LENGTH || length > MIN_BODY_LENGTH + 1)
        };
        self.expected_length = (syntax.layout)(&self.normalised).length.filter(is_reliable);
    }

    /// Returns whether at least `digits` digits may still be missing.
    fn may_lack(&self, digits: usize) -> bool {
        self.expected_length.is_none_or(|expected_length| self.length() + digits <= expected_length)
    }

    pub fn length(&self) -> usize {
        self.normalised.len()
    }

    /// Returns the number of characters that are not hex digits.
    pub fn non_digits(&self) -> usize {
        self.unreadable + self.look_alikes
    }

    /// Returns whether the length is within `distance` of the length that the count field specifies.
    pub fn is_near(&self, distance: usize) -> bool {
        self.expected_length
            .is_some_and(|expected_length| expected_length.abs_diff(self.length()) <= distance)
    }

    pub fn has_only_digits(&self) -> bool {
        self.non_digits() + self.gaps == 0
    }

    /// Returns whether there are few enough unreadable characters and look-alikes for this to be a record.
    pub fn is_dense(&self) -> bool {
        self.unreadable * CHARACTERS_PER_UNREADABLE <= self.length() && self.look_alikes * 2 <= self.length()
    }
}
