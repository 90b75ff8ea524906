//! Finds the arrays of a file, and what else it says about them.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::words;

use super::elements::{Piece, Walk};
use super::head::Head;
use super::tokens::{Kind, Token, Tokens, value};
use crate::source::element::Element;

/// No declaration has more tokens before its `=`.
const LONGEST_HEAD: usize = 64;
/// How many of the latest `#define`s are searched for an array's size.
const SEARCHED_CONSTANTS: usize = 1024;
/// No declaration has so many words in a row on one line.
const SENTENCE: usize = 9;

pub struct Array<'a> {
    pub head: Head,
    /// At its initialiser.
    pub tokens: Tokens<'a>,
    pub elements: u64,
    /// The bits that its largest element needs.
    pub widest: u32,
    /// The length that `xxd -i` states after it.
    pub stated_length: Option<Stated>,
}

/// A number in the text.
#[derive(Clone)]
pub struct Stated {
    pub value: u64,
    pub span: Span,
}

/// A row of the table that our own output has.
pub struct Range {
    pub address: u64,
    pub length: Stated,
    pub array: Span,
}

#[derive(Default)]
pub struct Declarations<'a> {
    pub arrays: Vec<Array<'a>>,
    /// The names of arrays of something else than integers.
    pub others: Vec<Span>,
    pub ranges: Vec<Range>,
    pub start: Option<Stated>,
    /// The characters of plain elements, of other elements, and of all the rest.
    pub plain: usize,
    pub computed: usize,
    pub rest: usize,
    /// Whether there are functions or sentences.
    pub has_more: bool,
    /// How many `#if`, `#ifdef` and `#ifndef` lines have no `#endif`.
    pub open_conditionals: usize,
    constants: Vec<(Span, u64)>,
}

