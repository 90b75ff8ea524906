//! Tells data from titles and remarks, by the look of a line's tokens.

use std::ops::Range;

use hexdrop_core::text::hex;

/// What a token seems to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Data,
    /// An address or another token that only the format has, so that its line is no title.
    Command,
    Damaged,
    Prose,
}

/// How `token` looks among numbers of `digits` hex digits.
pub fn look(token: &[u8], digits: usize) -> Look {
    let others = token.iter().filter(|&&c| hex::value(c) > 15).count();
    let is_name =
        token.len() > 1 && token[0].is_ascii_uppercase() && token[1..].iter().all(u8::is_ascii_lowercase);
    if others == 0 && token.len() == digits && !is_name {
        return Look::Data;
    }
    // One stray character may take several bytes, and may have joined two numbers.
    let strays = token.iter().filter(|&&c| hex::value(c) > 15 && c & 0xC0 != 0x80).count();
    let is_near = strays <= 1 + token.len().min(2 * digits) / 12
        && token.len() > others
        && (strays == 0 || !token.iter().all(u8::is_ascii_alphabetic) || token.len() <= digits + 1);
    if token.len() - others + strays == digits || (is_near && !is_name) { Look::Damaged } else { Look::Prose }
}

/// The same among numbers that may have any length.
pub fn look_at_any_width(token: &[u8]) -> Look {
    let strays = token.iter().filter(|&&c| hex::value(c) > 15 && c & 0xC0 != 0x80).count();
    match strays {
        0 => Look::Data,
        1 if token.iter().any(u8::is_ascii_digit) || (2..=3).contains(&token.len()) => Look::Damaged,
        _ => Look::Prose,
    }
}

/// Which of a line's tokens are meant as data: not a title, a label before it or a remark after it.
/// `inside` says whether data has begun, after which a line of nothing but damage is damage.
pub fn data_tokens(looks: &[Look], inside: bool) -> Range<usize> {
    let amount = |looks: &[Look], wanted: Look| {
        looks.iter().filter(|&&look| look == wanted || (look, wanted) == (Look::Command, Look::Data)).count()
    };
    let (data, prose) = (amount(looks, Look::Data), amount(looks, Look::Prose));
    let command = looks.iter().position(|&look| look == Look::Command);
    let is_title = match looks.first() {
        _ if command.is_some() => false,
        Some(Look::Data) => !inside && prose >= data,
        _ => (prose > 0 && prose * 2 > data) || (data == 0 && !inside),
    };
    if is_title {
        return 0..0;
    }
    let start = looks.iter().take_while(|&&look| look == Look::Prose).count();
    let remark = looks[start..].iter().position(|&look| look == Look::Prose).map(|index| start + index);
    // A word amid data is damage, not the start of a remark.
    let end = remark.filter(|&at| amount(&looks[at..], Look::Data) * 2 < looks.len() - at);
    start..end.unwrap_or(looks.len())
}
