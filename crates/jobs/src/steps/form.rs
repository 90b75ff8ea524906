//! The declaration of a step, from which its parsing, its help and the page's form are made.

use super::arguments::{Argument, Arguments};
use super::operation::Operation;

/// How a step is written.
pub struct Form {
    pub name: &'static str,
    pub purpose: &'static str,
    pub arguments: &'static [Argument],
    pub parse: fn(&Arguments) -> Parsed,
}

/// A step, or what is wrong with its arguments.
pub type Parsed = Result<Box<dyn Operation>, String>;

/// Steps that share a heading in the menu and in `--help`.
pub struct Family {
    pub heading: &'static str,
    pub forms: &'static [Form],
}

impl Form {
    /// What can be left out altogether is in square brackets.
    pub fn example(&self) -> String {
        self.arguments.iter().fold(self.name.to_owned(), |line, argument| {
            let words =
                argument.keyword.map_or(String::new(), |keyword| format!("{keyword} ")) + argument.example;
            if argument.default == Some("") { format!("{line} [{words}]") } else { format!("{line} {words}") }
        })
    }
}
