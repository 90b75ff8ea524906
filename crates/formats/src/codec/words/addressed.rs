//! Lines of `address: values`, with or without blanks around the mark.

use hexdrop_core::diagnostic::Span;

use super::look::{Look, look_at_any_width};
use super::number::without_0x;

/// Amid a line, a shorter address is more likely a value with a garbled digit.
const SHORTEST_INNER_ADDRESS: usize = 3;

pub enum Item {
    Address(Span),
    Value(Span),
}

/// How a token looks that may be an address, one of the `marks`, a value, or all three.
pub fn look_addressed(token: &[u8], marks: &[u8]) -> Look {
    let mut looks = token.splitn(2, |c| marks.contains(c)).map(|part| look_at_any_width(without_0x(part)));
    match (looks.next(), looks.next()) {
        (Some(Look::Data), None | Some(Look::Data)) => Look::Data,
        (Some(Look::Prose), _) | (_, Some(Look::Prose)) => Look::Prose,
        _ => Look::Damaged,
    }
}

/// The addresses and values among a line's `tokens`. A mark with no address before it gives nothing.
pub fn items<'a>(text: &'a [u8], tokens: &'a [Span], marks: &'a [u8]) -> impl Iterator<Item = Item> + 'a {
    let mark_in = move |token: &Span| text[token.clone()].iter().position(|c| marks.contains(c));
    tokens.iter().enumerate().flat_map(move |(index, token)| {
        let may_be_address = |index: usize, length: usize| index == 0 || length >= SHORTEST_INNER_ADDRESS;
        let is_lone_address = |index: usize| {
            let is_marked = tokens.get(index + 1).is_some_and(|next| mark_in(next) == Some(0));
            is_marked && mark_in(&tokens[index]).is_none() && may_be_address(index, tokens[index].len())
        };
        match mark_in(token) {
            Some(at) if may_be_address(index, at) || (at == 0 && is_lone_address(index - 1)) => {
                let (address, value) = (token.start..token.start + at, token.start + at + 1..token.end);
                [
                    (at > 0).then_some(Item::Address(address)),
                    (!value.is_empty()).then_some(Item::Value(value)),
                ]
            }
            None if is_lone_address(index) => [Some(Item::Address(token.clone())), None],
            _ => [None, Some(Item::Value(token.clone()))],
        }
        .into_iter()
        .flatten()
    })
}

/// A line's address and values, if it has no address but at its start.
pub fn address_and_values(items: impl Iterator<Item = Item>) -> Option<(Option<Span>, Vec<Span>)> {
    let (mut address, mut values) = (None, Vec::new());
    for (index, item) in items.enumerate() {
        match item {
            Item::Address(token) if index == 0 => address = Some(token),
            Item::Address(_) => return None,
            Item::Value(token) => values.push(token),
        }
    }
    Some((address, values))
}
