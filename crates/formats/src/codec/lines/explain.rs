//! Creates the diagnostic for a damaged record. Each error gets exactly one message.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::printable::printable;

use super::record::{ParseError, ParseErrorKind};

impl ParseError {
    /// Creates the diagnostic for the record at `start`. `is_wrapped` means that the record is valid when it is
    /// joined with the next line.
    pub(super) fn explain(&self, text: &[u8], start: usize, is_wrapped: bool) -> Diagnostic {
        let wanted = match self.kind {
            ParseErrorKind::Invalid(code, message) => {
                return Diagnostic::error(code, message).at(self.span.clone());
            }
            ParseErrorKind::NoDigit(digits, field) => format!("a {} of its {}", digits.name, field.name()),
            ParseErrorKind::NotOneOf(characters) => list_alternatives(characters),
            ParseErrorKind::ExtraCharacters => "its end".to_owned(),
        };
        if self.span.is_empty() {
            let last = self.span.start.saturating_sub(1).max(start)..self.span.start;
            let diagnostic = match is_wrapped {
                true => Diagnostic::error(
                    Code::Wrapped,
                    "This record is split here and continues on the next line.",
                ),
                false => Diagnostic::error(
                    Code::Length,
                    format!("The record is cut short: {wanted} should follow."),
                ),
            };
            return diagnostic.at(last);
        }
        let found = printable(&text[self.span.clone()]);
        let code = match self.kind {
            ParseErrorKind::NotOneOf(_) if self.span.start == start => Code::StartCharacter,
            ParseErrorKind::NotOneOf(_) => Code::Syntax,
            ParseErrorKind::ExtraCharacters => Code::Length,
            ParseErrorKind::NoDigit(..) | ParseErrorKind::Invalid(..) => Code::Digit,
        };
        let what = if found.trim().is_empty() { "a space".to_owned() } else { format!("“{found}”") };
        let message = format!("The record has {what} where {wanted} belongs.");
        Diagnostic::error(code, message).at(self.span.clone()).with_mismatch(found, wanted)
    }
}

fn list_alternatives(characters: &[u8]) -> String {
    let name = |&c: &u8| if c == b' ' { "a space".to_owned() } else { format!("“{}”", printable(&[c])) };
    match &characters.iter().map(name).collect::<Vec<_>>()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        only => only.concat(),
    }
}
