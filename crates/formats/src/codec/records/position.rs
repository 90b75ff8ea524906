//! A position in a text of records, with the context that precedes it.

use hexdrop_core::text::{is_line_end, line_at};

use super::syntax::{Record, Syntax};

/// The maximum number of bytes to search backwards for a prompt.
const MAX_PROMPT_LENGTH: usize = 80;

/// What has been seen so far on the current line.
#[derive(Clone, Copy, Default)]
pub struct LineState {
    pub commented: bool,
    pub has_record: bool,
    /// Whether the line has words of prose, as opposed to a prompt or a timestamp.
    pub has_words: bool,
    /// Whether the previous character was part of skipped text.
    pub in_word: bool,
    /// Whether the previous character was a letter or digit of skipped text.
    pub after_alphanumeric: bool,
}

impl LineState {
    #[inline(always)]
    pub fn note_record(&mut self) {
        (self.has_record, self.in_word, self.after_alphanumeric) = (true, false, false);
    }
}

#[derive(Clone)]
pub struct Position<'a> {
    pub syntax: &'static Syntax,
    pub text: &'a [u8],
    pub at: usize,
    /// Whether a record has been read and no end record has followed. Stray digits then count as damage.
    pub in_records: bool,
    pub line: LineState,
}

impl<'a> Position<'a> {
    pub fn new(syntax: &'static Syntax, text: &'a [u8]) -> Self {
        Self { syntax, text, at: 0, in_records: false, line: LineState::default() }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.at == 0 || is_line_end(self.text[self.at - 1])
    }

    /// Returns the record that starts at `at`, if its length and checksums are correct.
    pub fn record_at(&self, at: usize) -> Option<Record<'a>> {
        self.text.get(at).filter(|&&c| self.syntax.is_start_char(c))?;
        let record = self.syntax.checked_record(&self.text[at + 1..])?;
        if record.layout.checksums().next().is_some() {
            return Some(record);
        }
        // No checksum confirms this end record, so it must be separated from other text.
        let next = self.text.get(at + 1 + record.body.len()).copied().unwrap_or(b' ');
        let is_clear = !next.is_ascii_alphanumeric() && !matches!(next, b'.' | b']' | b'?');
        (self.in_records && is_clear && (!self.line.after_alphanumeric || record.body.len() > 2))
            .then_some(record)
    }

    /// Returns whether a comment starts at this position.
    pub fn is_at_comment(&self) -> bool {
        match &self.text[self.at..] {
            _ if self.line.in_word => false,
            // A `#` is not a comment marker in a shell prompt after a directory, or in a number such as "#1".
            [b'#', b' ', ..] if self.follows_directory() => false,
            [b'#', b'0'..=b'9', ..] if self.line.has_words || self.text[..self.at].ends_with(b" ") => false,
            [b'#' | b';', ..] | [b'/', b'/' | b'*', ..] => true,
            _ => false,
        }
    }

    fn follows_directory(&self) -> bool {
        let before = &self.text[line_at(self.text, self.at, MAX_PROMPT_LENGTH).start..self.at];
        matches!(before.trim_ascii_end().rsplit(|&c| c == b' ' || c == b':').next(), Some([b'/' | b'~', ..]))
    }
}
