//! Parses lines of `address: values`, with or without spaces around the delimiter.

use hexdrop_core::diagnostic::Span;

use super::classify::{TokenClass, classify_any_width};
use super::number::without_0x;

/// In the middle of a line, a shorter address is more likely a value with a corrupted digit.
const MIN_INNER_ADDRESS_LENGTH: usize = 3;

/// An address or a value on a line, as a span of the text.
pub enum LineItem {
    Address(Span),
    Value(Span),
}

/// Classifies a token that may be an address, one of the `delimiters`, a value, or all three joined together.
pub fn classify_addressed(token: &[u8], delimiters: &[u8]) -> TokenClass {
    let mut classes =
        token.splitn(2, |c| delimiters.contains(c)).map(|part| classify_any_width(without_0x(part)));
    match (classes.next(), classes.next()) {
        (Some(TokenClass::Data), None | Some(TokenClass::Data)) => TokenClass::Data,
        (Some(TokenClass::Text), _) | (_, Some(TokenClass::Text)) => TokenClass::Text,
        _ => TokenClass::Damaged,
    }
}

/// Returns the addresses and values in a line's `tokens`. A leading delimiter without an address is ignored.
pub fn line_items<'a>(
    text: &'a [u8],
    tokens: &'a [Span],
    delimiters: &'a [u8],
) -> impl Iterator<Item = LineItem> + 'a {
    let delimiter_in = move |token: &Span| text[token.clone()].iter().position(|c| delimiters.contains(c));
    tokens.iter().enumerate().flat_map(move |(index, token)| {
        let may_be_address = |index: usize, length: usize| index == 0 || length >= MIN_INNER_ADDRESS_LENGTH;
        let is_separate_address = |index: usize| {
            let precedes_delimiter = tokens.get(index + 1).is_some_and(|next| delimiter_in(next) == Some(0));
            precedes_delimiter
                && delimiter_in(&tokens[index]).is_none()
                && may_be_address(index, tokens[index].len())
        };
        match delimiter_in(token) {
            Some(at) if may_be_address(index, at) || (at == 0 && is_separate_address(index - 1)) => {
                let (address, value) = (token.start..token.start + at, token.start + at + 1..token.end);
                [
                    (at > 0).then_some(LineItem::Address(address)),
                    (!value.is_empty()).then_some(LineItem::Value(value)),
                ]
            }
            None if is_separate_address(index) => [Some(LineItem::Address(token.clone())), None],
            _ => [None, Some(LineItem::Value(token.clone()))],
        }
        .into_iter()
        .flatten()
    })
}

/// Splits a line into its optional address and its values. Returns `None` if an address is not the first item.
pub fn address_and_values(items: impl Iterator<Item = LineItem>) -> Option<(Option<Span>, Vec<Span>)> {
    let (mut address, mut values) = (None, Vec::new());
    for (index, item) in items.enumerate() {
        match item {
            LineItem::Address(token) if index == 0 => address = Some(token),
            LineItem::Address(_) => return None,
            LineItem::Value(token) => values.push(token),
        }
    }
    Some((address, values))
}
