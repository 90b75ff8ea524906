//! Finds where a line's records begin, behind whatever people and terminals put there.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::{EIGHT_BIT_DEL_CHARACTERS, line_prefix_end, skip_whitespace, words};

use super::grammar::Grammar;
use super::record::Before;
use super::resemblance::{after_comment_mark, resembles_data};

/// No prompt or time stamp is longer.
const LONGEST_MARGIN: usize = 256;

impl Grammar {
    /// The first offset from `at` on that is no blank and no filler. It stops at a line end.
    pub(super) fn after_filler(&self, text: &[u8], mut at: usize) -> usize {
        loop {
            at = skip_whitespace(text, at);
            let rub_out = EIGHT_BIT_DEL_CHARACTERS.iter().find(|c| text[at..].starts_with(c.as_bytes()));
            at += match (text.get(at), rub_out) {
                // On a serial line, any format may come between STX and ETX.
                (Some(&c @ (2 | 3)), _) if !self.is_mark(c) => 1,
                (_, Some(rub_out)) => rub_out.len(),
                _ => return at,
            };
        }
    }

    /// Where a record whose checksum holds begins, behind the other text with which `line` begins.
    pub(super) fn later_record(&self, text: &[u8], line: &Span, before: Before) -> Option<usize> {
        let is_vouched_for =
            |&at: &usize| self.sound(text, at, before).is_some_and(|record| record.is_checked);
        (line.start + 1..line.end.min(line.start + LONGEST_MARGIN)).find(is_vouched_for)
    }

    /// Whether text before a record is words or one stray character, and so neither data nor a comment.
    pub(super) fn is_label(&self, text: &[u8]) -> bool {
        let is_stray = String::from_utf8_lossy(text.trim_ascii_end()).chars().count() == 1;
        after_comment_mark(text).is_none() && (is_stray || !resembles_data(text, self.digits))
    }

    /// Where the content of `line` begins, which has no filler at its start. A record can look like a prompt.
    pub(super) fn after_margin(&self, text: &[u8], line: Span, before: Before) -> usize {
        let end = line_prefix_end(text, line.start..line.end.min(line.start + LONGEST_MARGIN));
        if end == line.start {
            return end;
        }
        // A record that is whole, or would be but for its checksum, is no prompt.
        if self.record(text, line.start, before).0.is_checked {
            return line.start;
        }
        let mut starts = words(text, line.start..end).map(|word| word.start);
        if let Some(start) = starts.find(|&start| self.sound(text, start, before).is_some()) {
            return start;
        }
        // One garbled character makes a prompt of the digits before it.
        let is_quote = text[line.start..end].iter().all(|c| b"> ".contains(c));
        let is_apart = end < line.end && text[end - 1].is_ascii_whitespace();
        let is_margin = match self.sound(text, end, before) {
            Some(record) => {
                is_apart || record.is_checked || (self.digits.are_hex() && record.address().is_some())
            }
            None => is_apart && !self.is_mark(text[line.start]),
        };
        if is_quote || is_margin { end } else { line.start }
    }
}
