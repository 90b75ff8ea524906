//! Splits a line of a number list into its parts, and recognises hex and binary notation.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::code_line_prefix_end;

use crate::codec::words::{LexerRules, TokenClass, classify_any_width};

pub const LEXICON: LexerRules = LexerRules {
    line_comments: &["//"],
    separators: b",{}[]()",
    punctuation: b";=#",
    margin: code_line_prefix_end,
    ..LexerRules::PLAIN
};

/// With fewer digits, a token such as `0b01` or `B1` could equally be a hex number.
const MIN_BINARY_DIGITS: usize = 5;
/// The maximum distance from `=` to the opening bracket, as in `= bytes([`.
const MAX_BRACKET_DISTANCE: usize = 32;

pub fn strip_minus(token: &[u8]) -> &[u8] {
    token.strip_prefix(b"-").filter(|rest| !rest.is_empty()).unwrap_or(token)
}

/// Returns the digits of a token that has a hex prefix or suffix.
pub fn hex_digits(token: &[u8]) -> Option<&[u8]> {
    let digits = match strip_minus(token) {
        [b'0', b'x' | b'X', digits @ ..] => return Some(digits).filter(|digits| !digits.is_empty()),
        [b'$', digits @ ..] => digits,
        // Assemblers need the leading zero to distinguish a number from a name.
        [b'0', digits @ .., b'h' | b'H'] if digits.len().is_multiple_of(2) && !digits.is_empty() => digits,
        [digits @ .., b'h' | b'H'] if token[0].is_ascii_digit() || digits.len() == 2 => digits,
        _ => return None,
    };
    Some(digits).filter(|digits| !digits.is_empty() && classify_any_width(digits) == TokenClass::Data)
}

/// Returns the digits of a token that seems to have a binary prefix. The whole token is also a valid hex number.
pub fn binary_digits(token: &[u8]) -> Option<&[u8]> {
    let ([b'0', b'b' | b'B', digits @ ..] | [b'B', digits @ ..]) = token else { return None };
    (digits.len() >= MIN_BINARY_DIGITS && digits.iter().all(|c| b"01".contains(c))).then_some(digits)
}

pub fn classify_token(token: &[u8]) -> TokenClass {
    match hex_digits(token).map(classify_any_width) {
        Some(TokenClass::Data) => TokenClass::Data,
        Some(_) => TokenClass::Damaged,
        None => classify_any_width(strip_minus(token)),
    }
}

/// A line's tokens, grouped by purpose.
pub struct ListLine<'a> {
    /// The declaration before the opening bracket, such as `data =`.
    pub declaration: &'a [Span],
    pub values: Vec<Span>,
    /// The comment. It starts at `#`, or at a semicolon unless the semicolon only separates numbers.
    pub comment: &'a [Span],
}

impl<'a> ListLine<'a> {
    pub fn parse(text: &[u8], tokens: &'a [Span]) -> Self {
        let word = |token: &Span| &text[token.clone()];
        let code = &tokens[..tokens.iter().position(|token| word(token) == b"#").unwrap_or(tokens.len())];
        let opens_list = |token: &Span| {
            let mut after =
                text[token.end..].iter().take(MAX_BRACKET_DISTANCE).take_while(|c| !c.is_ascii_digit());
            word(token) == b"=" && after.any(|c| b"{[(".contains(c))
        };
        let is_in_name = |token: &&Span| {
            classify_token(word(token)) != TokenClass::Data && !word(token).iter().any(u8::is_ascii_digit)
        };
        let start = match code.iter().position(opens_list).filter(|_| word(&code[0]) != b";") {
            Some(equals) => equals + code[equals..].iter().take_while(is_in_name).count(),
            None => 0,
        };
        let is_list_token =
            |token: &Span| word(token) == b";" || classify_token(word(token)) == TokenClass::Data;
        let semicolon = (start..code.len()).find(|&at| word(&code[at]) == b";");
        let end = semicolon
            .filter(|&at| at == start || !code[at..].iter().all(is_list_token))
            .unwrap_or(code.len());
        let values = code[start..end].iter().filter(|token| word(token) != b";").cloned().collect();
        Self { declaration: &tokens[..start], values, comment: &tokens[end..] }
    }

    /// Returns the number of values that are directly followed by a comma.
    pub fn comma_count(&self, text: &[u8]) -> usize {
        self.values.iter().filter(|token| text.get(token.end) == Some(&b',')).count()
    }
}
