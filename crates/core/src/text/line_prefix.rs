//! Skips the prefixes that logs, email and terminals add to a line.
//!
//! Record formats do not need this, because a record can be found by its start character and checksum. Other formats
//! rely on the list of known prefixes in this module.

use super::characters::{skip_whitespace, words};
use super::lines::{is_line_end, line_end, next_line};
use crate::diagnostic::Span;

/// Returns the offset after any whitespace, email quote markers, prompts and timestamps at the start of `line`.
pub fn line_prefix_end(text: &[u8], line: Span) -> usize {
    after_prefixes(text, line, prefix_length)
}

/// Returns where a record continues after the line break at `at`. One empty line is skipped, because some mail
/// programs double every line break.
pub fn continuation_start(text: &[u8], at: usize) -> usize {
    let content_after = |line_break: usize| {
        let next = next_line(text, line_break);
        line_prefix_end(text, next..line_end(text, next))
    };
    let content = content_after(at);
    if text.get(content).is_some_and(|&c| is_line_end(c)) { content_after(content) } else { content }
}

/// Like [`line_prefix_end`], but for source code, where brackets and `>` are more likely to be part of the code.
pub fn code_line_prefix_end(text: &[u8], line: Span) -> usize {
    after_prefixes(text, line, |rest| prefix_length(rest).filter(|&length| cannot_be_code(rest, length)))
}

/// Returns whether the first `length` bytes of `rest`, which look like a prefix, cannot be source code.
fn cannot_be_code(rest: &[u8], length: usize) -> bool {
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
    let mut at = skip_whitespace(text, line.start);
    while let Some(length) = prefix_length(&text[at..]) {
        at = skip_whitespace(text, at + length);
    }
    at
}

fn prefix_length(rest: &[u8]) -> Option<usize> {
    let head = &rest[..rest.len().min(64)];
    if head.first() == Some(&b'[') {
        // A MIF address range, such as `[0..7]`, is also in brackets but is not a prefix.
        let inside = &head[..head.iter().position(|&c| c == b']')?];
        return (!inside.windows(2).any(|pair| pair == b"..")).then_some(inside.len() + 1);
    }
    let word = &head[words(head, 0..head.len()).next()?];
    // A MIF statement ends with a semicolon.
    if word.iter().take_while(|&&c| c != b'>').any(|&c| c == b';') {
        return None;
    }
    if let Some(arrow) = word.iter().position(|&c| c == b'>') {
        let name = &word[..arrow];
        // Hex data with a corrupted digit is not a prompt, and neither is a comment. CP/M's "A>" is a prompt.
        let is_data = name.iter().any(u8::is_ascii_digit) && name.iter().all(u8::is_ascii_hexdigit);
        let is_prompt =
            !is_data && !name.starts_with(b"/") && !name.starts_with(b"--") && !name.starts_with(b"<");
        return is_prompt.then_some(arrow + 1);
    }
    let is_shell =
        word == b"$" || (word.len() > 2 && word.contains(&b'@') && matches!(word.last(), Some(b'$' | b'#')));
    (is_shell || is_timestamp(word)).then_some(word.len())
}

/// Returns whether `word` starts with a time or a date, like `10:42:00` or `2024-01-05`.
fn is_timestamp(word: &[u8]) -> bool {
    let like = |pattern: &[u8]| {
        let fits = |(&c, &want): (&u8, &u8)| if want == b'0' { c.is_ascii_digit() } else { c == want };
        word.len() >= pattern.len() && word.iter().zip(pattern).all(fits)
    };
    like(b"00:00:00") || like(b"0:00:00") || like(b"0000-00-00") || like(b"0000/00/00")
}
