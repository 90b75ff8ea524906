//! Text with variables in it, such as `SN-{serial:06}`.

use super::scope::formula_error;
use super::variable::{check_name, unset_variable_error, variable_number};
use crate::diagnostic::Diagnostic;
use crate::number::parse_digits;

const MAX_DIGITS: u64 = 32;

/// The format of a number in a placeholder.
#[derive(Clone, Copy)]
struct NumberFormat {
    /// The exact number of digits, or `None` for as many as are needed.
    width: Option<usize>,
    radix: Radix,
}

#[derive(Clone, Copy)]
enum Radix {
    Decimal,
    UpperHex,
    LowerHex,
}

/// A variable in a template. `{name}` inserts the value unchanged. `{name:06}`, `{name:06X}` and `{name:x}` format the
/// value as a number.
pub struct Placeholder {
    pub name: String,
    digits: Option<NumberFormat>,
}

impl Placeholder {
    /// Parses the text between the braces.
    fn parse(text: &str) -> Result<Self, String> {
        let (name, style) = text.split_once(':').map_or((text, None), |(name, style)| (name, Some(style)));
        check_name(name)?;
        let error =
            || format!("Write {{{text}}} like {{{name}:06}} for six digits, or {{{name}:06X}} for hex.");
        let digits = style.map(|style| NumberFormat::parse(style).ok_or_else(error)).transpose()?;
        Ok(Self { name: name.to_owned(), digits })
    }

    /// Returns whether the placeholder formats its variable as a number.
    pub fn is_number(&self) -> bool {
        self.digits.is_some()
    }

    /// Returns the text that replaces the placeholder when its variable has this `value`.
    pub fn text(&self, value: &str) -> Result<String, Diagnostic> {
        let Some(NumberFormat { width, radix }) = self.digits else { return Ok(value.to_owned()) };
        let (number, min_width) = (variable_number(&self.name, value)?, width.unwrap_or(1));
        let text = match radix {
            Radix::Decimal => format!("{number:0min_width$}"),
            Radix::UpperHex => format!("{number:0min_width$X}"),
            Radix::LowerHex => format!("{number:0min_width$x}"),
        };
        match width {
            Some(width) if text.len() > width => Err(formula_error(format!(
                "{{{}}} is {value}, which needs more than {width} digits.",
                self.name
            ))),
            _ => Ok(text),
        }
    }
}

impl NumberFormat {
    fn parse(style: &str) -> Option<Self> {
        let (width, radix) = match (style.strip_suffix('X'), style.strip_suffix('x')) {
            (Some(width), _) => (width, Radix::UpperHex),
            (_, Some(width)) => (width, Radix::LowerHex),
            _ => (style, Radix::Decimal),
        };
        if width.is_empty() {
            return Some(Self { width: None, radix });
        }
        let width = parse_digits(width.as_bytes(), 10).filter(|width| (1..=MAX_DIGITS).contains(width))?;
        Some(Self { width: Some(width as usize), radix })
    }
}

/// One part of a [`Template`].
pub enum TemplatePiece {
    Literal(String),
    Placeholder(Placeholder),
}

/// Parsed text that may contain placeholders for variables.
pub struct Template {
    pub(super) pieces: Vec<TemplatePiece>,
}

impl Template {
    /// Parses a template. `{{` and `}}` are escapes for literal braces.
    pub fn parse(mut text: &str) -> Result<Self, String> {
        let (mut pieces, mut literal) = (Vec::new(), String::new());
        while let Some(brace) = text.find('{') {
            literal += &text[..brace].replace("}}", "}");
            text = &text[brace + 1..];
            if let Some(rest) = text.strip_prefix('{') {
                literal.push('{');
                text = rest;
                continue;
            }
            let (inside, rest) = text.split_once('}').ok_or("A “}” is missing. For a brace, write {{.")?;
            pieces.push(TemplatePiece::Literal(std::mem::take(&mut literal)));
            pieces.push(TemplatePiece::Placeholder(Placeholder::parse(inside)?));
            text = rest;
        }
        pieces.push(TemplatePiece::Literal(literal + &text.replace("}}", "}")));
        Ok(Self { pieces })
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(|piece| match piece {
            TemplatePiece::Literal(_) => None,
            TemplatePiece::Placeholder(placeholder) => Some(placeholder.name.as_str()),
        })
    }

    /// Replaces each placeholder with its variable's value, which is formatted and then passed through `clean`.
    pub fn fill<'a>(
        &self,
        value_of: impl Fn(&str) -> Option<&'a str>,
        clean: fn(&str) -> String,
    ) -> Result<String, Diagnostic> {
        let text = |piece: &TemplatePiece| match piece {
            TemplatePiece::Literal(text) => Ok(text.clone()),
            TemplatePiece::Placeholder(placeholder) => {
                let value =
                    value_of(&placeholder.name).ok_or_else(|| unset_variable_error(&placeholder.name))?;
                Ok(clean(&placeholder.text(value)?))
            }
        };
        self.pieces.iter().map(text).collect()
    }
}

/// Returns the variables that `text` uses, in order and including repeats. The list is empty if `text` is not a valid
/// template.
pub fn variables_in(text: &str) -> Vec<String> {
    Template::parse(text).map_or(Vec::new(), |template| template.variables().map(str::to_owned).collect())
}

/// Escapes braces, so that the result is a template that expands to exactly `text`.
pub fn escape_braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}
