//! What logs, mail and terminals put before a line.
//!
//! A record has a start character and a checksum by which to find it. The formats without
//! them rely on this list instead.

use super::characters::{skip_blanks, words};
use crate::diagnostic::Span;

/// The offset in `line` after any blanks, quote marks, prompts and time stamps.
pub fn margin(text: &[u8], line: Span) -> usize {
    after_prefixes(text, line, prefix_length)
}

/// The same for source code, in which brackets and arrows are more often its own.
pub fn margin_of_code(text: &[u8], line: Span) -> usize {
    after_prefixes(text, line, |rest| prefix_length(rest).filter(|&length| is_no_code(rest, length)))
}

/// Whether the first `length` characters of `rest`, which look like a prefix, cannot be code.
fn is_no_code(rest: &[u8], length: usize) -> bool {
    match &rest[..length] {
        [b'[', inside @ ..] => {
            inside.iter().any(|c| b":.".contains(c)) && !inside.iter().any(|c| b"\"'x".contains(c))
        }
        [name @ .., b'>'] if !name.is_empty() && name != b"-" => {
            let stands_alone = rest.get(length).is_none_or(u8::is_ascii_whitespace);
            let is_word = name.iter().all(u8::is_ascii_lowercase) && rest.get(length) != Some(&b'>');
            let is_path = name.get(1..3) == Some(b":\\");
            let is_name = name[0].is_ascii_alphabetic() && name.iter().all(u8::is_ascii_alphanumeric);
            is_word || is_path || (is_name && stands_alone)
        }
        prefix => !prefix.iter().any(|c| b"\"'".contains(c)),
    }
}

fn after_prefixes(text: &[u8], line: Span, prefix_length: impl Fn(&[u8]) -> Option<usize>) -> usize {
    let text = &text[..line.end];
    let mut at = skip_blanks(text, line.start);
    while let Some(length) = prefix_length(&text[at..]) {
        at = skip_blanks(text, at + length);
    }
    at
}

fn prefix_length(rest: &[u8]) -> Option<usize> {
    let near = &rest[..rest.len().min(64)];
    if near.first() == Some(&b'[') {
        // A MIF address range is in brackets too.
        let inside = &near[..near.iter().position(|&c| c == b']')?];
        return (!inside.windows(2).any(|pair| pair == b"..")).then_some(inside.len() + 1);
    }
    let word = &near[words(near, 0..near.len()).next()?];
    // A MIF statement ends with a semicolon.
    if word.iter().take_while(|&&c| c != b'>').any(|&c| c == b';') {
        return None;
    }
    if let Some(arrow) = word.iter().position(|&c| c == b'>') {
        let name = &word[..arrow];
        // A garbled digit, or a comment, is no prompt. CP/M's "A>" is one.
        let is_data = name.iter().any(u8::is_ascii_digit) && name.iter().all(u8::is_ascii_hexdigit);
        let is_prompt =
            !is_data && !name.starts_with(b"/") && !name.starts_with(b"--") && !name.starts_with(b"<");
        return is_prompt.then_some(arrow + 1);
    }
    let is_shell =
        word == b"$" || (word.len() > 2 && word.contains(&b'@') && matches!(word.last(), Some(b'$' | b'#')));
    (is_shell || is_stamp(word)).then_some(word.len())
}

/// Whether `word` begins like `10:42:00` or `2024-01-05`.
fn is_stamp(word: &[u8]) -> bool {
    let like = |pattern: &[u8]| {
        let fits = |(&c, &want): (&u8, &u8)| if want == b'0' { c.is_ascii_digit() } else { c == want };
        word.len() >= pattern.len() && word.iter().zip(pattern).all(fits)
    };
    like(b"00:00:00") || like(b"0:00:00") || like(b"0000-00-00") || like(b"0000/00/00")
}
