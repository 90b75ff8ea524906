//! The bytes that a step writes, or fills gaps with.

use super::bounded::Bounded;
use super::expression::Expression;
use super::scope::Scope;
use super::template::{Piece, Placeholder, Template};
use super::tokens::first_word;
use super::variable::variable_bytes;
use crate::diagnostic::Diagnostic;
use crate::notation::unquote;
use crate::number::parse_bytes;

pub const BYTES: &str = "bytes";
pub const RANDOM: &str = "random";

enum Part {
    Bytes(Vec<u8>),
    Variable(Placeholder),
}

/// Bytes in hex, or text in quotes. Either may have variables in it.
pub struct Data {
    parts: Vec<Part>,
    pub is_text: bool,
}

impl Data {
    pub fn parse(text: &str) -> Result<Self, String> {
        let is_text = text.starts_with('"');
        if is_text && unquote(text)?.is_empty() {
            return Err("The text is empty.".to_owned());
        }
        let content = if is_text { &text[1..text.len() - 1] } else { text };
        let mut parts = Vec::new();
        for piece in Template::parse(content)?.pieces {
            parts.push(match piece {
                Piece::Placeholder(placeholder) => Part::Variable(placeholder),
                Piece::Literal(text) if is_text => Part::Bytes(unquote(&format!("\"{text}\""))?),
                Piece::Literal(blanks) if blanks.trim_ascii().is_empty() => continue,
                Piece::Literal(digits) => {
                    Part::Bytes(parse_bytes(&digits).map_err(|why| why + " Text goes in double quotes.")?)
                }
            });
        }
        if parts.is_empty() {
            return Err("The bytes are missing.".to_owned());
        }
        Ok(Self { parts, is_text })
    }

    fn placeholders(&self) -> impl Iterator<Item = &Placeholder> {
        self.parts
            .iter()
            .filter_map(|part| if let Part::Variable(placeholder) = part { Some(placeholder) } else { None })
    }

    /// The variables that it names.
    pub fn variables(&self) -> Vec<String> {
        self.placeholders().map(|placeholder| placeholder.name.clone()).collect()
    }

    /// The variables whose values are read as pairs of hex digits.
    pub fn byte_variables(&self) -> Vec<String> {
        let as_bytes = self.placeholders().filter(|placeholder| !self.is_text && !placeholder.is_number());
        as_bytes.map(|placeholder| placeholder.name.clone()).collect()
    }

    /// There is at least one.
    pub fn bytes(&self, scope: &dyn Scope) -> Result<Vec<u8>, Diagnostic> {
        let mut bytes = Vec::new();
        for part in &self.parts {
            match part {
                Part::Bytes(own) => bytes.extend_from_slice(own),
                Part::Variable(placeholder) => {
                    let text = placeholder.text(scope.variable(&placeholder.name)?)?;
                    bytes.extend(if self.is_text {
                        text.into()
                    } else {
                        variable_bytes(&placeholder.name, &text)?
                    });
                }
            }
        }
        Ok(bytes)
    }
}

/// `0xFF`, `bytes FF3F` or `random 42`.
pub enum Filler {
    Byte(Bounded),
    Pattern(Data),
    Random(Expression),
}

/// What a [`Filler`] comes to.
pub enum Filling {
    Pattern(Vec<u8>),
    Random { seed: u64 },
}

impl Filler {
    pub fn parse(text: &str) -> Result<Self, String> {
        match first_word(text) {
            (BYTES, pattern) => Data::parse(pattern).map(Self::Pattern),
            (RANDOM, "") => {
                Err("Random bytes need a seed, like “random 1”, to be the same each time.".to_owned())
            }
            (RANDOM, seed) => Expression::parse(seed).map(Self::Random),
            _ => Bounded::byte(text)
                .map(Self::Byte)
                .map_err(|why| why + " A pattern is written in the order of memory, like “bytes FF3F”."),
        }
    }

    pub fn get(&self, scope: &dyn Scope) -> Result<Filling, Diagnostic> {
        Ok(match self {
            Self::Byte(byte) => Filling::Pattern(vec![byte.get(scope)? as u8]),
            Self::Pattern(pattern) => Filling::Pattern(pattern.bytes(scope)?),
            Self::Random(seed) => Filling::Random { seed: seed.value(scope)? as u64 },
        })
    }
}
