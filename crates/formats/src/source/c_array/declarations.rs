//! Finds the arrays in a C file, and their lengths, addresses and start address if the file declares them.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::words;

use super::elements::{InitialiserItem, InitialiserParser};
use super::head::ArrayHead;
use super::tokens::{Token, TokenKind, Tokenizer, integer_value};
use crate::source::element::ElementType;

/// The maximum number of tokens expected before the `=` of a declaration.
const MAX_HEAD_TOKENS: usize = 64;
/// The number of most recent `#define` lines that are searched for an array's size.
const MAX_SEARCHED_CONSTANTS: usize = 1024;
/// This many consecutive words on one line are treated as prose, because no declaration has so many.
const MIN_PROSE_WORDS: usize = 9;

/// An array of integers found in the file.
pub struct Array<'a> {
    pub head: ArrayHead,
    /// A tokenizer positioned at the array's initialiser.
    pub tokens: Tokenizer<'a>,
    pub element_count: u64,
    /// The number of bits needed for the widest element. Computed only if the element type is unknown.
    pub max_element_bits: u32,
    /// The value of the `_len` variable that `xxd -i` writes after the array.
    pub declared_length: Option<IntegerLiteral>,
}

/// An integer literal's value and its position in the text.
#[derive(Clone)]
pub struct IntegerLiteral {
    pub value: u64,
    pub span: Span,
}

/// A row of the address table that Hexdrop writes after the arrays.
pub struct AddressTableRow {
    pub address: u64,
    pub length: IntegerLiteral,
    pub array: Span,
}

/// The declarations found in a file, and statistics for format detection.
#[derive(Default)]
pub struct Declarations<'a> {
    pub arrays: Vec<Array<'a>>,
    /// The names of arrays whose elements are not integers.
    pub non_integer_arrays: Vec<Span>,
    pub address_rows: Vec<AddressTableRow>,
    pub start: Option<IntegerLiteral>,
    /// The number of characters in elements that are plain literals.
    pub literal_chars: usize,
    /// The number of characters in elements that cannot be read, such as expressions.
    pub expression_chars: usize,
    /// The number of characters in all other code.
    pub other_chars: usize,
    /// Whether the file contains functions or prose.
    pub has_functions_or_prose: bool,
    /// How many `#if`, `#ifdef` and `#ifndef` lines have no `#endif`.
    pub open_conditionals: usize,
    constants: Vec<(Span, u64)>,
}