impl<'a> Declarations<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        let (mut tokens, mut found) = (Tokens::new(text), Self::default());
        let (mut head, mut words_in_a_row) = (Vec::<Token>::new(), 0);
        while let Some(token) = tokens.next_code() {
            found.rest += token.span.len();
            words_in_a_row =
                if token.begins_line || token.kind != Kind::Word { 1 } else { words_in_a_row + 1 };
            let follows_parenthesis = head.last().is_some_and(|last| last.kind == Kind::Mark(b')'));
            found.has_more |=
                words_in_a_row >= SENTENCE || (follows_parenthesis && token.kind == Kind::Mark(b'{'));
            match token.kind {
                Kind::Directive => found.directive(text, &token.span),
                Kind::Mark(b'=') => found.initialiser(&mut tokens, &std::mem::take(&mut head)),
                Kind::Mark(b';' | b'{' | b'}') => head.clear(),
                _ => {
                    if head.len() == 2 * LONGEST_HEAD {
                        head.drain(..LONGEST_HEAD);
                    }
                    // C++ needs no `=` before the brace.
                    let is_complete =
                        token.kind == Kind::Mark(b']') && tokens.clone().next_if(Kind::Mark(b'{')).is_some();
                    head.push(token);
                    if is_complete {
                        found.initialiser(&mut tokens, &std::mem::take(&mut head));
                    }
                }
            }
        }
        found
    }

    fn directive(&mut self, text: &[u8], line: &Span) {
        let name = text[line.start + 1..line.end].trim_ascii_start();
        if name.starts_with(b"if") {
            self.open_conditionals += 1;
        } else if name.starts_with(b"endif") {
            self.open_conditionals = self.open_conditionals.saturating_sub(1);
        } else {
            self.define(text, line);
        }
    }

    fn define(&mut self, text: &[u8], line: &Span) {
        let mut words = words(text, line.start + 1..line.end);
        let (Some(directive), Some(name), Some(number)) = (words.next(), words.next(), words.next()) else {
            return;
        };
        let is_all = words.next().is_none_or(|next| text[next].starts_with(b"//"));
        let number = &text[number];
        let number = number.strip_prefix(b"(").and_then(|rest| rest.strip_suffix(b")")).unwrap_or(number);
        if let Some(value) = value(number).filter(|_| &text[directive] == b"define" && is_all) {
            self.constants.push((name, value));
        }
    }

    fn initialiser(&mut self, tokens: &mut Tokens<'a>, before: &[Token]) {
        let text = tokens.text;
        let constant = |name: &[u8]| {
            let latest = self.constants.iter().rev().take(SEARCHED_CONSTANTS);
            let mut values =
                latest.filter(|(known, _)| &text[known.clone()] == name).map(|&(_, value)| value);
            // Which of several holds is for the preprocessor to say.
            values.next().filter(|&first| values.all(|other| other == first))
        };
        let mut ahead = tokens.clone();
        let kinds: Vec<Token> = std::iter::from_fn(|| ahead.next_code()).take(2).collect();
        let Some(head) = Head::of(text, before, &constant) else {
            if let ([Token { kind: Kind::Mark(b'{'), .. }, _], Some(name)) = (&kinds[..], before.last()) {
                self.others.push(name.span.clone());
            }
            return self.scalar(tokens, before);
        };
        let is_of_integers = match &kinds[..] {
            [Token { kind: Kind::String, .. }, ..] => {
                head.element == Element::Bits(8) && has_numeric_escape(tokens.clone())
            }
            [Token { kind: Kind::Mark(b'{'), .. }, second] => match second.kind {
                Kind::String => false,
                Kind::Mark(b'{') if head.element == Element::Unknown => head.dimensions.len() > 1,
                _ => head.element != Element::Other,
            },
            _ => return,
        };
        if is_of_integers {
            self.array(tokens, head);
        } else if !(text[head.name.clone()].ends_with(b"_ranges") && self.table(tokens)) {
            self.others.push(head.name);
        }
    }

    fn array(&mut self, tokens: &mut Tokens<'a>, head: Head) {
        let (start, mut widest) = (tokens.clone(), 8);
        let elements = Walk::run(tokens, &head.dimensions, &mut |span, piece| match piece {
            Piece::Number(number) => {
                self.plain += span.len() + 1;
                if head.element == Element::Unknown {
                    let by_digits = if number.base == 16 {
                        (4 * number.length()).next_power_of_two().min(64) as u32
                    } else {
                        0
                    };
                    widest = widest.max(by_digits).max(number.usual_width().unwrap_or(0));
                }
            }
            Piece::Character(_) => self.plain += span.len(),
            Piece::Zeros(_) => {}
            Piece::Fault(_) => self.computed += span.len(),
        });
        self.arrays.push(Array { head, tokens: start, elements, widest, stated_length: None });
    }

    /// Takes rows of `{address, length, array}`, and says whether there were any.
    fn table(&mut self, tokens: &mut Tokens) -> bool {
        let row = |tokens: &mut Tokens| {
            tokens.next_if(Kind::Mark(b'{'))?;
            let address = stated(tokens)?.value;
            tokens.next_if(Kind::Mark(b','))?;
            let length = stated(tokens)?;
            tokens.next_if(Kind::Mark(b','))?;
            let array = tokens.next_if(Kind::Word)?.span;
            tokens.next_if(Kind::Mark(b'}'))?;
            tokens.next_if(Kind::Mark(b','));
            Some(Range { address, length, array })
        };
        let before = self.ranges.len();
        tokens.next_if(Kind::Mark(b'{'));
        self.ranges.extend(std::iter::from_fn(|| row(tokens)));
        self.ranges.len() > before
    }

    fn scalar(&mut self, tokens: &mut Tokens, before: &[Token]) {
        let (text, Some(name)) = (tokens.text, before.last()) else { return };
        let name = &text[name.span.clone()];
        let Some(number) = stated(tokens).filter(|_| tokens.next_if(Kind::Mark(b';')).is_some()) else {
            return;
        };
        let Some(array) = self.arrays.last_mut() else { return };
        let suffix = name.strip_prefix(&text[array.head.name.clone()]);
        if suffix.is_some_and(|suffix| suffix.eq_ignore_ascii_case(b"_len")) {
            array.stated_length = Some(number);
        } else if name.ends_with(b"_start") && !self.ranges.is_empty() {
            self.start = Some(number);
        }
    }
}

/// Whether the strings that come next are data. Without such an escape they are a message.
fn has_numeric_escape(mut tokens: Tokens) -> bool {
    let text = tokens.text;
    let mut strings = std::iter::from_fn(|| tokens.next_if(Kind::String));
    strings.any(|string| text[string.span].windows(2).any(|pair| matches!(pair, [b'\\', b'x' | b'0'..=b'7'])))
}

fn stated(tokens: &mut Tokens) -> Option<Stated> {
    let span = tokens.next_if(Kind::Number)?.span;
    Some(Stated { value: value(&tokens.text[span.clone()])?, span })
}
