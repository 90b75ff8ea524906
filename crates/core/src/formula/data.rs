//! The bytes that a step writes, or fills gaps with.

use super::bounded::BoundedExpression;
use super::expression::Expression;
use super::scope::FormulaScope;
use super::template::{Placeholder, Template, TemplatePiece};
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
pub struct DataTemplate {
    parts: Vec<Part>,
    pub is_text: bool,
}

impl DataTemplate {
    pub fn parse(text: &str) -> Result<Self, String> {
        let is_text = text.starts_with('"');
        if is_text && unquote(text)?.is_empty() {
            return Err("The text is empty.".to_owned());
        }
        let content = if is_text { &text[1..text.len() - 1] } else { text };
        let mut parts = Vec::new();
        for piece in Template::parse(content)?.pieces {
            parts.push(match piece {
                TemplatePiece::Placeholder(placeholder) => Part::Variable(placeholder),
                TemplatePiece::Literal(text) if is_text => Part::Bytes(unquote(&format!("\"{text}\""))?),
                TemplatePiece::Literal(whitespace) if whitespace.trim_ascii().is_empty() => continue,
                TemplatePiece::Literal(digits) => {
                    Part::Bytes(parse_bytes(&digits).map_err(|error| error + " Text goes in double quotes.")?)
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

    /// Returns the names of the variables that the data uses.
    pub fn variables(&self) -> Vec<String> {
        self.placeholders().map(|placeholder| placeholder.name.clone()).collect()
    }

    /// Returns the names of the variables whose values are read as pairs of hex digits.
    pub fn byte_variables(&self) -> Vec<String> {
        let as_bytes = self.placeholders().filter(|placeholder| !self.is_text && !placeholder.is_number());
        as_bytes.map(|placeholder| placeholder.name.clone()).collect()
    }

    /// Evaluates the data. The result has at least one byte.
    pub fn bytes(&self, scope: &dyn FormulaScope) -> Result<Vec<u8>, Diagnostic> {
        let mut bytes = Vec::new();
        for part in &self.parts {
            match part {
                Part::Bytes(literal) => bytes.extend_from_slice(literal),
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

/// A step's argument that specifies how to fill gaps: `0xFF`, `bytes FF3F` or `random 42`.
pub enum FillExpression {
    Byte(BoundedExpression),
    Pattern(DataTemplate),
    Random(Expression),
}

/// The result of evaluating a [`FillExpression`].
pub enum FillValue {
    Pattern(Vec<u8>),
    Random { seed: u64 },
}

impl FillExpression {
    pub fn parse(text: &str) -> Result<Self, String> {
        match first_word(text) {
            (BYTES, pattern) => DataTemplate::parse(pattern).map(Self::Pattern),
            (RANDOM, "") => {
                Err("Random bytes need a seed, like “random 1”, to be the same each time.".to_owned())
            }
            (RANDOM, seed) => Expression::parse(seed).map(Self::Random),
            _ => BoundedExpression::byte(text)
                .map(Self::Byte)
                .map_err(|error| error + " Write a pattern in memory order, like “bytes FF3F”."),
        }
    }

    pub fn get(&self, scope: &dyn FormulaScope) -> Result<FillValue, Diagnostic> {
        Ok(match self {
            Self::Byte(byte) => FillValue::Pattern(vec![byte.get(scope)? as u8]),
            Self::Pattern(pattern) => FillValue::Pattern(pattern.bytes(scope)?),
            Self::Random(seed) => FillValue::Random { seed: seed.value(scope)? as u64 },
        })
    }
}
