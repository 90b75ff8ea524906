//! The kinds of formula, for forms and warnings.

use serde::{Deserialize, Serialize};

use super::bounded::Bounded;
use super::data::{BYTES, Data, Filler};
use super::expression::Expression;
use super::ranges::Ranges;
use super::tokens::{TokenKind, first_word, tokens};
use crate::notation::{NONE, Notation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Formula {
    /// A number from the first to the second.
    Count(u32, u32),
    /// Any number that eight bytes hold.
    Number,
    Byte,
    Address,
    AddressOrNone,
    Distance,
    Ranges,
    Data,
    Filler,
}

impl Formula {
    pub fn check(self, value: &str) -> Result<(), String> {
        match self {
            Self::Count(low, high) => Bounded::count(value, low.into(), high.into()).map(drop),
            Self::Number => Expression::parse(value).map(drop),
            Self::Byte => Bounded::byte(value).map(drop),
            Self::AddressOrNone if value == NONE => Ok(()),
            Self::Address | Self::AddressOrNone => Bounded::address(value).map(drop),
            Self::Distance => Bounded::distance(value).map(drop),
            Self::Ranges => Ranges::parse(value).map(drop),
            Self::Data => Data::parse(value).map(drop),
            Self::Filler => Filler::parse(value).map(drop),
        }
    }

    /// How it is written when it is no more than a literal.
    pub fn plain(self) -> Notation {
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

    /// See [`Notation::doubts`].
    pub fn doubts(self, value: &str) -> Vec<String> {
        let notation = match (self, first_word(value)) {
            (Self::Filler, (BYTES, _)) => Notation::Bytes,
            (Self::Number, _) => Notation::Address,
            _ => self.plain(),
        };
        let words = tokens(value).into_iter().filter(|token| token.kind == TokenKind::Word);
        let numbers = words.filter(|word| word.text.starts_with('0'));
        numbers.flat_map(|number| notation.doubts(number.text)).collect()
    }
}
