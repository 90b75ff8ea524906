//! The syntax of a step. The parser, the help text and the page's form for the step are derived from it.

use super::arguments::{Argument, Arguments};
use super::operation::Operation;

/// The name, the arguments and the parser of one kind of step.
pub struct StepSyntax {
    pub name: &'static str,
    /// The step's title in the menu and in `--help`.
    pub purpose: &'static str,
    pub arguments: &'static [Argument],
    pub parse: fn(&Arguments) -> ParseResult,
}

/// The step's operation, or a message that says what is wrong with its arguments.
pub type ParseResult = Result<Box<dyn Operation>, String>;

/// Steps that share a heading in the menu and in `--help`.
pub struct Family {
    pub heading: &'static str,
    pub steps: &'static [StepSyntax],
}

impl StepSyntax {
    /// Returns an example of the step. Optional arguments that have no default value are in square brackets.
    pub fn example(&self) -> String {
        self.arguments.iter().fold(self.name.to_owned(), |line, argument| {
            let words =
                argument.keyword.map_or(String::new(), |keyword| format!("{keyword} ")) + argument.example;
            if argument.default == Some("") { format!("{line} [{words}]") } else { format!("{line} {words}") }
        })
    }
}
