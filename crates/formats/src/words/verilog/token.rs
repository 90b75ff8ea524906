//! Classifies tokens as `$readmemh` would read them.

use hexdrop_core::text::hex::is_digit;

use crate::codec::words::{self, TokenClass};

/// Returns how many digits a token has, if it is a number. Verilog allows underscores between digits.
fn digits(token: &[u8]) -> Option<usize> {
    let digits = token.iter().filter(|&&c| is_digit(c)).count();
    (token[0] != b'_' && token.iter().all(|&c| is_digit(c) || c == b'_')).then_some(digits)
}

pub fn is_unknown(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|c| b"xXzZ_".contains(c))
}

/// Whether `$readmemh` would accept the token as a data word, even if it looks like an English word.
pub fn is_word(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|&c| is_digit(c) || b"xXzZ_".contains(&c))
}

pub fn is_valid_address(token: &[u8]) -> bool {
    matches!(token, [b'@', address @ ..] if !address.is_empty() && digits(address).is_some())
}

/// Whether the token is meant as an address, even if it is damaged.
pub fn looks_like_address(token: &[u8]) -> bool {
    token.len() > 1
        && token[0] == b'@'
        && words::classify_token(&token[1..], token.len() - 1) != TokenClass::Text
        && token.iter().any(u8::is_ascii_hexdigit)
}

pub fn classify(token: &[u8], width: usize) -> TokenClass {
    let is_number = digits(token)
        .is_some_and(|digits| digits <= width && (digits == width || token.iter().any(u8::is_ascii_digit)));
    if looks_like_address(token) {
        TokenClass::Command
    } else if is_unknown(token) || (is_number && token.len() != width) {
        TokenClass::Data
    } else {
        words::classify_token(token, width)
    }
}
