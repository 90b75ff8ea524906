//! Finds the start of a line's records, after any prefix that a person or a terminal has added.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::{EIGHT_BIT_DEL_CHARACTERS, line_prefix_end, skip_whitespace, words};

use super::grammar::Grammar;
use super::heuristics::{after_comment_mark, resembles_data};
use super::record::PrecedingText;

/// The maximum length of a prompt or time stamp.
const MAX_PREFIX_LENGTH: usize = 256;

impl Grammar {
    /// Returns the first offset at or after `at` that is neither white space nor filler. Stops at a line end.
    pub(super) fn after_filler(&self, text: &[u8], mut at: usize) -> usize {
        loop {
            at = skip_whitespace(text, at);
            let rub_out = EIGHT_BIT_DEL_CHARACTERS.iter().find(|c| text[at..].starts_with(c.as_bytes()));
            at += match (text.get(at), rub_out) {
                // On a serial line, any format may be enclosed in STX and ETX.
                (Some(&c @ (2 | 3)), _) if !self.is_start_character(c) => 1,
                (_, Some(rub_out)) => rub_out.len(),
                _ => return at,
            };
        }
    }

    /// Returns the start of a record with a valid checksum that follows other text on `line`.
    pub(super) fn later_record(&self, text: &[u8], line: &Span, before: PrecedingText) -> Option<usize> {
        let has_valid_checksum =
            |&at: &usize| self.valid_record(text, at, before).is_some_and(|record| record.is_checked);
        (line.start + 1..line.end.min(line.start + MAX_PREFIX_LENGTH)).find(has_valid_checksum)
    }

    /// Returns whether the text before a record is words or one stray character, and not data or a comment.
    pub(super) fn is_label(&self, text: &[u8]) -> bool {
        let is_stray = String::from_utf8_lossy(text.trim_ascii_end()).chars().count() == 1;
        after_comment_mark(text).is_none() && (is_stray || !resembles_data(text, self.digits))
    }

    /// Returns the start of the content of `line`, after any prefix. `line` must not begin with filler. A record can
    /// look like a prompt, so this also checks for records inside the apparent prefix.
    pub(super) fn after_prefix(&self, text: &[u8], line: Span, before: PrecedingText) -> usize {
        let end = line_prefix_end(text, line.start..line.end.min(line.start + MAX_PREFIX_LENGTH));
        if end == line.start {
            return end;
        }
        // A record that parses up to its checksum is not a prompt, even if the checksum is invalid.
        if self.record(text, line.start, before).0.is_checked {
            return line.start;
        }
        let mut starts = words(text, line.start..end).map(|word| word.start);
        if let Some(start) = starts.find(|&start| self.valid_record(text, start, before).is_some()) {
            return start;
        }
        // One garbled character can make the digits before it look like a prompt, so more evidence is needed.
        let is_quote = text[line.start..end].iter().all(|c| b"> ".contains(c));
        let is_separated = end < line.end && text[end - 1].is_ascii_whitespace();
        let is_prefix = match self.valid_record(text, end, before) {
            Some(record) => {
                is_separated || record.is_checked || (self.digits.is_hex() && record.address().is_some())
            }
            None => is_separated && !self.is_start_character(text[line.start]),
        };
        if is_quote || is_prefix { end } else { line.start }
    }
}
