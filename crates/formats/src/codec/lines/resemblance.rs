//! Tells what may be damaged data from a title or a remark, by its looks.

use hexdrop_core::text::words;

use super::digits::Digits;
use crate::codec::evidence::Proportion;

/// Where letters are digits too, a word of this length is no prose.
const LONG_WORD: usize = 20;
/// A number of up to this length may have one other character.
const SHORT_NUMBER: usize = 3;

fn each_word(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    words(text, 0..text.len()).map(|word| &text[word])
}

/// Whether `text`, which is part of one line, looks like numbers in these `digits`.
pub fn resembles_data(text: &[u8], digits: &Digits) -> bool {
    if digits.are_hex() {
        return share_of_hex(text) >= Proportion::Most;
    }
    let is_prose = |word: &[u8]| {
        let inner_capitals =
            word[1..].iter().any(u8::is_ascii_uppercase) && word.iter().any(u8::is_ascii_lowercase);
        !inner_capitals && word[..word.len() - 1].iter().all(u8::is_ascii_alphanumeric)
    };
    let is_broken_once = each_word(text).nth(2).is_none();
    has_long_word(text) || (is_broken_once && !each_word(text).all(is_prose))
}

/// The same, beyond what chance gives a title.
pub fn is_plainly_data(text: &[u8], digits: &Digits) -> bool {
    /// A title may be a short number.
    const TELLING: usize = 8;
    match digits.are_hex() {
        true => share_of_hex(text) == Proportion::NearlyAll && text.len() >= TELLING,
        false => has_long_word(text),
    }
}

fn has_long_word(text: &[u8]) -> bool {
    let is_rule = |word: &[u8]| word.iter().all(|&c| c == word[0] && b"-=*#_".contains(&c));
    each_word(text).any(|word| word.len() >= LONG_WORD && !is_rule(word))
}

/// How much of `text` is words that are hex digits for the most part.
fn share_of_hex(text: &[u8]) -> Proportion {
    let (mut numeric, mut all) = (0, 0);
    for word in each_word(text) {
        let digits = word.iter().filter(|c| c.is_ascii_hexdigit()).count();
        let is_short = word.len() <= SHORT_NUMBER && digits > 0 && digits + 1 >= word.len();
        let has_decimal = word.iter().any(u8::is_ascii_digit);
        let least = if has_decimal { Proportion::Most } else { Proportion::NearlyAll };
        numeric += if is_short || Proportion::of(digits, word.len()) >= least { word.len() } else { 0 };
        all += word.len();
    }
    Proportion::of(numeric, all)
}

/// What follows the comment mark or code fence that `text` begins with.
pub fn after_comment_mark(text: &[u8]) -> Option<&[u8]> {
    ["#", ";", "//", "/*", "```"].iter().find_map(|mark| text.strip_prefix(mark.as_bytes()))
}

/// Whether `text` is a comment. A mark right before data is more likely a garbled digit.
pub fn is_comment(text: &[u8], digits: &Digits) -> bool {
    after_comment_mark(text).is_some_and(|rest| {
        let is_mere_marks = rest.iter().all(|&c| c == text[0]);
        is_mere_marks || rest[0].is_ascii_whitespace() || text[0] == b'`' || !resembles_data(rest, digits)
    })
}
