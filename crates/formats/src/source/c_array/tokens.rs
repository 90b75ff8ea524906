//! Splits C into tokens.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::character_length;
use hexdrop_core::text::{blank_length, is_line_end, line_end, margin_of_code, next_line};
use memchr::memmem;

use crate::codec::words::Number;
use crate::source::quoted::closing_quote;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Character,
    String,
    /// Any other single character.
    Mark(u8),
    /// A line for the preprocessor.
    Directive,
    /// Or a code fence, or a line's margin.
    Comment,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Whether no other code stands before it on its line.
    pub begins_line: bool,
}

#[derive(Clone)]
pub struct Tokens<'a> {
    pub text: &'a [u8],
    at: usize,
    begins_line: bool,
    /// Whether the margin of the current line is still to be looked for.
    is_before_margin: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, begins_line: true, is_before_margin: true }
    }

    /// The next that is no comment.
    pub fn next_code(&mut self) -> Option<Token> {
        self.find(|token| token.kind != Kind::Comment)
    }

    /// Takes the next code if it is of this `kind`.
    pub fn next_if(&mut self, kind: Kind) -> Option<Token> {
        let mut ahead = self.clone();
        let token = ahead.next_code().filter(|token| token.kind == kind)?;
        *self = ahead;
        Some(token)
    }

    /// The kind and end of the token that begins at `at`.
    fn token_at(&self, at: usize) -> (Kind, usize) {
        let (text, rest) = (self.text, &self.text[at..]);
        let run = |is_part: fn(&u8) -> bool| at + rest.iter().take_while(|c| is_part(c)).count();
        match rest {
            [b'/', b'/', ..] => (Kind::Comment, self.continued_end(at)),
            [b'`', b'`', b'`', ..] => (Kind::Comment, line_end(text, at)),
            [b'/', b'*', inside @ ..] => {
                (Kind::Comment, memmem::find(inside, b"*/").map_or(text.len(), |length| at + length + 4))
            }
            [b'#', after @ ..] if self.begins_line => {
                // It stops before a comment, which may take several lines.
                let end = self.continued_end(at);
                let end = memmem::find(&text[at..end], b"/*").map_or(end, |length| at + length);
                (if is_directive(&after[..end - at - 1]) { Kind::Directive } else { Kind::Comment }, end)
            }
            [b'0'..=b'9', ..] => (Kind::Number, run(|c| c.is_ascii_alphanumeric() || *c == b'.')),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                (Kind::Word, run(|c| c.is_ascii_alphanumeric() || *c == b'_'))
            }
            [quote @ (b'"' | b'\''), ..] => match closing_quote(text, at) {
                Some(close) => (if *quote == b'"' { Kind::String } else { Kind::Character }, close + 1),
                None => (Kind::Mark(*quote), line_end(text, at)),
            },
            _ => (Kind::Mark(rest[0]), at + character_length(rest)),
        }
    }

    /// The end of a line that goes on after each backslash.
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

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        loop {
            let (start, &first) = (self.at, self.text.get(self.at)?);
            if std::mem::take(&mut self.is_before_margin) {
                self.at = margin_of_code(self.text, start..line_end(self.text, start));
                if self.at > start {
                    return Some(Token { kind: Kind::Comment, span: start..self.at, begins_line: true });
                }
            } else if is_line_end(first) {
                (self.at, self.begins_line, self.is_before_margin) = (start + 1, true, true);
            } else if let length @ 1.. = blank_length(&self.text[start..]) {
                self.at += length;
            } else {
                let (kind, end) = self.token_at(start);
                let token = Token { kind, span: start..end, begins_line: self.begins_line };
                self.begins_line &= kind == Kind::Comment && first != b'#';
                self.at = end;
                return Some(token);
            }
        }
    }
}

/// An integer as C writes it: in hex, binary, octal or decimal, with any suffix. Arduino has `B0101` too.
pub fn integer(token: &[u8]) -> Option<Number<'_>> {
    let suffix = token.iter().rev().take_while(|c| b"uUlL".contains(c)).count();
    let number = match &token[..token.len() - suffix] {
        [b'0', b'x' | b'X', digits @ ..] => Number::new(digits, 16),
        [b'0', b'b' | b'B', digits @ ..] => Number::new(digits, 2),
        [b'B', digits @ ..] if digits.len() <= 8 => Number::new(digits, 2),
        digits @ [b'0', _, ..] => Number::new(digits, 8),
        digits => Number::new(digits, 10),
    };
    Some(number).filter(Number::is_valid)
}

/// The value of an integer of at most 64 bits.
pub fn value(token: &[u8]) -> Option<u64> {
    let mut bytes = [0; 8];
    integer(token)?.store(u64::BITS, &mut bytes).then(|| u64::from_le_bytes(bytes))
}
