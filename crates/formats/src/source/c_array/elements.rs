//! Parses an array's initialiser, and passes its elements to a callback in memory order.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::excerpt;

use super::tokens::{Token, TokenKind, Tokenizer, parse_integer};
use crate::codec::words::NumberToken;
use crate::source::quoted::{HexEscape, characters};

/// An element, a run of implicit zeros or an error in an initialiser.
pub enum InitialiserItem<'a> {
    Number(NumberToken<'a>),
    Character(u8),
    /// This number of elements that have no initialiser, which a compiler sets to zero.
    Zeros(u64),
    Error(String),
}

/// One level of open braces.
struct BraceLevel {
    /// The number of elements before the opening brace.
    start: u64,
    /// The number of elements that the braces initialise, if known.
    size: Option<u64>,
}

/// The parser for one array initialiser.
pub struct InitialiserParser<'a, 'w> {
    tokens: &'w mut Tokenizer<'a>,
    dimensions: &'w [Option<u64>],
    on_item: &'w mut dyn FnMut(&Span, InitialiserItem<'a>),
    /// The number of elements so far.
    position: u64,
    levels: Vec<BraceLevel>,
}

impl<'a, 'w> InitialiserParser<'a, 'w> {
    /// Parses the next initialiser in `tokens`, and returns the number of elements, including implicit zeros.
    pub fn parse(
        tokens: &'w mut Tokenizer<'a>,
        dimensions: &'w [Option<u64>],
        on_item: &'w mut dyn FnMut(&Span, InitialiserItem<'a>),
    ) -> u64 {
        let mut parser = Self { tokens, dimensions, on_item, position: 0, levels: Vec::new() };
        parser.open();
        match parser.tokens.next_if(TokenKind::Punctuation(b'{')) {
            Some(brace) => parser.braces(brace.span),
            None => parser.strings(),
        }
        parser.position
    }

    /// Returns the number of elements that a pair of braces at `depth` initialises, if known.
    fn size_at(&self, depth: usize) -> Option<u64> {
        self.dimensions.get(depth..)?.iter().try_fold(1u64, |size, &dimension| size.checked_mul(dimension?))
    }

    fn open(&mut self) {
        self.levels.push(BraceLevel { start: self.position, size: self.size_at(self.levels.len()) });
    }

    fn close(&mut self, span: &Span) {
        let Some(BraceLevel { start, size }) = self.levels.pop() else { return };
        let given = self.position - start;
        // If the outer dimension is unknown, the last row is still filled with zeros.
        let row = self.size_at(self.levels.len() + 1).filter(|&row| row > 0);
        let size = size.or(row.and_then(|row| given.checked_next_multiple_of(row))).unwrap_or(given);
        if given > size {
            self.error(span, format!("There are {given} elements here, but only {size} fit."));
        } else if given < size {
            self.position = self.position.saturating_add(size - given);
            (self.on_item)(span, InitialiserItem::Zeros(size - given));
        }
    }

    fn element(&mut self, span: &Span, item: InitialiserItem<'a>) {
        self.position = self.position.saturating_add(1);
        (self.on_item)(span, item);
    }

    fn error(&mut self, span: &Span, message: String) {
        (self.on_item)(span, InitialiserItem::Error(message));
    }

    fn strings(&mut self) {
        let (text, mut last) = (self.tokens.text, 0..0);
        while let Some(Token { span, .. }) = self.tokens.next_if(TokenKind::String) {
            for (char_span, byte) in characters(text, span.start + 1..span.end - 1, HexEscape::All) {
                let invalid = || {
                    InitialiserItem::Error(format!(
                        "“{}” is not one byte.",
                        excerpt(&text[char_span.clone()])
                    ))
                };
                self.element(&char_span, byte.map_or_else(invalid, InitialiserItem::Character));
            }
            last = span.end - 1..span.end;
        }
        if self.dimensions == [None] {
            self.position += 1;
            (self.on_item)(&last, InitialiserItem::Zeros(1));
        }
        self.close(&last);
    }

    fn braces(&mut self, first: Span) {
        while !self.levels.is_empty() {
            let Some(token) = self.tokens.next_code() else {
                return self
                    .error(&first, "This brace is never closed, so the array may be cut short.".to_owned());
            };
            match token.kind {
                TokenKind::Punctuation(b'{') => {
                    let is_inside_row =
                        self.size_at(self.levels.len()).is_some_and(|row| !self.position.is_multiple_of(row));
                    if self.levels.len() == self.dimensions.len() || is_inside_row {
                        self.error(&token.span, "These braces do not begin a row of the array.".to_owned());
                    }
                    self.open();
                }
                TokenKind::Punctuation(b'}') => {
                    self.close(&token.span);
                    if !self.levels.is_empty() {
                        self.tokens.next_if(TokenKind::Punctuation(b','));
                    }
                }
                TokenKind::Directive => {
                    let message =
                        "This directive is not evaluated. Run the file through the preprocessor first.";
                    self.error(&token.span, message.to_owned());
                }
                _ => self.expression(token),
            }
        }
    }

    /// Consumes the tokens up to the next comma or closing brace. They should form one number or character.
    fn expression(&mut self, first: Token) {
        let text = self.tokens.text;
        let (mut last, mut length, mut depth) =
            (first.clone(), 1, usize::from(first.kind == TokenKind::Punctuation(b'(')));
        while first.kind != TokenKind::Punctuation(b',') {
            let mut ahead = self.tokens.clone();
            let Some(next) = ahead.next_code().filter(|next| {
                !matches!(next.kind, TokenKind::Punctuation(b'{' | b'}') | TokenKind::Directive)
            }) else {
                break;
            };
            *self.tokens = ahead;
            match next.kind {
                TokenKind::Punctuation(b',') if depth == 0 => break,
                TokenKind::Punctuation(b'(') => depth += 1,
                TokenKind::Punctuation(b')') => depth = depth.saturating_sub(1),
                _ => {}
            }
            (last, length) = (next, length + 1);
        }
        let span = first.span.start..last.span.end;
        let number = parse_integer(&text[last.span.clone()]);
        let item = match (first.kind, length) {
            (TokenKind::Number | TokenKind::Word, 1) | (TokenKind::Punctuation(b'+'), 2) => {
                number.map(InitialiserItem::Number)
            }
            (TokenKind::Punctuation(b'-'), 2) => {
                number.map(|number| InitialiserItem::Number(number.negated()))
            }
            (TokenKind::Character, 1) => {
                let mut all = characters(text, span.start + 1..span.end - 1, HexEscape::All);
                all.next()
                    .filter(|_| all.next().is_none())
                    .and_then(|(_, byte)| byte)
                    .map(InitialiserItem::Character)
            }
            _ => None,
        };
        let invalid = || {
            InitialiserItem::Error(format!(
                "“{}” is not a plain number. Expressions are not evaluated.",
                excerpt(&text[span.clone()])
            ))
        };
        self.element(&span, item.unwrap_or_else(invalid));
    }
}
