//! Decodes string literals, with the escape sequences that C and Python share.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::{hex, is_line_end};

/// The number of hex digits in a `\x` escape sequence.
#[derive(Clone, Copy)]
pub enum HexEscape {
    Two,
    /// All hex digits that follow, as in C.
    All,
}

/// Returns the offset of the quote that closes the quote at `open`, or `None` if the line ends first.
pub fn closing_quote(text: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        match *text.get(at)? {
            c if c == text[open] => return Some(at),
            c if is_line_end(c) => return None,
            b'\\' if text.get(at + 1).is_some_and(|&next| !is_line_end(next)) => at += 2,
            _ => at += 1,
        }
    }
}

/// Returns the span of each character or escape sequence in `inside`, and its value if it represents exactly one byte.
pub fn characters(text: &[u8], inside: Span, escape: HexEscape) -> impl Iterator<Item = (Span, Option<u8>)> {
    let (text, mut at) = (&text[..inside.end], inside.start);
    std::iter::from_fn(move || {
        let (length, byte) = character(text.get(at..).filter(|rest| !rest.is_empty())?, escape);
        at += length;
        Some((at - length..at, byte))
    })
}

fn character(rest: &[u8], escape: HexEscape) -> (usize, Option<u8>) {
    let byte = |digits: &[u8], base| parse_digits(digits, base)?.try_into().ok();
    match rest {
        [b'\\', b'x', digits @ ..] => match escape {
            HexEscape::Two => {
                let length = hex::count_digits(&digits[..digits.len().min(2)]);
                (2 + length, byte(&digits[..length], 16).filter(|_| length == 2))
            }
            HexEscape::All => (2 + hex::count_digits(digits), byte(&digits[..hex::count_digits(digits)], 16)),
        },
        [b'\\', b'0'..=b'7', ..] => {
            let length = rest[1..].iter().take(3).take_while(|c| (b'0'..=b'7').contains(c)).count();
            (1 + length, byte(&rest[1..=length], 8))
        }
        [b'\\', letter, ..] => {
            let index = b"abtnvfr\\'\"?".iter().position(|known| known == letter);
            (2, index.map(|index| b"\x07\x08\t\n\x0B\x0C\r\\'\"?"[index]))
        }
        // The value of a non-ASCII character depends on the compiler's encoding, so accept only printable ASCII.
        _ => (1, Some(rest[0]).filter(|&c| c == b' ' || (c.is_ascii_graphic() && c != b'\\'))),
    }
}
