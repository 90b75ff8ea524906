//! The declaration of a step, from which its parsing, its help and the page's form are made.

use serde::{Deserialize, Serialize};

use crate::base::diagnostic::Diagnostic;
use crate::base::options::Kind;
use crate::image::Image;

/// One change to an image, with its arguments.
pub trait Step {
    /// Warnings and notes go to `said`.
    fn apply(&self, image: &Image, said: &mut Vec<Diagnostic>) -> Result<Changed, Diagnostic>;
}

/// The image after a step.
pub struct Changed {
    pub image: Image,
    /// What the step did, in a phrase.
    pub effect: String,
}

/// How a step is written.
pub struct Form {
    pub name: &'static str,
    pub purpose: &'static str,
    pub arguments: &'static [Argument],
    /// Is given the line after the step's name.
    pub parse: fn(&str) -> Parsed,
}

pub type Parsed = Result<Box<dyn Step>, Mistake>;

/// What is wrong with a step's line.
pub enum Mistake {
    /// It has too few or too many words, so an example helps most.
    Shape,
    Value(String),
}

impl From<String> for Mistake {
    fn from(why: String) -> Self {
        Self::Value(why)
    }
}

pub struct Argument {
    /// The word that stands before it in the line, if any.
    pub keyword: Option<&'static str>,
    pub label: &'static str,
    pub kind: Kind,
    pub example: &'static str,
    /// What it is taken for when it is left out. Without one it is needed.
    pub default: Option<&'static str>,
    pub initial: Initial,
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
    First,
    /// The address after the data.
    End,
    /// The distance that moves the data to address 0.
    ToZero,
    /// The odd bytes for a file whose name says so, and otherwise the example.
    Lane,
}

impl Argument {
    pub const DATA_RANGE: Self = Self::new("Range", Kind::RANGE, "0..0x8000", Initial::Data);

    pub const fn new(label: &'static str, kind: Kind, example: &'static str, initial: Initial) -> Self {
        Self { keyword: None, label, kind, example, default: None, initial }
    }

    pub const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    pub const fn after(self, keyword: &'static str) -> Self {
        Self { keyword: Some(keyword), ..self }
    }
}

impl Form {
    pub fn example(&self) -> String {
        let arguments = self.arguments.iter();
        let words = arguments.flat_map(|argument| argument.keyword.into_iter().chain([argument.example]));
        words.fold(self.name.to_owned(), |line, word| line + " " + word)
    }

    /// Sentences about what in the line after the step's name is probably not what was meant.
    pub fn doubts(&self, line: &str) -> Vec<String> {
        let (mut words, mut doubts) = (line.split_ascii_whitespace(), Vec::new());
        for argument in self.arguments {
            if argument.keyword.is_some() {
                words.next();
            }
            doubts.extend(argument.kind.doubts(words.next().unwrap_or_default()));
        }
        doubts
    }
}

pub fn words(line: &str) -> Vec<&str> {
    line.split_ascii_whitespace().collect()
}

/// Splits the first word off a line.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_ascii();
    let (word, rest) =
        line.split_at(line.bytes().position(|c| c.is_ascii_whitespace()).unwrap_or(line.len()));
    (word, rest.trim_ascii())
}
