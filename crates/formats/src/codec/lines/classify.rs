//! Distinguishes a title or a remark from a record that is too damaged to be repaired.
//!
//! Unclear text is treated as a record. Skipping a record loses data and may shift later data, whereas rejecting a
//! title is only an inconvenience.

use hexdrop_core::text::{line_end, words};

use super::grammar::Grammar;
use super::heuristics::{after_comment_mark, is_clearly_data, is_comment, resembles_data};
use super::record::RecordCursor;
use super::suggestions::MAX_RECORD_LENGTH;
use crate::codec::loader::ChecksumScope;

/// Text that parses as this many fields is not a title.
const MIN_CONVINCING_FIELDS: usize = 3;
/// The minimum length of a record after its start character. Shorter text could be a word.
const MIN_BODY_LENGTH: usize = 5;
/// Text of at most this length is more likely to be a fragment of a number than a word.
const MAX_FRAGMENT_LENGTH: usize = 3;
/// A self-contained record with one garbled character still has this many consecutive digits.
const MIN_DIGIT_RUN: usize = 4;

/// The kind of record that precedes some text on the same line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Neighbour {
    None,
    Checked,
    /// A record that does not end with its own checksum, so the text may be part of that record.
    Unchecked,
}

/// Text that is not a valid record.
pub struct UnparsedText<'a> {
    pub grammar: &'a Grammar,
    /// The part of the text that matches the grammar.
    pub record: &'a RecordCursor<'a>,
    pub has_parse_error: bool,
    /// The text up to the end of the line. A very long line is truncated.
    pub text: &'a [u8],
    /// Whether a record with a valid checksum begins later in the text.
    pub contains_record: bool,
    pub neighbour: Neighbour,
    /// Whether the text follows white space or starts the line.
    pub is_separated: bool,
    /// Whether records have begun and no end record has closed them.
    pub is_in_records: bool,
}

impl UnparsedText<'_> {
    pub fn is_remark(&self) -> bool {
        if !self.has_parse_error || self.is_split() {
            return false;
        }
        if self.is_separated && is_comment(self.text, self.grammar.digits) {
            return true;
        }
        if self.is_only_words() {
            return true;
        }
        let has_start_character = self.grammar.is_start_character(self.text[0]);
        let is_expected = self.is_in_records || has_start_character;
        let matches_grammar = self.record.fields.len() >= MIN_CONVINCING_FIELDS
            && (is_expected || self.record.address().is_some());
        let is_fragment = match self.neighbour {
            Neighbour::Unchecked => {
                !self.is_separated || self.text.trim_ascii_end().len() <= MAX_FRAGMENT_LENGTH
            }
            Neighbour::None | Neighbour::Checked => {
                self.is_in_records && has_start_character && self.before_comment().len() == 1
            }
        };
        !matches_grammar && !is_fragment && !self.contains_record && !self.looks_like_data(is_expected)
    }

    /// Returns whether a remark needs a warning, because it may be data and no checksum would reveal the loss.
    pub fn is_doubtful(&self) -> bool {
        let has_digit = self.text.iter().any(u8::is_ascii_digit);
        let may_be_data =
            has_digit || self.text.len() <= MAX_FRAGMENT_LENGTH || self.neighbour != Neighbour::None;
        self.is_in_records
            && self.grammar.checksum_scope == ChecksumScope::None
            && may_be_data
            && !self.is_only_words()
            && after_comment_mark(self.text).is_none()
    }

    /// Returns whether the text cannot be a record or part of one, in a format where skipping it shifts no data.
    fn is_only_words(&self) -> bool {
        if !self.grammar.is_self_contained || !self.is_separated {
            return false;
        }
        let is_digits = |text: &[u8]| text.iter().all(u8::is_ascii_hexdigit);
        let has_field = self.text.windows(MIN_DIGIT_RUN).any(is_digits);
        let first_word = self.text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let is_garbled =
            |text: &[u8]| text.len() >= MIN_BODY_LENGTH && resembles_data(text, self.grammar.digits);
        let is_garbled_line = self.neighbour == Neighbour::None && is_garbled(self.text);
        !has_field && !is_digits(first_word) && !is_garbled(first_word) && !is_garbled_line
    }

    /// Returns whether white space or a line break separates the first few characters of a record from the rest.
    fn is_split(&self) -> bool {
        let rest = self.record.rest();
        let remainder = rest[..rest.len().min(MAX_RECORD_LENGTH)].trim_ascii_start();
        let remainder = &remainder[..line_end(remainder, 0)];
        let has_start_character =
            self.grammar.is_start_character(self.text[0]) && !self.grammar.digits.is_hex();
        has_start_character
            && remainder.len() >= MIN_BODY_LENGTH
            && resembles_data(remainder, self.grammar.digits)
    }

    /// The words up to the parse error are also tested by themselves, because a remark may follow them.
    fn looks_like_data(&self, is_expected: bool) -> bool {
        let test = if is_expected { resembles_data } else { is_clearly_data };
        let mut ends = words(self.text, 0..self.text.len()).map(|word| word.end);
        let attempt = ends.find(|&end| end >= self.record.consumed().len()).map(|end| &self.text[..end]);
        let attempt = attempt.filter(|text| text.len() >= MIN_BODY_LENGTH && self.grammar.digits.is_hex());
        [self.before_comment()].into_iter().chain(attempt).any(|text| test(text, self.grammar.digits))
    }

    fn before_comment(&self) -> &[u8] {
        let mut later_words = words(self.text, 0..self.text.len()).skip(1);
        let comment = later_words.find(|word| after_comment_mark(&self.text[word.clone()]).is_some());
        self.text[..comment.map_or(self.text.len(), |word| word.start)].trim_ascii_end()
    }
}
