//! Splits C source code into tokens.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::character_length;
use hexdrop_core::text::{code_line_prefix_end, is_line_end, line_end, next_line, whitespace_length};
use memchr::memmem;

use crate::codec::words::NumberToken;
use crate::source::quoted::closing_quote;

/// The kind of a [`Token`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    Character,
    String,
    /// Any other single character.
    Punctuation(u8),
    /// A preprocessor directive.
    Directive,
    /// A comment, a Markdown code fence, or a line prefix, such as a prompt or a timestamp.
    Comment,
}

/// A C token and its position in the text.
#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Whether this token is the first code on its line.
    pub begins_line: bool,
}

/// An iterator over the tokens of C source code. Clone it to look ahead.
#[derive(Clone)]
pub struct Tokenizer<'a> {
    pub text: &'a [u8],
    at: usize,
    begins_line: bool,
    /// Whether the current line has not yet been checked for a line prefix.
    is_before_line_prefix: bool,
}

impl<'a> Tokenizer<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, begins_line: true, is_before_line_prefix: true }
    }

    /// Returns the next token that is not a comment.
    pub fn next_code(&mut self) -> Option<Token> {
        self.find(|token| token.kind != TokenKind::Comment)
    }

    /// Consumes and returns the next token that is not a comment, if that token is of the given `kind`.
    pub fn next_if(&mut self, kind: TokenKind) -> Option<Token> {
        let mut ahead = self.clone();
        let token = ahead.next_code().filter(|token| token.kind == kind)?;
        *self = ahead;
        Some(token)
    }

    /// Returns the kind and the end offset of the token that begins at `at`.
    fn token_at(&self, at: usize) -> (TokenKind, usize) {
        let (text, rest) = (self.text, &self.text[at..]);
        let run = |is_part: fn(&u8) -> bool| at + rest.iter().take_while(|c| is_part(c)).count();
        match rest {
            [b'/', b'/', ..] => (TokenKind::Comment, self.continued_end(at)),
            [b'`', b'`', b'`', ..] => (TokenKind::Comment, line_end(text, at)),
            [b'/', b'*', inside @ ..] => {
                (TokenKind::Comment, memmem::find(inside, b"*/").map_or(text.len(), |length| at + length + 4))
            }
            [b'#', after @ ..] if self.begins_line => {
                // End the directive before a block comment, because the comment may span several lines.
                let end = self.continued_end(at);
                let end = memmem::find(&text[at..end], b"/*").map_or(end, |length| at + length);
                (
                    if is_directive(&after[..end - at - 1]) {
                        TokenKind::Directive
                    } else {
                        TokenKind::Comment
                    },
                    end,
                )
            }
            [b'0'..=b'9', ..] => (TokenKind::Number, run(|c| c.is_ascii_alphanumeric() || *c == b'.')),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                (TokenKind::Word, run(|c| c.is_ascii_alphanumeric() || *c == b'_'))
            }
            [quote @ (b'"' | b'\''), ..] => match closing_quote(text, at) {
                Some(close) => {
                    (if *quote == b'"' { TokenKind::String } else { TokenKind::Character }, close + 1)
                }
                None => (TokenKind::Punctuation(*quote), line_end(text, at)),
            },
            _ => (TokenKind::Punctuation(rest[0]), at + character_length(rest)),
        }
    }

    /// Returns the end of the line, following backslash line continuations.
    fn continued_end(&self, mut at: usize) -> usize {
        loop {
            let end = line_end(self.text, at);
            if end == at || self.text[end - 1] != b'\\' || end == self.text.len() {
                return end;
            }
            at = next_line(self.text, end);
        }
    }
}

fn is_directive(after_hash: &[u8]) -> bool {
    const NAMES: [&str; 9] = ["if", "el", "endif", "define", "undef", "include", "pragma", "embed", "error"];
    NAMES.iter().any(|name| after_hash.trim_ascii_start().starts_with(name.as_bytes()))
}

impl Iterator for Tokenizer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        loop {
            let (start, &first) = (self.at, self.text.get(self.at)?);
            if std::mem::take(&mut self.is_before_line_prefix) {
                self.at = code_line_prefix_end(self.text, start..line_end(self.text, start));
                if self.at > start {
                    return Some(Token { kind: TokenKind::Comment, span: start..self.at, begins_line: true });
                }
            } else if is_line_end(first) {
                (self.at, self.begins_line, self.is_before_line_prefix) = (start + 1, true, true);
            } else if let length @ 1.. = whitespace_length(&self.text[start..]) {
                self.at += length;
            } else {
                let (kind, end) = self.token_at(start);
                let token = Token { kind, span: start..end, begins_line: self.begins_line };
                self.begins_line &= kind == TokenKind::Comment && first != b'#';
                self.at = end;
                return Some(token);
            }
        }
    }
}

/// Parses a C integer literal: hex, binary, octal or decimal, with any suffix. Also accepts Arduino's `B0101`.
pub fn parse_integer(token: &[u8]) -> Option<NumberToken<'_>> {
    let suffix = token.iter().rev().take_while(|c| b"uUlL".contains(c)).count();
    let number = match &token[..token.len() - suffix] {
        [b'0', b'x' | b'X', digits @ ..] => NumberToken::new(digits, 16),
        [b'0', b'b' | b'B', digits @ ..] => NumberToken::new(digits, 2),
        [b'B', digits @ ..] if digits.len() <= 8 => NumberToken::new(digits, 2),
        digits @ [b'0', _, ..] => NumberToken::new(digits, 8),
        digits => NumberToken::new(digits, 10),
    };
    Some(number).filter(NumberToken::is_valid)
}

/// Returns the value of an integer literal, or `None` if it is invalid or exceeds 64 bits.
pub fn integer_value(token: &[u8]) -> Option<u64> {
    let mut bytes = [0; 8];
    parse_integer(token)?.store(u64::BITS, &mut bytes).then(|| u64::from_le_bytes(bytes))
}