impl<'a> Declarations<'a> {
    pub fn parse(text: &'a [u8]) -> Self {
        let (mut tokens, mut found) = (Tokenizer::new(text), Self::default());
        let (mut head, mut words_in_a_row) = (Vec::<Token>::new(), 0);
        while let Some(token) = tokens.next_code() {
            found.other_chars += token.span.len();
            words_in_a_row =
                if token.begins_line || token.kind != TokenKind::Word { 1 } else { words_in_a_row + 1 };
            let follows_parenthesis =
                head.last().is_some_and(|last| last.kind == TokenKind::Punctuation(b')'));
            found.has_functions_or_prose |= words_in_a_row >= MIN_PROSE_WORDS
                || (follows_parenthesis && token.kind == TokenKind::Punctuation(b'{'));
            match token.kind {
                TokenKind::Directive => found.directive(text, &token.span),
                TokenKind::Punctuation(b'=') => found.initialiser(&mut tokens, &std::mem::take(&mut head)),
                TokenKind::Punctuation(b';' | b'{' | b'}') => head.clear(),
                _ => {
                    if head.len() == 2 * MAX_HEAD_TOKENS {
                        head.drain(..MAX_HEAD_TOKENS);
                    }
                    // C++ needs no `=` before the brace.
                    let is_complete = token.kind == TokenKind::Punctuation(b']')
                        && tokens.clone().next_if(TokenKind::Punctuation(b'{')).is_some();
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
        let is_whole_definition = words.next().is_none_or(|next| text[next].starts_with(b"//"));
        let number = &text[number];
        let number = number.strip_prefix(b"(").and_then(|rest| rest.strip_suffix(b")")).unwrap_or(number);
        if let Some(value) =
            integer_value(number).filter(|_| &text[directive] == b"define" && is_whole_definition)
        {
            self.constants.push((name, value));
        }
    }

    fn initialiser(&mut self, tokens: &mut Tokenizer<'a>, before: &[Token]) {
        let text = tokens.text;
        let constant = |name: &[u8]| {
            let latest = self.constants.iter().rev().take(MAX_SEARCHED_CONSTANTS);
            let mut values =
                latest.filter(|(known, _)| &text[known.clone()] == name).map(|&(_, value)| value);
            // Ignore a name with conflicting definitions, because only the preprocessor can tell which applies.
            values.next().filter(|&first| values.all(|other| other == first))
        };
        let mut ahead = tokens.clone();
        let next_tokens: Vec<Token> = std::iter::from_fn(|| ahead.next_code()).take(2).collect();
        let Some(head) = ArrayHead::parse(text, before, &constant) else {
            if let ([Token { kind: TokenKind::Punctuation(b'{'), .. }, _], Some(name)) =
                (&next_tokens[..], before.last())
            {
                self.non_integer_arrays.push(name.span.clone());
            }
            return self.scalar(tokens, before);
        };
        let is_of_integers = match &next_tokens[..] {
            [Token { kind: TokenKind::String, .. }, ..] => {
                head.element_type == ElementType::Bits(8) && has_numeric_escape(tokens.clone())
            }
            [Token { kind: TokenKind::Punctuation(b'{'), .. }, second] => match second.kind {
                TokenKind::String => false,
                TokenKind::Punctuation(b'{') if head.element_type == ElementType::Unknown => {
                    head.dimensions.len() > 1
                }
                _ => head.element_type != ElementType::Other,
            },
            _ => return,
        };
        if is_of_integers {
            self.array(tokens, head);
        } else if !(text[head.name.clone()].ends_with(b"_ranges") && self.address_table(tokens)) {
            self.non_integer_arrays.push(head.name);
        }
    }

    fn array(&mut self, tokens: &mut Tokenizer<'a>, head: ArrayHead) {
        let (start, mut widest) = (tokens.clone(), 8);
        let elements = InitialiserParser::parse(tokens, &head.dimensions, &mut |span, item| match item {
            InitialiserItem::Number(number) => {
                self.literal_chars += span.len() + 1;
                if head.element_type == ElementType::Unknown {
                    let by_digits = if number.base == 16 {
                        (4 * number.digit_count()).next_power_of_two().min(64) as u32
                    } else {
                        0
                    };
                    widest = widest.max(by_digits).max(number.min_standard_width().unwrap_or(0));
                }
            }
            InitialiserItem::Character(_) => self.literal_chars += span.len(),
            InitialiserItem::Zeros(_) => {}
            InitialiserItem::Error(_) => self.expression_chars += span.len(),
        });
        self.arrays.push(Array {
            head,
            tokens: start,
            element_count: elements,
            max_element_bits: widest,
            declared_length: None,
        });
    }

    /// Parses rows of `{address, length, array}`, and returns whether there were any.
    fn address_table(&mut self, tokens: &mut Tokenizer) -> bool {
        let row = |tokens: &mut Tokenizer| {
            tokens.next_if(TokenKind::Punctuation(b'{'))?;
            let address = next_integer(tokens)?.value;
            tokens.next_if(TokenKind::Punctuation(b','))?;
            let length = next_integer(tokens)?;
            tokens.next_if(TokenKind::Punctuation(b','))?;
            let array = tokens.next_if(TokenKind::Word)?.span;
            tokens.next_if(TokenKind::Punctuation(b'}'))?;
            tokens.next_if(TokenKind::Punctuation(b','));
            Some(AddressTableRow { address, length, array })
        };
        let before = self.address_rows.len();
        tokens.next_if(TokenKind::Punctuation(b'{'));
        self.address_rows.extend(std::iter::from_fn(|| row(tokens)));
        self.address_rows.len() > before
    }

    fn scalar(&mut self, tokens: &mut Tokenizer, before: &[Token]) {
        let (text, Some(name)) = (tokens.text, before.last()) else { return };
        let name = &text[name.span.clone()];
        let Some(number) =
            next_integer(tokens).filter(|_| tokens.next_if(TokenKind::Punctuation(b';')).is_some())
        else {
            return;
        };
        let Some(array) = self.arrays.last_mut() else { return };
        let suffix = name.strip_prefix(&text[array.head.name.clone()]);
        if suffix.is_some_and(|suffix| suffix.eq_ignore_ascii_case(b"_len")) {
            array.declared_length = Some(number);
        } else if name.ends_with(b"_start") && !self.address_rows.is_empty() {
            self.start = Some(number);
        }
    }
}

/// Whether the next string literals contain a hex or octal escape. Without one, they are treated as text, not data.
fn has_numeric_escape(mut tokens: Tokenizer) -> bool {
    let text = tokens.text;
    let mut strings = std::iter::from_fn(|| tokens.next_if(TokenKind::String));
    strings.any(|string| text[string.span].windows(2).any(|pair| matches!(pair, [b'\\', b'x' | b'0'..=b'7'])))
}

fn next_integer(tokens: &mut Tokenizer) -> Option<IntegerLiteral> {
    let span = tokens.next_if(TokenKind::Number)?.span;
    Some(IntegerLiteral { value: integer_value(&tokens.text[span.clone()])?, span })
}
