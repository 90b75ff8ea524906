//! Parses the part of an array declaration before the `=`.

use hexdrop_core::diagnostic::Span;

use super::tokens::{Token, TokenKind, integer_value};
use crate::source::element::{ElementType, parse_element_type};

/// An array's name, element type and dimensions.
pub struct ArrayHead {
    pub name: Span,
    pub element_type: ElementType,
    /// The dimensions, outermost first. A dimension is `None` if it is empty or cannot be evaluated.
    pub dimensions: Vec<Option<u64>>,
    pub has_computed_dimension: bool,
}

/// Returns the element type that the type specifiers in `words` describe.
fn element_type_of(text: &[u8], words: &[Token]) -> ElementType {
    let named = || words.iter().filter_map(|token| parse_element_type(&text[token.span.clone()]));
    let longs = words.iter().filter(|token| &text[token.span.clone()] == b"long").count();
    if named().any(|element| element == ElementType::Other) {
        ElementType::Other
    } else if longs > 1 {
        ElementType::Bits(64)
    } else {
        named()
            .find(|element| matches!(element, ElementType::Bits(_)))
            .or(named().next())
            .unwrap_or(ElementType::Unknown)
    }
}

impl ArrayHead {
    /// Parses `tokens`, which are the tokens since the previous statement. `constant` returns the value of a numeric
    /// macro.
    pub fn parse(text: &[u8], tokens: &[Token], constant: &dyn Fn(&[u8]) -> Option<u64>) -> Option<Self> {
        let position = |tokens: &[Token], mark: u8| {
            tokens.iter().rposition(|token| token.kind == TokenKind::Punctuation(mark))
        };
        let after = position(tokens, b']')? + 1;
        let (mut before, mut dimensions, mut has_computed_dimension) = (&tokens[..after], Vec::new(), false);
        while before.last().is_some_and(|token| token.kind == TokenKind::Punctuation(b']')) {
            let open = position(before, b'[')?;
            let inside = &before[open + 1..before.len() - 1];
            let dimension = match inside {
                [only] => {
                    integer_value(&text[only.span.clone()]).or_else(|| constant(&text[only.span.clone()]))
                }
                _ => None,
            };
            has_computed_dimension |= dimension.is_none() && !inside.is_empty();
            dimensions.insert(0, dimension);
            before = &before[..open];
        }
        let (last, rest) = before.split_last().filter(|(last, _)| last.kind == TokenKind::Word)?;
        // Java and C# have the brackets before the name.
        let is_type = rest.last().is_none_or(|token| parse_element_type(&text[token.span.clone()]).is_none())
            && parse_element_type(&text[last.span.clone()]).is_some()
            && after < tokens.len();
        let (name, words) = if is_type { (&tokens[after], before) } else { (last, rest) };
        // Use only the last line, so that a title above the declaration does not affect the type.
        let line = words.iter().rposition(|token| token.begins_line).unwrap_or(0);
        let element = element_type_of(text, &words[line..]);
        Some(Self { name: name.span.clone(), element_type: element, dimensions, has_computed_dimension })
    }
}
