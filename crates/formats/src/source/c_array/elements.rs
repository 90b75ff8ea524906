//! Walks an array's initialiser, and gives its elements in the order of memory.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::excerpt;

use super::tokens::{Kind, Token, Tokens, integer};
use crate::codec::words::Number;
use crate::source::quoted::{HexEscape, characters};

pub enum Piece<'a> {
    Number(Number<'a>),
    Character(u8),
    /// So many elements that are not written, which a compiler makes zero.
    Zeros(u64),
    Fault(String),
}

/// Braces that are open.
struct Level {
    /// The elements before it.
    start: u64,
    /// The elements that it stands for, if that is known.
    size: Option<u64>,
}

pub struct Walk<'a, 'w> {
    tokens: &'w mut Tokens<'a>,
    dimensions: &'w [Option<u64>],
    take: &'w mut dyn FnMut(&Span, Piece<'a>),
    /// The elements so far.
    position: u64,
    levels: Vec<Level>,
}

impl<'a, 'w> Walk<'a, 'w> {
    /// Takes the initialiser that comes next in `tokens`, and gives how many elements it stands for.
    pub fn run(
        tokens: &'w mut Tokens<'a>,
        dimensions: &'w [Option<u64>],
        take: &'w mut dyn FnMut(&Span, Piece<'a>),
    ) -> u64 {
        let mut walk = Self { tokens, dimensions, take, position: 0, levels: Vec::new() };
        walk.open();
        match walk.tokens.next_if(Kind::Mark(b'{')) {
            Some(brace) => walk.braces(brace.span),
            None => walk.strings(),
        }
        walk.position
    }

    /// The elements in what the braces at `depth` enclose.
    fn size_at(&self, depth: usize) -> Option<u64> {
        self.dimensions.get(depth..)?.iter().try_fold(1u64, |size, &dimension| size.checked_mul(dimension?))
    }

    fn open(&mut self) {
        self.levels.push(Level { start: self.position, size: self.size_at(self.levels.len()) });
    }

    fn close(&mut self, span: &Span) {
        let Some(Level { start, size }) = self.levels.pop() else { return };
        let given = self.position - start;
        // With no outer size, the last row is still completed.
        let row = self.size_at(self.levels.len() + 1).filter(|&row| row > 0);
        let size = size.or(row.and_then(|row| given.checked_next_multiple_of(row))).unwrap_or(given);
        if given > size {
            self.fault(span, format!("There are {given} elements here, but room for {size}."));
        } else if given < size {
            self.position = self.position.saturating_add(size - given);
            (self.take)(span, Piece::Zeros(size - given));
        }
    }

    fn element(&mut self, span: &Span, piece: Piece<'a>) {
        self.position = self.position.saturating_add(1);
        (self.take)(span, piece);
    }

    fn fault(&mut self, span: &Span, message: String) {
        (self.take)(span, Piece::Fault(message));
    }

    fn strings(&mut self) {
        let (text, mut last) = (self.tokens.text, 0..0);
        while let Some(Token { span, .. }) = self.tokens.next_if(Kind::String) {
            for (place, byte) in characters(text, span.start + 1..span.end - 1, HexEscape::All) {
                let wrong = || Piece::Fault(format!("“{}” is not one byte.", excerpt(&text[place.clone()])));
                self.element(&place, byte.map_or_else(wrong, Piece::Character));
            }
            last = span.end - 1..span.end;
        }
        if self.dimensions == [None] {
            self.position += 1;
            (self.take)(&last, Piece::Zeros(1));
        }
        self.close(&last);
    }

    fn braces(&mut self, first: Span) {
        while !self.levels.is_empty() {
            let Some(token) = self.tokens.next_code() else {
                return self
                    .fault(&first, "This brace is never closed, so the array may be cut short.".to_owned());
            };
            match token.kind {
                Kind::Mark(b'{') => {
                    let is_amid_row =
                        self.size_at(self.levels.len()).is_some_and(|row| !self.position.is_multiple_of(row));
                    if self.levels.len() == self.dimensions.len() || is_amid_row {
                        self.fault(&token.span, "These braces do not begin a row of the array.".to_owned());
                    }
                    self.open();
                }
                Kind::Mark(b'}') => {
                    self.close(&token.span);
                    if !self.levels.is_empty() {
                        self.tokens.next_if(Kind::Mark(b','));
                    }
                }
                Kind::Directive => {
                    let message = "What this line does to the array is not worked out. Run the file through the preprocessor first.";
                    self.fault(&token.span, message.to_owned());
                }
                _ => self.expression(token),
            }
        }
    }

    /// Takes all up to the next comma or closing brace, which should be one number or character.
    fn expression(&mut self, first: Token) {
        let text = self.tokens.text;
        let (mut last, mut length, mut depth) =
            (first.clone(), 1, usize::from(first.kind == Kind::Mark(b'(')));
        while first.kind != Kind::Mark(b',') {
            let mut ahead = self.tokens.clone();
            let Some(next) = ahead
                .next_code()
                .filter(|next| !matches!(next.kind, Kind::Mark(b'{' | b'}') | Kind::Directive))
            else {
                break;
            };
            *self.tokens = ahead;
            match next.kind {
                Kind::Mark(b',') if depth == 0 => break,
                Kind::Mark(b'(') => depth += 1,
                Kind::Mark(b')') => depth = depth.saturating_sub(1),
                _ => {}
            }
            (last, length) = (next, length + 1);
        }
        let span = first.span.start..last.span.end;
        let number = integer(&text[last.span.clone()]);
        let piece = match (first.kind, length) {
            (Kind::Number | Kind::Word, 1) | (Kind::Mark(b'+'), 2) => number.map(Piece::Number),
            (Kind::Mark(b'-'), 2) => number.map(|number| Piece::Number(number.negated())),
            (Kind::Character, 1) => {
                let mut all = characters(text, span.start + 1..span.end - 1, HexEscape::All);
                all.next().filter(|_| all.next().is_none()).and_then(|(_, byte)| byte).map(Piece::Character)
            }
            _ => None,
        };
        let wrong = || {
            Piece::Fault(format!(
                "“{}” is not one plain number, and nothing is computed here.",
                excerpt(&text[span.clone()])
            ))
        };
        self.element(&span, piece.unwrap_or_else(wrong));
    }
}
