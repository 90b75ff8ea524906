//! Splits a text into lines of tokens, less its margins and comments.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::log::Counts;
use hexdrop_core::printable::character_length;
use hexdrop_core::progress;
use hexdrop_core::text::{blank_length, hex, is_line_end, line_end, margin, next_line, words};

use crate::codec::reader::Reader;

/// A longer line is handed over in parts.
const MOST_TOKENS: usize = 4096;

/// Progress is reported at each multiple of this.
const STRETCH: usize = 1 << 20;

/// How a format's lines fall into tokens.
pub struct Lexicon {
    pub line_comments: &'static [&'static str],
    pub block_comment: Option<[&'static str; 2]>,
    /// Characters that separate tokens as blanks do.
    pub separators: &'static [u8],
    /// Characters that are tokens on their own.
    pub punctuation: &'static [u8],
    /// Gives the end of what a log or a mail has put before a line.
    pub margin: fn(text: &[u8], line: Span) -> usize,
}

impl Lexicon {
    /// Blanks and the usual comments.
    pub const PLAIN: Self = Self {
        line_comments: &["//", "#", ";"],
        block_comment: Some(["/*", "*/"]),
        separators: b"",
        punctuation: b"",
        margin,
    };
}

/// Whether a comment is nothing but numbers right after a mark that a garbled digit could be.
fn hides_data(text: &[u8], comment: &Span) -> bool {
    let is_number = |word: Span| hex::run(&text[word.clone()]) == word.len();
    matches!(text[comment.clone()], [b'#' | b';', first, ..] if first.is_ascii_hexdigit())
        && words(text, comment.start + 1..comment.end).all(is_number)
}

/// Splits a text into lines of tokens.
pub struct Lexer<'a> {
    text: &'a [u8],
    lexicon: &'static Lexicon,
    at: usize,
    /// The end of the line that is being handed over in parts.
    unfinished: Option<usize>,
    open_comment: Option<usize>,
    /// The current line's tokens, and its margin and comments.
    pub tokens: Vec<Span>,
    skipped: Vec<Span>,
    /// Where the current line begins, unless it came in parts.
    line_start: Option<usize>,
    said_before_line: Said,
}

/// How much a reader has had to say so far.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Said {
    diagnostics: Counts,
    skipped: u64,
}

impl Said {
    fn by(reader: &Reader) -> Self {
        Self { diagnostics: reader.log.counts, skipped: reader.skipped.text }
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], lexicon: &'static Lexicon) -> Self {
        Self {
            text,
            lexicon,
            at: 0,
            unfinished: None,
            open_comment: None,
            tokens: Vec::new(),
            skipped: Vec::new(),
            line_start: None,
            said_before_line: Said::default(),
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
        self.line_start = self.unfinished.is_none().then_some(at);
        let end = self.unfinished.take().unwrap_or_else(|| {
            let end = line_end(text, at);
            if self.open_comment.is_none() {
                at = (lexicon.margin)(text, at..end);
                self.skipped.push(self.at..at);
            }
            end
        });
        while at < end {
            if self.tokens.len() == MOST_TOKENS {
                (self.at, self.unfinished, self.line_start) = (at, Some(end), None);
                return true;
            }
            at = self.item(lexicon, at, end);
        }
        self.at = next_line(text, end);
        true
    }

    /// Takes the token, comment or blank at `start`, and gives its end.
    #[inline(always)]
    fn item(&mut self, lexicon: &Lexicon, start: usize, end: usize) -> usize {
        let line = &self.text[..end];
        let first = line[start];
        // Nearly every token is digits, and ends at a blank.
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
        if let length @ 1.. = blank_length(&line[start..]) {
            return start + length;
        }
        let mut at = start + character_length(&line[start..]);
        let is_single = !first.is_ascii_alphanumeric() && lexicon.punctuation.contains(&first);
        while let Some(&c) = line.get(at).filter(|_| !is_single) {
            if c.is_ascii_alphanumeric() {
                at += 1;
            } else if c == b' '
                || lexicon.separators.contains(&c)
                || lexicon.punctuation.contains(&c)
                || blank_length(&line[at..]) > 0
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

    /// A `#` or `;` amid digits is more likely a garbled digit than a comment that hides the rest.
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

    /// Like [`Self::advance`], and tells `reader` of what is skipped.
    pub fn read_line(&mut self, reader: &mut Reader) -> bool {
        let before = self.at;
        let has_line = !reader.full && self.advance();
        self.report_progress(before);
        self.said_before_line = Said::by(reader);
        for span in self.skipped.drain(..) {
            if hides_data(self.text, &span) {
                reader.warn(Code::CommentedOut, span.clone(), &|| {
                    "These numbers are behind a comment mark, so they are not loaded.".into()
                });
            }
            reader.skip(span);
        }
        if let Some(start) = self.open_comment.filter(|_| !has_line) {
            reader.damage(Code::Syntax, start..start + 1, None, &|| {
                "This comment is never closed, so it may hide data.".into()
            });
        }
        has_line
    }

    fn report_progress(&self, before: usize) {
        if before / STRETCH != self.at / STRETCH {
            progress::report("Reading", self.at as u64, self.text.len() as u64);
        }
    }

    /// The current line with its line end, if `reader` has skipped nothing of it and has nothing to say
    /// about it, and if the next ends at the same distance.
    pub(super) fn line_to_repeat(&self, reader: &Reader) -> Option<Span> {
        let line = self.line_start?..self.at;
        let is_as_long = self.text.get(line.end + line.len() - 1).is_some_and(|&c| is_line_end(c));
        (is_as_long && !reader.wanted.careful && Said::by(reader) == self.said_before_line).then_some(line)
    }

    /// The text as far as the fast path goes at once, and where the next line begins.
    pub(super) fn ahead(&self) -> (&'a [u8], usize) {
        (&self.text[..self.text.len().min(self.at + STRETCH)], self.at)
    }

    /// Goes on at the start of a later line.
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
