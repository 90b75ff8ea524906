//! Finds how far the body of a damaged record goes.

use hexdrop_core::printable::first_character;
use hexdrop_core::text::{hex, is_line_end, look_alike, whitespace_length, words};

use super::position::Position;
use super::syntax::Syntax;

/// Stands for a character that is no digit and looks like none.
pub const UNREADABLE: u8 = b'?';
/// Twice the longest record. More digits than this are passed over unseen.
pub const LONGEST: usize = 1100;
/// An address and a count, as the shortest end records have them.
pub const SHORTEST: usize = 6;
/// The fields that a record's length depends on lie within this many digits.
const LONGEST_HEAD: usize = 10;
/// How far past a record's length digits are looked for, to tell a closing mark from a garbled digit.
const LOOKAHEAD: usize = 8;
/// In a record, at most one character in this many is unreadable.
const CHARACTERS_PER_UNREADABLE: usize = 5;
/// Up to half of a record may be look-alikes, and this many more at its start, where the zeros are.
const LEADING_ALIKES: usize = 12;

/// What blanks do to a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blanks {
    End,
    /// It goes on after them while digits are missing.
    MayInterrupt,
}

/// A stretch of text that may be a record's body.
#[derive(Default)]
pub struct Extent {
    pub end: usize,
    /// Its characters without blanks, and with digits in place of their look-alikes.
    pub clean: Vec<u8>,
    pub unreadable: usize,
    pub gaps: usize,
    alike: usize,
    /// The length that its count calls for.
    wanted: Option<usize>,
}

/// Whether three quarters of `word` are hex digits.
pub fn is_mostly_hex(word: &[u8]) -> bool {
    word.iter().filter(|c| c.is_ascii_hexdigit()).count() * 4 >= word.len() * 3
}

/// Whether a record of about the right length starts at `at`.
fn starts_record(position: &Position, at: usize) -> bool {
    let body = &position.text[at + 1..position.text.len().min(at + LONGEST)];
    let digits = hex::count_digits(body);
    let is_near = |wanted: usize| wanted.abs_diff(digits) <= 1;
    position.record_at(at).is_some()
        || (digits >= SHORTEST + 2 && (position.syntax.shape)(body).length.is_some_and(is_near))
}

impl Extent {
    pub fn of(clean: Vec<u8>, end: usize) -> Self {
        Self { end, clean, ..Self::default() }
    }

    /// Reads what may be a body from `start` on.
    pub fn read(position: &Position, start: usize, blanks: Blanks) -> Self {
        let text = position.text;
        let end = start + hex::count_digits(&text[start..text.len().min(start + LONGEST)]);
        let mut extent = Self::of(text[start..end].to_vec(), end);
        extent.measure(position.syntax);
        while let Some(at) = extent.next_character(position, blanks) {
            extent.gaps += usize::from(at > extent.end);
            let (c, size) = first_character(&text[at..]);
            if !c.is_ascii_hexdigit() && extent.stops_at(position, at, blanks) {
                break;
            }
            extent.push(c);
            extent.end = at + size;
            if extent.length() <= LONGEST_HEAD {
                extent.measure(position.syntax);
            }
        }
        extent.wanted = (position.syntax.shape)(&extent.clean).length;
        extent
    }

    /// Where the body's next character would be, if it may go on.
    fn next_character(&self, position: &Position, blanks: Blanks) -> Option<usize> {
        let text = position.text;
        text.get(self.end).filter(|&&c| !is_line_end(c))?;
        if whitespace_length(&text[self.end..]) == 0 {
            return Some(self.end);
        }
        if blanks == Blanks::End || !self.lacks(1) || self.unreadable > 0 {
            return None;
        }
        let word = words(text, self.end..text.len().min(self.end + LONGEST)).next()?;
        (is_mostly_hex(&text[word.clone()]) && !position.syntax.is_mark(text[word.start]))
            .then_some(word.start)
    }

    /// Whether the character at `at`, which is no digit, lies past the body.
    fn stops_at(&self, position: &Position, at: usize, blanks: Blanks) -> bool {
        let Position { syntax, text, line, .. } = *position;
        let (c, size) = first_character(&text[at..]);
        let length = self.length();
        let is_next_record =
            syntax.is_mark(text[at]) && (!self.lacks(2) || line.glued || starts_record(position, at));
        let is_closing = !self.lacks(1)
            && !c.is_alphanumeric()
            && hex::count_digits(&text[at + size..text.len().min(at + LOOKAHEAD)]) == 0;
        // Giving up early keeps a long word with many starts from being read over and over.
        let most_unreadable = match blanks {
            Blanks::End if line.in_word => 1,
            _ => 2 + length / CHARACTERS_PER_UNREADABLE,
        };
        let is_hopeless =
            self.unreadable > most_unreadable || self.alike > LEADING_ALIKES + length / 2 || length > LONGEST;
        is_next_record || is_closing || is_hopeless
    }

    fn push(&mut self, c: char) {
        let digit = if c.is_ascii_hexdigit() {
            c as u8
        } else if let Some(digit) = look_alike(c) {
            self.alike += 1;
            digit
        } else {
            self.unreadable += 1;
            UNREADABLE
        };
        if self.length() <= LONGEST {
            self.clean.push(digit);
        }
    }

    /// Works out the wanted length, once there are enough digits not to take it for a bare end record.
    fn measure(&mut self, syntax: &Syntax) {
        let length = self.length();
        let is_settled = |&wanted: &usize| length >= SHORTEST && (wanted > SHORTEST || length > SHORTEST + 1);
        self.wanted = (syntax.shape)(&self.clean).length.filter(is_settled);
    }

    /// Whether at least this many digits may still be missing.
    fn lacks(&self, digits: usize) -> bool {
        self.wanted.is_none_or(|wanted| self.length() + digits <= wanted)
    }

    pub fn length(&self) -> usize {
        self.clean.len()
    }

    /// How many of its characters are no digits.
    pub fn faults(&self) -> usize {
        self.unreadable + self.alike
    }

    /// Whether its length is within `distance` of what its count calls for.
    pub fn is_near(&self, distance: usize) -> bool {
        self.wanted.is_some_and(|wanted| wanted.abs_diff(self.length()) <= distance)
    }

    pub fn is_pure(&self) -> bool {
        self.faults() + self.gaps == 0
    }

    pub fn is_dense(&self) -> bool {
        self.unreadable * CHARACTERS_PER_UNREADABLE <= self.length() && self.alike * 2 <= self.length()
    }
}
