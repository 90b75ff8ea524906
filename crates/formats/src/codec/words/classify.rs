//! Classifies the tokens of a line, to separate data from titles and other text.

use std::ops::Range;

use hexdrop_core::text::hex;

/// The likely meaning of a token, judged by its characters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenClass {
    Data,
    /// An address or another token specific to the format. A line with such a token is not a title.
    Command,
    /// Probably a number, but with an invalid character or the wrong length.
    Damaged,
    /// Ordinary text, such as a word in a title.
    Text,
}

/// Classifies `token` in a list whose numbers have `digits` hex digits.
pub fn classify_token(token: &[u8], digits: usize) -> TokenClass {
    let non_hex_bytes = token.iter().filter(|&&c| hex::value(c) > 15).count();
    let is_name =
        token.len() > 1 && token[0].is_ascii_uppercase() && token[1..].iter().all(u8::is_ascii_lowercase);
    if non_hex_bytes == 0 && token.len() == digits && !is_name {
        return TokenClass::Data;
    }
    // Count characters, not UTF-8 bytes. A single invalid character may also have joined two numbers.
    let non_hex_chars = token.iter().filter(|&&c| hex::value(c) > 15 && c & 0xC0 != 0x80).count();
    let is_almost_number = non_hex_chars <= 1 + token.len().min(2 * digits) / 12
        && token.len() > non_hex_bytes
        && (non_hex_chars == 0 || !token.iter().all(u8::is_ascii_alphabetic) || token.len() <= digits + 1);
    if token.len() - non_hex_bytes + non_hex_chars == digits || (is_almost_number && !is_name) {
        TokenClass::Damaged
    } else {
        TokenClass::Text
    }
}

/// Classifies `token` in a list whose numbers may have any length.
pub fn classify_any_width(token: &[u8]) -> TokenClass {
    let non_hex_chars = token.iter().filter(|&&c| hex::value(c) > 15 && c & 0xC0 != 0x80).count();
    match non_hex_chars {
        0 => TokenClass::Data,
        1 if token.iter().any(u8::is_ascii_digit) || (2..=3).contains(&token.len()) => TokenClass::Damaged,
        _ => TokenClass::Text,
    }
}

/// Returns the range of a line's tokens that are meant as data. This excludes titles, leading labels and trailing text.
/// `in_data` is whether the data has started. After that, a line of only damaged tokens is damaged data, not a title.
pub fn data_tokens(classes: &[TokenClass], in_data: bool) -> Range<usize> {
    let count = |classes: &[TokenClass], wanted: TokenClass| {
        classes
            .iter()
            .filter(|&&class| class == wanted || (class, wanted) == (TokenClass::Command, TokenClass::Data))
            .count()
    };
    let (data, text) = (count(classes, TokenClass::Data), count(classes, TokenClass::Text));
    let command = classes.iter().position(|&class| class == TokenClass::Command);
    let is_title = match classes.first() {
        _ if command.is_some() => false,
        Some(TokenClass::Data) => !in_data && text >= data,
        _ => (text > 0 && text * 2 > data) || (data == 0 && !in_data),
    };
    if is_title {
        return 0..0;
    }
    let start = classes.iter().take_while(|&&class| class == TokenClass::Text).count();
    let trailing_text =
        classes[start..].iter().position(|&class| class == TokenClass::Text).map(|index| start + index);
    // A text token in the middle of data is damage, not the start of trailing text.
    let end = trailing_text.filter(|&at| count(&classes[at..], TokenClass::Data) * 2 < classes.len() - at);
    start..end.unwrap_or(classes.len())
}
