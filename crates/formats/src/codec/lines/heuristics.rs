//! Heuristics that distinguish damaged data from titles and remarks.

use hexdrop_core::text::words;

use crate::codec::digits::Digits;
use crate::codec::evidence::Proportion;

/// In a format that uses letters as digits, a word of this length is not prose.
const LONG_WORD: usize = 20;
/// A number of up to this length may contain one character that is not a digit.
const SHORT_NUMBER: usize = 3;

fn each_word(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    words(text, 0..text.len()).map(|word| &text[word])
}

/// Returns whether `text`, which is part of one line, looks like numbers in these `digits`.
pub fn resembles_data(text: &[u8], digits: &Digits) -> bool {
    if digits.is_hex() {
        return hex_proportion(text) >= Proportion::Most;
    }
    let is_prose = |word: &[u8]| {
        let inner_capitals =
            word[1..].iter().any(u8::is_ascii_uppercase) && word.iter().any(u8::is_ascii_lowercase);
        !inner_capitals && word[..word.len() - 1].iter().all(u8::is_ascii_alphanumeric)
    };
    let has_at_most_two_words = each_word(text).nth(2).is_none();
    has_long_word(text) || (has_at_most_two_words && !each_word(text).all(is_prose))
}

/// A stricter form of [`resembles_data`], which a title is unlikely to pass by chance.
pub fn is_clearly_data(text: &[u8], digits: &Digits) -> bool {
    /// Shorter text may be a title that is a number.
    const MIN_DATA_LENGTH: usize = 8;
    match digits.is_hex() {
        true => hex_proportion(text) == Proportion::NearlyAll && text.len() >= MIN_DATA_LENGTH,
        false => has_long_word(text),
    }
}

fn has_long_word(text: &[u8]) -> bool {
    let is_separator_line = |word: &[u8]| word.iter().all(|&c| c == word[0] && b"-=*#_".contains(&c));
    each_word(text).any(|word| word.len() >= LONG_WORD && !is_separator_line(word))
}

/// Returns the proportion of `text` that is in words made mostly of hex digits.
fn hex_proportion(text: &[u8]) -> Proportion {
    let (mut numeric, mut all) = (0, 0);
    for word in each_word(text) {
        let digits = word.iter().filter(|c| c.is_ascii_hexdigit()).count();
        let is_short = word.len() <= SHORT_NUMBER && digits > 0 && digits + 1 >= word.len();
        let has_decimal = word.iter().any(u8::is_ascii_digit);
        let minimum = if has_decimal { Proportion::Most } else { Proportion::NearlyAll };
        numeric += if is_short || Proportion::of(digits, word.len()) >= minimum { word.len() } else { 0 };
        all += word.len();
    }
    Proportion::of(numeric, all)
}

/// If `text` begins with a comment marker or a code fence, returns the text after it.
pub fn after_comment_mark(text: &[u8]) -> Option<&[u8]> {
    ["#", ";", "//", "/*", "```"].iter().find_map(|mark| text.strip_prefix(mark.as_bytes()))
}

/// Returns whether `text` is a comment. A marker directly before data is more likely to be a garbled digit.
pub fn is_comment(text: &[u8], digits: &Digits) -> bool {
    after_comment_mark(text).is_some_and(|rest| {
        let is_only_markers = rest.iter().all(|&c| c == text[0]);
        is_only_markers || rest[0].is_ascii_whitespace() || text[0] == b'`' || !resembles_data(rest, digits)
    })
}
