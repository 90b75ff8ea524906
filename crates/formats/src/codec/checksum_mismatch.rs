//! An invalid checksum in a text file.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};

pub struct ChecksumMismatch {
    pub span: Span,
    pub found: String,
    pub expected: String,
    /// The text of the checksum field with the correct value.
    pub corrected_text: String,
}

impl ChecksumMismatch {
    pub fn explain(&self) -> Diagnostic {
        let Self { span, found, expected, .. } = self;
        let message = format!("Checksum is {found}, but the data that it covers gives {expected}.");
        Diagnostic::error(Code::Checksum, message)
            .at(span.clone())
            .with_mismatch(found.clone(), expected.clone())
    }
}
