//! The kinds of formula, for forms and warnings.

use serde::{Deserialize, Serialize};

use super::bounded::BoundedExpression;
use super::data::{BYTES, DataTemplate, FillExpression};
use super::expression::Expression;
use super::ranges::RangeList;
use super::tokens::{TokenKind, first_word, tokens};
use crate::notation::{NONE, Notation};

/// The kind of value that a step's formula argument must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FormulaKind {
    /// A number between a minimum and a maximum, inclusive.
    Count(u32, u32),
    /// Any number that fits in 64 bits, signed or unsigned.
    Number,
    Byte,
    Address,
    AddressOrNone,
    Distance,
    Ranges,
    Data,
    Filler,
}

impl FormulaKind {
    pub fn check(self, value: &str) -> Result<(), String> {
        match self {
            Self::Count(low, high) => BoundedExpression::count(value, low.into(), high.into()).map(drop),
            Self::Number => Expression::parse(value).map(drop),
            Self::Byte => BoundedExpression::byte(value).map(drop),
            Self::AddressOrNone if value == NONE => Ok(()),
            Self::Address | Self::AddressOrNone => BoundedExpression::address(value).map(drop),
            Self::Distance => BoundedExpression::distance(value).map(drop),
            Self::Ranges => RangeList::parse(value).map(drop),
            Self::Data => DataTemplate::parse(value).map(drop),
            Self::Filler => FillExpression::parse(value).map(drop),
        }
    }

    /// Returns the syntax of this kind of formula when it is just a literal.
    pub fn literal_notation(self) -> Notation {
        match self {
            Self::Count(low, high) => Notation::Count(low, high),
            Self::Number => Notation::Count(0, u32::MAX),
            Self::Byte | Self::Filler => Notation::Byte,
            Self::Address => Notation::Address,
            Self::AddressOrNone => Notation::AddressOrNone,
            Self::Distance => Notation::Distance,
            Self::Ranges => Notation::Range,
            Self::Data => Notation::Bytes,
        }
    }

    /// See [`Notation::warnings`].
    pub fn warnings(self, value: &str) -> Vec<String> {
        let notation = match (self, first_word(value)) {
            (Self::Filler, (BYTES, _)) => Notation::Bytes,
            (Self::Number, _) => Notation::Address,
            _ => self.literal_notation(),
        };
        let words = tokens(value).into_iter().filter(|token| token.kind == TokenKind::Word);
        let numbers = words.filter(|word| word.text.starts_with('0'));
        numbers.flat_map(|number| notation.warnings(number.text)).collect()
    }
}
