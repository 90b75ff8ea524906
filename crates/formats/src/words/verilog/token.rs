//! What a token is to `$readmemh`.

use hexdrop_core::text::hex::is_digit;

use crate::codec::words::{self, Look};

/// How many digits a token has, if it is a number. Verilog allows underscores between them.
fn digits(token: &[u8]) -> Option<usize> {
    let digits = token.iter().filter(|&&c| is_digit(c)).count();
    (token[0] != b'_' && token.iter().all(|&c| is_digit(c) || c == b'_')).then_some(digits)
}

pub fn is_unknown(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|c| b"xXzZ_".contains(c))
}

/// Whether `$readmemh` would take the token for a word, however much it looks like English.
pub fn is_word(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|&c| is_digit(c) || b"xXzZ_".contains(&c))
}

pub fn is_sound_address(token: &[u8]) -> bool {
    matches!(token, [b'@', address @ ..] if !address.is_empty() && digits(address).is_some())
}

/// Whether it is meant as one, though it may be damaged.
pub fn is_address(token: &[u8]) -> bool {
    token.len() > 1
        && token[0] == b'@'
        && words::look(&token[1..], token.len() - 1) != Look::Prose
        && token.iter().any(u8::is_ascii_hexdigit)
}

pub fn look(token: &[u8], width: usize) -> Look {
    let is_number = digits(token)
        .is_some_and(|digits| digits <= width && (digits == width || token.iter().any(u8::is_ascii_digit)));
    if is_address(token) {
        Look::Command
    } else if is_unknown(token) || (is_number && token.len() != width) {
        Look::Data
    } else {
        words::look(token, width)
    }
}
