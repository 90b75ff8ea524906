//! Says what is wrong with a damaged record: one fault, one message.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::printable::printable;

use super::record::{Fault, FaultKind, Mismatch};

impl Mismatch {
    pub fn explain(&self) -> Diagnostic {
        let Self { span, found, expected, .. } = self;
        let message = format!("Checksum is {found}, but what it covers gives {expected}.");
        Diagnostic::error(Code::Checksum, message)
            .at(span.clone())
            .with_mismatch(found.clone(), expected.clone())
    }
}

impl Fault {
    /// For the record at `start`. It `is_wrapped` if it is sound with the next line.
    pub(super) fn explain(&self, text: &[u8], start: usize, is_wrapped: bool) -> Diagnostic {
        let wanted = match self.kind {
            FaultKind::Invalid(code, message) => {
                return Diagnostic::error(code, message).at(self.span.clone());
            }
            FaultKind::NoDigit(digits, field) => format!("a {} of its {}", digits.name, field.name()),
            FaultKind::NotOneOf(characters) => listed(characters),
            FaultKind::Surplus => "its end".to_owned(),
        };
        if self.span.is_empty() {
            let last = self.span.start.saturating_sub(1).max(start)..self.span.start;
            let diagnostic = match is_wrapped {
                true => Diagnostic::error(
                    Code::Wrapped,
                    "This record breaks off here and goes on in the next line.",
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
            FaultKind::NotOneOf(_) if self.span.start == start => Code::StartCharacter,
            FaultKind::NotOneOf(_) => Code::Syntax,
            FaultKind::Surplus => Code::Length,
            FaultKind::NoDigit(..) | FaultKind::Invalid(..) => Code::Digit,
        };
        let what = if found.trim().is_empty() { "a blank".to_owned() } else { format!("“{found}”") };
        let message = format!("The record has {what} where {wanted} belongs.");
        Diagnostic::error(code, message).at(self.span.clone()).with_mismatch(found, wanted)
    }
}

fn listed(characters: &[u8]) -> String {
    let name = |&c: &u8| if c == b' ' { "a blank".to_owned() } else { format!("“{}”", printable(&[c])) };
    match &characters.iter().map(name).collect::<Vec<_>>()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        only => only.concat(),
    }
}
