//! Splits text into lines of tokens, and removes margins and comments.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::log::DiagnosticCounts;
use hexdrop_core::printable::character_length;
use hexdrop_core::progress;
use hexdrop_core::text::{hex, is_line_end, line_end, line_prefix_end, next_line, whitespace_length, words};

use crate::codec::reader::Reader;

/// A line with more tokens than this is returned in several parts.
const MAX_TOKENS: usize = 4096;

/// The interval between progress reports, and the most text that the fast path reads in one call.
const BATCH_BYTES: usize = 1 << 20;

/// The rules for splitting a format's lines into tokens.
pub struct LexerRules {
    pub line_comments: &'static [&'static str],
    pub block_comment: Option<[&'static str; 2]>,
    /// Characters that separate tokens, in addition to whitespace.
    pub separators: &'static [u8],
    /// Characters that are tokens on their own.
    pub punctuation: &'static [u8],
    /// Returns the end of the line's margin: the prefix that a log or an email quotation has added.
    pub margin: fn(text: &[u8], line: Span) -> usize,
}

impl LexerRules {
    /// Tokens separated by whitespace, with `//`, `#`, `;` and `/* */` comments.
    pub const PLAIN: Self = Self {
        line_comments: &["//", "#", ";"],
        block_comment: Some(["/*", "*/"]),
        separators: b"",
        punctuation: b"",
        margin: line_prefix_end,
    };
}

/// Whether a comment has only numbers, directly after a `#` or `;` that could be a corrupted digit.
fn hides_data(text: &[u8], comment: &Span) -> bool {
    let is_number = |word: Span| hex::count_digits(&text[word.clone()]) == word.len();
    matches!(text[comment.clone()], [b'#' | b';', first, ..] if first.is_ascii_hexdigit())
        && words(text, comment.start + 1..comment.end).all(is_number)
}

/// Splits a text into lines of tokens.
pub struct Lexer<'a> {
    text: &'a [u8],
    lexicon: &'static LexerRules,
    at: usize,
    /// The end of the current line, while that line is being returned in parts.
    partial_line_end: Option<usize>,
    open_comment: Option<usize>,
    /// The current line's tokens.
    pub tokens: Vec<Span>,
    /// The current line's margin and comments.
    skipped: Vec<Span>,
    /// The offset of the current line, or `None` if the line was returned in parts.
    line_start: Option<usize>,
    counts_before_line: DiagnosticSnapshot,
}

/// How many diagnostics a reader has reported so far, and how much text it has skipped.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct DiagnosticSnapshot {
    diagnostics: DiagnosticCounts,
    skipped: u64,
}

