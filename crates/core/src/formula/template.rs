//! Text with variables in it, such as `SN-{serial:06}`.

use super::scope::failure;
use super::variable::{check_name, unset, variable_number};
use crate::diagnostic::Diagnostic;
use crate::number::parse_digits;

const MOST_DIGITS: u64 = 32;

/// How a number is written out.
#[derive(Clone, Copy)]
struct Digits {
    /// Exactly this many, or else as many as it takes.
    width: Option<usize>,
    radix: Radix,
}

#[derive(Clone, Copy)]
enum Radix {
    Decimal,
    UpperHex,
    LowerHex,
}

/// `{name}` for a value as it is given, or `{name:06}`, `{name:06X}` or `{name:x}` for its number.
pub struct Placeholder {
    pub name: String,
    digits: Option<Digits>,
}

impl Placeholder {
    /// Reads what is between the braces.
    fn parse(text: &str) -> Result<Self, String> {
        let (name, style) = text.split_once(':').map_or((text, None), |(name, style)| (name, Some(style)));
        check_name(name)?;
        let wrong =
            || format!("Write {{{text}}} like {{{name}:06}} for six digits, or {{{name}:06X}} for hex.");
        let digits = style.map(|style| Digits::parse(style).ok_or_else(wrong)).transpose()?;
        Ok(Self { name: name.to_owned(), digits })
    }

    /// Whether it formats its variable as a number.
    pub fn is_number(&self) -> bool {
        self.digits.is_some()
    }

    /// What stands in its place if its variable has this value.
    pub fn text(&self, value: &str) -> Result<String, Diagnostic> {
        let Some(Digits { width, radix }) = self.digits else { return Ok(value.to_owned()) };
        let (number, least) = (variable_number(&self.name, value)?, width.unwrap_or(1));
        let text = match radix {
            Radix::Decimal => format!("{number:0least$}"),
            Radix::UpperHex => format!("{number:0least$X}"),
            Radix::LowerHex => format!("{number:0least$x}"),
        };
        match width {
            Some(width) if text.len() > width => {
                Err(failure(format!("{{{}}} is {value}, which takes more than {width} digits.", self.name)))
            }
            _ => Ok(text),
        }
    }
}

impl Digits {
    fn parse(style: &str) -> Option<Self> {
        let (width, radix) = match (style.strip_suffix('X'), style.strip_suffix('x')) {
            (Some(width), _) => (width, Radix::UpperHex),
            (_, Some(width)) => (width, Radix::LowerHex),
            _ => (style, Radix::Decimal),
        };
        if width.is_empty() {
            return Some(Self { width: None, radix });
        }
        let width = parse_digits(width.as_bytes(), 10).filter(|width| (1..=MOST_DIGITS).contains(width))?;
        Some(Self { width: Some(width as usize), radix })
    }
}

pub enum Piece {
    Literal(String),
    Placeholder(Placeholder),
}

pub struct Template {
    pub(super) pieces: Vec<Piece>,
}

impl Template {
    /// `{{` and `}}` stand for braces.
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
            pieces.push(Piece::Literal(std::mem::take(&mut literal)));
            pieces.push(Piece::Placeholder(Placeholder::parse(inside)?));
            text = rest;
        }
        pieces.push(Piece::Literal(literal + &text.replace("}}", "}")));
        Ok(Self { pieces })
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Literal(_) => None,
            Piece::Placeholder(placeholder) => Some(placeholder.name.as_str()),
        })
    }

    /// Whatever a variable comes to goes through `clean`.
    pub fn fill<'a>(
        &self,
        value_of: impl Fn(&str) -> Option<&'a str>,
        clean: fn(&str) -> String,
    ) -> Result<String, Diagnostic> {
        let text = |piece: &Piece| match piece {
            Piece::Literal(text) => Ok(text.clone()),
            Piece::Placeholder(placeholder) => {
                let value = value_of(&placeholder.name).ok_or_else(|| unset(&placeholder.name))?;
                Ok(clean(&placeholder.text(value)?))
            }
        };
        self.pieces.iter().map(text).collect()
    }
}

/// The variables that a text names, in order and perhaps more than once. None if its braces are wrong.
pub fn variables_in(text: &str) -> Vec<String> {
    Template::parse(text).map_or(Vec::new(), |template| template.variables().map(str::to_owned).collect())
}

/// The template that gives just this text.
pub fn escape_braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}
