//! Tells a title or a remark from a record that is too damaged to be mended.
//!
//! Skipping a record loses data and may move more, while refusing a title only annoys.

use hexdrop_core::text::{line_end, words};

use super::grammar::{Check, Grammar};
use super::mend::LONGEST;
use super::record::Record;
use super::resemblance::{after_comment_mark, is_comment, is_plainly_data, resembles_data};

/// Text that fits the grammar this far is no title.
const TELLING_FIELDS: usize = 3;
/// No record has less after its start character, and shorter text could be a word.
const SHORTEST_BODY: usize = 5;
/// So few characters are more likely what is left of a number than a word.
const SCRAP: usize = 3;
/// With one character garbled, a record that is self-contained still has so many digits in a row.
const SHORTEST_FIELD: usize = 4;

/// What stands before some text on its line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Neighbour {
    None,
    Checked,
    /// A record that no checksum of its own closes, so that the text may be more of it.
    Unchecked,
}

/// Text that is no sound record.
pub struct Suspect<'a> {
    pub grammar: &'a Grammar,
    /// As much of it as fits the grammar, and whether that is not all of a record.
    pub record: &'a Record<'a>,
    pub is_broken: bool,
    /// It goes to the end of the line, or is cut where that is far.
    pub text: &'a [u8],
    /// Whether a record whose checksum holds begins further on in it.
    pub hides_record: bool,
    pub neighbour: Neighbour,
    /// Whether a blank or the start of the line comes before it.
    pub is_apart: bool,
    /// Whether records have begun and no end record has closed them.
    pub is_inside: bool,
}

impl Suspect<'_> {
    pub fn is_remark(&self) -> bool {
        if !self.is_broken || self.is_parted() {
            return false;
        }
        if self.is_apart && is_comment(self.text, self.grammar.digits) {
            return true;
        }
        if self.is_mere_words() {
            return true;
        }
        let has_mark = self.grammar.is_mark(self.text[0]);
        let is_expected = self.is_inside || has_mark;
        let fits_far =
            self.record.fields.len() >= TELLING_FIELDS && (is_expected || self.record.address().is_some());
        let is_leftover = match self.neighbour {
            Neighbour::Unchecked => !self.is_apart || self.text.trim_ascii_end().len() <= SCRAP,
            Neighbour::None | Neighbour::Checked => {
                self.is_inside && has_mark && self.before_comment().len() == 1
            }
        };
        !fits_far && !is_leftover && !self.hides_record && !self.looks_like_data(is_expected)
    }

    /// Whether a remark is worth a warning, since no checksum would show that it was data.
    pub fn is_doubtful(&self) -> bool {
        let has_digit = self.text.iter().any(u8::is_ascii_digit);
        let may_be_data = has_digit || self.text.len() <= SCRAP || self.neighbour != Neighbour::None;
        self.is_inside
            && self.grammar.check == Check::Nothing
            && may_be_data
            && !self.is_mere_words()
            && after_comment_mark(self.text).is_none()
    }

    /// Whether it can be neither a record nor part of one, in a format where nothing moves if it is skipped.
    fn is_mere_words(&self) -> bool {
        if !self.grammar.is_self_contained || !self.is_apart {
            return false;
        }
        let is_digits = |text: &[u8]| text.iter().all(u8::is_ascii_hexdigit);
        let has_field = self.text.windows(SHORTEST_FIELD).any(is_digits);
        let first_word = self.text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let is_garbled =
            |text: &[u8]| text.len() >= SHORTEST_BODY && resembles_data(text, self.grammar.digits);
        let is_garbled_line = self.neighbour == Neighbour::None && is_garbled(self.text);
        !has_field && !is_digits(first_word) && !is_garbled(first_word) && !is_garbled_line
    }

    /// Whether a blank or a line break has parted the first few characters of a record from the others.
    fn is_parted(&self) -> bool {
        let rest = self.record.rest();
        let parted = rest[..rest.len().min(LONGEST)].trim_ascii_start();
        let parted = &parted[..line_end(parted, 0)];
        let has_mark = self.grammar.is_mark(self.text[0]) && !self.grammar.digits.are_hex();
        has_mark && parted.len() >= SHORTEST_BODY && resembles_data(parted, self.grammar.digits)
    }

    /// The words up to the one at fault count by themselves, since a remark may follow them.
    fn looks_like_data(&self, is_expected: bool) -> bool {
        let test = if is_expected { resembles_data } else { is_plainly_data };
        let mut ends = words(self.text, 0..self.text.len()).map(|word| word.end);
        let attempt = ends.find(|&end| end >= self.record.taken().len()).map(|end| &self.text[..end]);
        let attempt = attempt.filter(|text| text.len() >= SHORTEST_BODY && self.grammar.digits.are_hex());
        [self.before_comment()].into_iter().chain(attempt).any(|text| test(text, self.grammar.digits))
    }

    fn before_comment(&self) -> &[u8] {
        let mut later_words = words(self.text, 0..self.text.len()).skip(1);
        let comment = later_words.find(|word| after_comment_mark(&self.text[word.clone()]).is_some());
        self.text[..comment.map_or(self.text.len(), |word| word.start)].trim_ascii_end()
    }
}
