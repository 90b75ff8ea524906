//! What stands before an array's `=`: its type, name and dimensions.

use hexdrop_core::diagnostic::Span;

use super::tokens::{Kind, Token, value};
use crate::source::element::{Element, element_named};

pub struct Head {
    pub name: Span,
    pub element: Element,
    /// The outermost first. One is `None` if it is left empty or computed.
    pub dimensions: Vec<Option<u64>>,
    pub has_computed_dimension: bool,
}

/// The type that these words make up.
fn element_of(text: &[u8], words: &[Token]) -> Element {
    let named = || words.iter().filter_map(|token| element_named(&text[token.span.clone()]));
    let longs = words.iter().filter(|token| &text[token.span.clone()] == b"long").count();
    if named().any(|element| element == Element::Other) {
        Element::Other
    } else if longs > 1 {
        Element::Bits(64)
    } else {
        named()
            .find(|element| matches!(element, Element::Bits(_)))
            .or(named().next())
            .unwrap_or(Element::Unknown)
    }
}

impl Head {
    /// `tokens` are those since the last statement. `constant` gives the value of a name that is defined as a number.
    pub fn of(text: &[u8], tokens: &[Token], constant: &dyn Fn(&[u8]) -> Option<u64>) -> Option<Self> {
        let position =
            |tokens: &[Token], mark: u8| tokens.iter().rposition(|token| token.kind == Kind::Mark(mark));
        let after = position(tokens, b']')? + 1;
        let (mut before, mut dimensions, mut has_computed_dimension) = (&tokens[..after], Vec::new(), false);
        while before.last().is_some_and(|token| token.kind == Kind::Mark(b']')) {
            let open = position(before, b'[')?;
            let inside = &before[open + 1..before.len() - 1];
            let dimension = match inside {
                [only] => value(&text[only.span.clone()]).or_else(|| constant(&text[only.span.clone()])),
                _ => None,
            };
            has_computed_dimension |= dimension.is_none() && !inside.is_empty();
            dimensions.insert(0, dimension);
            before = &before[..open];
        }
        let (last, rest) = before.split_last().filter(|(last, _)| last.kind == Kind::Word)?;
        // Java and C# have the brackets before the name.
        let is_type = rest.last().is_none_or(|token| element_named(&text[token.span.clone()]).is_none())
            && element_named(&text[last.span.clone()]).is_some()
            && after < tokens.len();
        let (name, words) = if is_type { (&tokens[after], before) } else { (last, rest) };
        // A title above has no say.
        let line = words.iter().rposition(|token| token.begins_line).unwrap_or(0);
        let element = element_of(text, &words[line..]);
        Some(Self { name: name.span.clone(), element, dimensions, has_computed_dimension })
    }
}
