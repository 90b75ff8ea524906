//! Steps that set a file's metadata: the start address and the header.

use hexdrop_core::address::Address;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{BoundedExpression, FormulaKind};
use hexdrop_core::notation::{NONE, Notation, parse_header};
use hexdrop_core::options::ValueKind;
use hexdrop_core::printable::printable;

use super::arguments::{Argument, InitialValue};
use super::form::StepSyntax;
use super::operation::{Operation, StepContext, StepOutput};

pub const START: StepSyntax = StepSyntax {
    name: "start",
    purpose: "Set the start address",
    arguments: &[Argument::formula("Address", FormulaKind::AddressOrNone, "0x131", InitialValue::Blank)],
    parse: |arguments| match &arguments[0] {
        NONE => Ok(Box::new(Start { address: None })),
        address => Ok(Box::new(Start { address: Some(BoundedExpression::address(address)?) })),
    },
};

struct Start {
    address: Option<BoundedExpression>,
}

impl Operation for Start {
    fn apply(&self, context: &StepContext, _: &mut Vec<Diagnostic>) -> Result<StepOutput, Diagnostic> {
        let mut image = context.image.clone();
        let address = self.address.as_ref().map(|address| address.get(context)).transpose()?;
        image.meta.start = address.and_then(Address::new);
        let effect = match image.meta.start {
            Some(start) => format!("The start address is {start}"),
            None => "There is no start address".to_owned(),
        };
        Ok(StepOutput::new(image, effect))
    }
}

pub const HEADER: StepSyntax = StepSyntax {
    name: "header",
    purpose: "Set the header",
    arguments: &[Argument::new(
        "Text",
        ValueKind::Literal(Notation::Header),
        "\"v1.2\"",
        InitialValue::Blank,
    )
    .with_default("\"\"")],
    parse: |arguments| {
        let text = arguments.given(0).ok_or("Write it like “header \"v1.2\"”.")?;
        Ok(Box::new(Header { text: parse_header(text)? }))
    },
};

struct Header {
    text: Vec<u8>,
}

impl Operation for Header {
    fn apply(&self, context: &StepContext, _: &mut Vec<Diagnostic>) -> Result<StepOutput, Diagnostic> {
        let mut image = context.image.clone();
        image.meta.header = Some(self.text.clone()).filter(|text| !text.is_empty());
        let effect = match &image.meta.header {
            Some(text) => format!("The header is “{}”", printable(text)),
            None => "There is no header".to_owned(),
        };
        Ok(StepOutput::new(image, effect))
    }
}
