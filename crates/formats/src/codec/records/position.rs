//! A place in a text of records, with what has gone before it.

use hexdrop_core::text::{is_line_end, line_at};

use super::syntax::{Record, Syntax};

/// How far back a prompt is looked for.
const LONGEST_PROMPT: usize = 80;

/// What has gone before on the current line.
#[derive(Clone, Copy, Default)]
pub struct LineState {
    pub commented: bool,
    pub has_record: bool,
    /// Whether it has words of prose, as opposed to a prompt or a time stamp.
    pub has_words: bool,
    /// Whether the last character was part of skipped text, and whether that was a letter or digit.
    pub in_word: bool,
    pub glued: bool,
}

impl LineState {
    #[inline(always)]
    pub fn pass_record(&mut self) {
        (self.has_record, self.in_word, self.glued) = (true, false, false);
    }
}

#[derive(Clone)]
pub struct Position<'a> {
    pub syntax: &'static Syntax,
    pub text: &'a [u8],
    pub at: usize,
    /// Whether a record has been read and the file has not ended. Stray digits are then damage.
    pub inside: bool,
    pub line: LineState,
}

impl<'a> Position<'a> {
    pub fn new(syntax: &'static Syntax, text: &'a [u8]) -> Self {
        Self { syntax, text, at: 0, inside: false, line: LineState::default() }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.at == 0 || is_line_end(self.text[self.at - 1])
    }

    /// The record that starts at `at`.
    pub fn record_at(&self, at: usize) -> Option<Record<'a>> {
        self.text.get(at).filter(|&&c| self.syntax.is_mark(c))?;
        let record = self.syntax.checked(&self.text[at + 1..])?;
        if record.shape.checksums().next().is_some() {
            return Some(record);
        }
        // With no checksum to vouch for it, a bare end record must stand clear of other text.
        let next = self.text.get(at + 1 + record.body.len()).copied().unwrap_or(b' ');
        let is_clear = !next.is_ascii_alphanumeric() && !matches!(next, b'.' | b']' | b'?');
        (self.inside && is_clear && (!self.line.glued || record.body.len() > 2)).then_some(record)
    }

    /// Whether a comment begins here.
    pub fn is_at_comment(&self) -> bool {
        match &self.text[self.at..] {
            _ if self.line.in_word => false,
            // A shell's prompt after its folder, and a number such as "#1".
            [b'#', b' ', ..] if self.follows_folder() => false,
            [b'#', b'0'..=b'9', ..] if self.line.has_words || self.text[..self.at].ends_with(b" ") => false,
            [b'#' | b';', ..] | [b'/', b'/' | b'*', ..] => true,
            _ => false,
        }
    }

    fn follows_folder(&self) -> bool {
        let before = &self.text[line_at(self.text, self.at, LONGEST_PROMPT).start..self.at];
        matches!(before.trim_ascii_end().rsplit(|&c| c == b' ' || c == b':').next(), Some([b'/' | b'~', ..]))
    }
}
