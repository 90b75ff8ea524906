//! A line of a list of numbers, and the ways in which a number is marked as hex.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::text::margin_of_code;

use crate::codec::words::{Lexicon, Look, look_at_any_width};

pub const LEXICON: Lexicon = Lexicon {
    line_comments: &["//"],
    separators: b",{}[]()",
    punctuation: b";=#",
    margin: margin_of_code,
    ..Lexicon::PLAIN
};

/// With fewer digits, `0b01` or `B1` is as likely a number in hex.
const FEWEST_BITS: usize = 5;
/// How far after `=` a bracket is looked for, as in `= bytes([`.
const BRACKET_REACH: usize = 32;

pub fn unsigned(token: &[u8]) -> &[u8] {
    token.strip_prefix(b"-").filter(|rest| !rest.is_empty()).unwrap_or(token)
}

/// The digits of a token that is marked as hex.
pub fn hex_digits(token: &[u8]) -> Option<&[u8]> {
    let digits = match unsigned(token) {
        [b'0', b'x' | b'X', digits @ ..] => return Some(digits).filter(|digits| !digits.is_empty()),
        [b'$', digits @ ..] => digits,
        // Assemblers need the zero to tell a number from a name.
        [b'0', digits @ .., b'h' | b'H'] if digits.len().is_multiple_of(2) && !digits.is_empty() => digits,
        [digits @ .., b'h' | b'H'] if token[0].is_ascii_digit() || digits.len() == 2 => digits,
        _ => return None,
    };
    Some(digits).filter(|digits| !digits.is_empty() && look_at_any_width(digits) == Look::Data)
}

/// The digits of a token that may be marked as binary. All of it could also be hex digits.
pub fn binary_digits(token: &[u8]) -> Option<&[u8]> {
    let ([b'0', b'b' | b'B', digits @ ..] | [b'B', digits @ ..]) = token else { return None };
    (digits.len() >= FEWEST_BITS && digits.iter().all(|c| b"01".contains(c))).then_some(digits)
}

pub fn look(token: &[u8]) -> Look {
    match hex_digits(token).map(look_at_any_width) {
        Some(Look::Data) => Look::Data,
        Some(_) => Look::Damaged,
        None => look_at_any_width(unsigned(token)),
    }
}

/// A line's tokens, by what they are for.
pub struct Line<'a> {
    /// Such as `data =` before a bracket.
    pub name: &'a [Span],
    pub values: Vec<Span>,
    /// From a `#` on, or from a semicolon unless that only stands between numbers.
    pub remark: &'a [Span],
}

impl<'a> Line<'a> {
    pub fn of(text: &[u8], tokens: &'a [Span]) -> Self {
        let word = |token: &Span| &text[token.clone()];
        let code = &tokens[..tokens.iter().position(|token| word(token) == b"#").unwrap_or(tokens.len())];
        let opens_list = |token: &Span| {
            let mut after = text[token.end..].iter().take(BRACKET_REACH).take_while(|c| !c.is_ascii_digit());
            word(token) == b"=" && after.any(|c| b"{[(".contains(c))
        };
        let is_in_name =
            |token: &&Span| look(word(token)) != Look::Data && !word(token).iter().any(u8::is_ascii_digit);
        let start = match code.iter().position(opens_list).filter(|_| word(&code[0]) != b";") {
            Some(equals) => equals + code[equals..].iter().take_while(is_in_name).count(),
            None => 0,
        };
        let is_listed = |token: &Span| word(token) == b";" || look(word(token)) == Look::Data;
        let semicolon = (start..code.len()).find(|&at| word(&code[at]) == b";");
        let end =
            semicolon.filter(|&at| at == start || !code[at..].iter().all(is_listed)).unwrap_or(code.len());
        let values = code[start..end].iter().filter(|token| word(token) != b";").cloned().collect();
        Self { name: &tokens[..start], values, remark: &tokens[end..] }
    }

    /// How many of its values have a comma right after them.
    pub fn commas(&self, text: &[u8]) -> usize {
        self.values.iter().filter(|token| text.get(token.end) == Some(&b',')).count()
    }
}
