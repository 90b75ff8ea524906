//! A step's arguments: how they are declared, and how a line is cut into them.

use std::ops::Index;

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::formula::{FormulaKind, first_word};
use hexdrop_core::options::{ChoiceItem, ValueKind};
use serde::{Deserialize, Serialize};

pub struct Argument {
    /// The word that stands before it in the line, if any.
    pub keyword: Option<&'static str>,
    pub label: &'static str,
    pub kind: ValueKind,
    pub example: &'static str,
    /// What it is taken for when it is left out, which may be nothing. Without one it is needed.
    pub default: Option<&'static str>,
    /// What it means to leave it out, if its default is nothing.
    pub unset: &'static str,
    pub initial: Initial,
    pub call: Option<&'static Call>,
}

/// A value such as `crc(width=16,poly=0x1021)`, for whose parameters a form has fields.
pub struct Call {
    /// What is chosen in the form to get those fields.
    pub choice: &'static str,
    /// What it begins with, up to the parenthesis.
    pub opening: &'static str,
    /// Their keywords are their names.
    pub parameters: &'static [Argument],
}

/// What a form's field holds when its step is added. "The data" is the selection, if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Initial {
    Example,
    /// Nothing, since any value would be invented.
    Blank,
    /// The range of the selection, and nothing without one.
    Selection,
    /// The range of the data.
    Data,
    /// The range of the selection, and the example without one.
    SelectionOrExample,
    /// The start of the selection, and nothing without one.
    Selected,
    /// The address after the selection, and the example without one.
    End,
    /// The distance that moves the data to address 0.
    ToZero,
    /// The odd bytes for a file whose name says so, and otherwise the example.
    Lane,
}

const BYTE_ORDERS: ValueKind = ValueKind::Choice(&[
    ChoiceItem::new(ByteOrder::Little.abbreviation(), "Low byte first"),
    ChoiceItem::new(ByteOrder::Big.abbreviation(), "High byte first"),
]);

impl Argument {
    pub const DATA_RANGE: Self = Self::formula("Range", FormulaKind::Ranges, "0..0x8000", Initial::Data);
    /// Limits a step to some of the data.
    pub const ANY_RANGE: Self =
        Self::formula("Range", FormulaKind::Ranges, "0..0x100", Initial::Selection).optional("All data");
    /// See [`Arguments::byte_order`].
    pub const BYTE_ORDER: Self = Self::new("Byte order", BYTE_ORDERS, "le", Initial::Example).or("be");

    pub const fn new(label: &'static str, kind: ValueKind, example: &'static str, initial: Initial) -> Self {
        Self { keyword: None, label, kind, example, default: None, unset: "", initial, call: None }
    }

    pub const fn formula(
        label: &'static str,
        formula: FormulaKind,
        example: &'static str,
        initial: Initial,
    ) -> Self {
        Self::new(label, ValueKind::Formula(formula), example, initial)
    }

    pub const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    pub const fn optional(self, unset: &'static str) -> Self {
        Self { unset, ..self.or("") }
    }

    pub const fn after(self, keyword: &'static str) -> Self {
        Self { keyword: Some(keyword), ..self }
    }
}

/// Cuts the line after a step's name into a text for each argument, which is empty if it is left out.
///
/// An argument is one word, unless a keyword or the end of the line follows it. There is no result if words are left.
pub fn split_arguments<'a>(keywords: &[Option<&str>], line: &'a str) -> Option<Vec<&'a str>> {
    let (mut texts, mut rest) = (Vec::new(), line.trim_ascii());
    for (index, keyword) in keywords.iter().enumerate() {
        let later = &keywords[index + 1..];
        match (keyword, first_word(rest)) {
            (None, _) => {}
            (Some(keyword), (word, after)) if word == *keyword && !after.is_empty() => rest = after,
            (Some(_), _) => {
                texts.push("");
                continue;
            }
        }
        let start = rest;
        while !rest.is_empty() && !later.contains(&Some(first_word(rest).0)) {
            rest = first_word(rest).1;
            if later.first() == Some(&None) {
                break;
            }
        }
        texts.push(start[..start.len() - rest.len()].trim_ascii());
    }
    rest.is_empty().then_some(texts)
}

/// The arguments of one line. An index gives its text, or else its default.
pub struct Arguments<'a> {
    declared: &'static [Argument],
    texts: Vec<&'a str>,
}

impl<'a> Arguments<'a> {
    /// There are none if the line has too many words, or too few.
    pub fn of(declared: &'static [Argument], line: &'a str) -> Option<Self> {
        let keywords: Vec<_> = declared.iter().map(|argument| argument.keyword).collect();
        let arguments = Self { declared, texts: split_arguments(&keywords, line)? };
        let is_whole =
            arguments.iter().all(|(argument, text)| !text.is_empty() || argument.default.is_some());
        is_whole.then_some(arguments)
    }

    /// Each with its text as it was written.
    pub fn iter(&self) -> impl Iterator<Item = (&'static Argument, &'a str)> {
        self.declared.iter().zip(self.texts.iter().copied())
    }

    pub fn given(&self, index: usize) -> Option<&'a str> {
        Some(self.texts[index]).filter(|text| !text.is_empty())
    }

    /// A wrong byte order is hard to see, so it may only be left out where it makes no difference.
    pub fn byte_order(&self, index: usize, is_needed: bool) -> Result<ByteOrder, String> {
        let order = ByteOrder::BOTH.into_iter().find(|order| order.abbreviation() == &self[index]);
        let order = order.filter(|_| self.given(index).is_some() || !is_needed);
        order.ok_or_else(|| "End the step with its byte order: le (low byte first) or be.".to_owned())
    }
}

impl Index<usize> for Arguments<'_> {
    type Output = str;

    fn index(&self, index: usize) -> &str {
        self.given(index).or(self.declared[index].default).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keywords_end_an_argument_unless_they_are_in_quotes_or_parentheses() {
        let keywords = [None, Some("with"), Some("in")];
        let split = |line| split_arguments(&keywords, line);
        assert_eq!(split("DE AD  with BE EF in 0..4, 8..9").unwrap(), ["DE AD", "BE EF", "0..4, 8..9"]);
        assert_eq!(split(r#""a \" with" with (1 in 2)"#).unwrap(), [r#""a \" with""#, "(1 in 2)", ""]);
        assert_eq!(split("1 in 2").unwrap(), ["1", "", "2"]);
        assert_eq!(split("1 with"), None);
        assert_eq!(split_arguments(&[None, None], "(1 + 2) a b").unwrap(), ["(1 + 2)", "a b"]);
    }
}