impl DiagnosticSnapshot {
    fn of(reader: &Reader) -> Self {
        Self { diagnostics: reader.log.counts, skipped: reader.skipped.text }
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], lexicon: &'static LexerRules) -> Self {
        Self {
            text,
            lexicon,
            at: 0,
            partial_line_end: None,
            open_comment: None,
            tokens: Vec::new(),
            skipped: Vec::new(),
            line_start: None,
            counts_before_line: DiagnosticSnapshot::default(),
        }
    }

    fn comment_at(&self, at: usize) -> bool {
        let opens = |mark: &&str| self.text[at..].starts_with(mark.as_bytes());
        self.lexicon.line_comments.iter().any(opens)
            || self.lexicon.block_comment.is_some_and(|marks| opens(&marks[0]))
    }

    /// Moves to the next line, if there is one.
    pub fn advance(&mut self) -> bool {
        let (text, lexicon) = (self.text, self.lexicon);
        if self.at >= text.len() {
            return false;
        }
        self.tokens.clear();
        self.skipped.clear();
        let mut at = self.at;
        self.line_start = self.partial_line_end.is_none().then_some(at);
        let end = self.partial_line_end.take().unwrap_or_else(|| {
            let end = line_end(text, at);
            if self.open_comment.is_none() {
                at = (lexicon.margin)(text, at..end);
                self.skipped.push(self.at..at);
            }
            end
        });
        while at < end {
            if self.tokens.len() == MAX_TOKENS {
                (self.at, self.partial_line_end, self.line_start) = (at, Some(end), None);
                return true;
            }
            at = self.scan_item(lexicon, at, end);
        }
        self.at = next_line(text, end);
        true
    }

    /// Consumes the token, comment or whitespace at `start`, and returns the offset at which to continue.
    #[inline(always)]
    fn scan_item(&mut self, lexicon: &LexerRules, start: usize, end: usize) -> usize {
        let line = &self.text[..end];
        let first = line[start];
        // Nearly every token consists of hex digits and ends at a space.
        if self.open_comment.is_none() && hex::is_digit(first) {
            let digits = line[start..].iter().take_while(|&&c| hex::is_digit(c)).count();
            if line.get(start + digits).is_none_or(|&next| next == b' ') {
                self.tokens.push(start..start + digits);
                return start + digits + 1;
            }
        }
        if self.open_comment.is_some()
            || (first != b' ' && !first.is_ascii_alphanumeric() && self.comment_at(start))
        {
            return self.comment(start, end);
        }
        if first == b' ' || (!first.is_ascii_alphanumeric() && lexicon.separators.contains(&first)) {
            return start + 1;
        }
        if let length @ 1.. = whitespace_length(&line[start..]) {
            return start + length;
        }
        let mut at = start + character_length(&line[start..]);
        let is_punctuation = !first.is_ascii_alphanumeric() && lexicon.punctuation.contains(&first);
        while let Some(&c) = line.get(at).filter(|_| !is_punctuation) {
            if c.is_ascii_alphanumeric() {
                at += 1;
            } else if c == b' '
                || lexicon.separators.contains(&c)
                || lexicon.punctuation.contains(&c)
                || whitespace_length(&line[at..]) > 0
                || self.opens_comment_in_word(at)
            {
                break;
            } else {
                at += character_length(&line[at..]);
            }
        }
        self.tokens.push(start..at);
        at
    }

    /// Whether a comment starts inside a token. A `#` or `;` there is more likely a corrupted digit, and treating it as
    /// a comment would hide the rest of the line.
    fn opens_comment_in_word(&self, at: usize) -> bool {
        self.comment_at(at) && !matches!(self.text[at], b'#' | b';')
    }

    fn comment(&mut self, start: usize, end: usize) -> usize {
        let mut stop = end;
        if let Some([open, close]) = self.lexicon.block_comment {
            let opens = self.open_comment.is_none() && self.text[start..].starts_with(open.as_bytes());
            if opens || self.open_comment.is_some() {
                let from = if opens { start + open.len() } else { start };
                let found =
                    self.text[from..end].windows(close.len()).position(|window| window == close.as_bytes());
                self.open_comment = if found.is_some() { None } else { self.open_comment.or(Some(start)) };
                stop = found.map_or(end, |length| from + length + close.len());
            }
        }
        self.skipped.push(start..stop);
        stop
    }

    /// Like [`Self::advance`], but also reports the skipped text to `reader`.
    pub fn read_line(&mut self, reader: &mut Reader) -> bool {
        let before = self.at;
        let has_line = !reader.is_over_limit && self.advance();
        self.report_progress(before);
        self.counts_before_line = DiagnosticSnapshot::of(reader);
        for span in self.skipped.drain(..) {
            if hides_data(self.text, &span) {
                reader.warn(Code::CommentedOut, span.clone(), &|| {
                    "These numbers are commented out, so they are not loaded.".into()
                });
            }
            reader.skip(span);
        }
        if let Some(start) = self.open_comment.filter(|_| !has_line) {
            reader.report_damage(Code::Syntax, start..start + 1, None, &|| {
                "This comment is never closed, so it may hide data.".into()
            });
        }
        has_line
    }

    fn report_progress(&self, before: usize) {
        if before / BATCH_BYTES != self.at / BATCH_BYTES {
            progress::report("Reading", self.at as u64, self.text.len() as u64);
        }
    }

    /// Returns the current line, including its line ending, if the fast path can use it as a template. The line must
    /// have no skipped text and no diagnostics, and the next line must end after the same number of bytes.
    pub(super) fn template_line(&self, reader: &Reader) -> Option<Span> {
        let line = self.line_start?..self.at;
        let next_has_same_length = self.text.get(line.end + line.len() - 1).is_some_and(|&c| is_line_end(c));
        (next_has_same_length
            && !reader.mode.reference_only
            && DiagnosticSnapshot::of(reader) == self.counts_before_line)
            .then_some(line)
    }

    /// Returns the text up to the end of the fast path's next batch, and the offset of the next line.
    pub(super) fn next_batch(&self) -> (&'a [u8], usize) {
        (&self.text[..self.text.len().min(self.at + BATCH_BYTES)], self.at)
    }

    /// Continues at the start of a later line.
    pub(super) fn skip_to(&mut self, line_start: usize) {
        let before = std::mem::replace(&mut self.at, line_start);
        self.line_start = None;
        self.report_progress(before);
    }

    /// The text of each token on the line.
    pub fn words(&self) -> impl Iterator<Item = &'a [u8]> {
        self.tokens.iter().map(|token| &self.text[token.clone()])
    }
}
