//! Steps that write bytes, text and numbers.

use hexdrop_core::address::hex_address;
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{
    BoundedExpression, DataTemplate, Expression, FormulaKind, FormulaScope, RangeList, check_constant,
    formula_error,
};
use hexdrop_core::image::coalesce;
use hexdrop_core::number::{count, hex_bytes, parse_between};
use hexdrop_core::options::ValueKind;
use memchr::memmem::Finder;

use super::arguments::{Argument, Arguments, InitialValue};
use super::form::{ParseResult, StepSyntax};
use super::operation::{Operation, PatchedRange, StepChange, StepContext, StepOutput, StoredValue};
use super::overwrite::{lost_terminator_warning, write};

const ADDRESS: Argument =
    Argument::formula("Address", FormulaKind::Address, "0x40", InitialValue::SelectionStart);

pub const PATCH: StepSyntax = StepSyntax {
    name: "patch",
    purpose: "Write bytes or text",
    arguments: &[
        ADDRESS,
        Argument::formula("Bytes or text", FormulaKind::Data, "DEADBEEF", InitialValue::Blank),
    ],
    parse: |arguments| {
        Ok(Box::new(WritePatch {
            at: BoundedExpression::address(&arguments[0])?,
            data: DataTemplate::parse(&arguments[1])?,
        }))
    },
};

struct WritePatch {
    at: BoundedExpression,
    data: DataTemplate,
}

impl Operation for WritePatch {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let bytes = self.data.bytes(context)?;
        let (image, range) = write(context, &self.at, &bytes, diagnostics)?;
        diagnostics.extend(lost_terminator_warning(context, &self.at, &image, &range, self.data.is_text));
        let patch = PatchedRange { at: range.start, length: bytes.len() as u64, is_text: self.data.is_text };
        let effect = format!("Wrote {} at {}", count(patch.length, "byte"), hex_address(range.start));
        let stored =
            StoredValue { ranges: vec![range], variables: self.data.variables(), formulas: Vec::new() };
        Ok(StepOutput { image, effect, step_change: StepChange::Patched(patch), stored: Some(stored) })
    }
}

const MAX_NUMBER_SIZE: usize = size_of::<u64>();

pub const STORE: StepSyntax = StepSyntax {
    name: "store",
    purpose: "Store a number, such as the length",
    arguments: &[
        Argument::formula("Number", FormulaKind::Number, "(end-first)", InitialValue::Example),
        ADDRESS.with_keyword("at"),
        Argument::new(
            "Size in bytes",
            ValueKind::count(1, MAX_NUMBER_SIZE as u32),
            "4",
            InitialValue::Example,
        ),
        Argument::BYTE_ORDER,
    ],
    parse: Store::parse,
};

struct Store {
    number: Expression,
    at: BoundedExpression,
    size: usize,
    order: ByteOrder,
}

impl Store {
    fn parse(arguments: &Arguments) -> ParseResult {
        let (number, at) = (Expression::parse(&arguments[0])?, BoundedExpression::address(&arguments[1])?);
        let size = parse_between(&arguments[2], 1, MAX_NUMBER_SIZE as u64)? as usize;
        let store = Self { number, at, size, order: arguments.byte_order(3, size > 1)? };
        check_constant(|scope| store.value(scope))?;
        Ok(Box::new(store))
    }

    /// Evaluates the number, and checks that it fits its field as a signed or an unsigned integer.
    fn value(&self, scope: &dyn FormulaScope) -> Result<i128, Diagnostic> {
        let (number, value, limit) = (&self.number, self.number.value(scope)?, 1i128 << (8 * self.size));
        if (-limit / 2..limit).contains(&value) {
            return Ok(value);
        }
        let what = if number.is_literal() { String::new() } else { format!(", which comes to {value},") };
        Err(formula_error(format!("{number}{what} does not fit in {}.", count(self.size as u64, "byte"))))
    }
}

impl Operation for Store {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let value = self.value(context)?;
        let bytes = &(value as u64).to_be_bytes()[MAX_NUMBER_SIZE - self.size..];
        let (image, range) = write(context, &self.at, &self.order.reorder(bytes), diagnostics)?;
        let effect = format!("Stored {value} (0x{}) at {}", hex_bytes(bytes), hex_address(range.start));
        let formulas = Vec::from_iter(self.number.as_function_of_extent(context));
        let stored = StoredValue { ranges: vec![range], variables: self.number.variables(), formulas };
        Ok(StepOutput { stored: Some(stored), ..StepOutput::new(image, effect) })
    }
}

pub const REPLACE: StepSyntax = StepSyntax {
    name: "replace",
    purpose: "Replace bytes or text",
    arguments: &[
        Argument::formula("Look for", FormulaKind::Data, "\"v1.1\"", InitialValue::Blank),
        Argument::formula("Replace with", FormulaKind::Data, "\"v1.2\"", InitialValue::Blank)
            .with_keyword("with"),
        Argument::ANY_RANGE.with_keyword("in"),
    ],
    parse: |arguments| {
        let (old, new) = (DataTemplate::parse(&arguments[0])?, DataTemplate::parse(&arguments[1])?);
        Ok(Box::new(Replace { old, new, ranges: RangeList::parse_or_all(&arguments[2])? }))
    },
};

struct Replace {
    old: DataTemplate,
    new: DataTemplate,
    ranges: RangeList,
}

impl Operation for Replace {
    fn apply(&self, context: &StepContext, _: &mut Vec<Diagnostic>) -> Result<StepOutput, Diagnostic> {
        let (old, new) = (self.old.bytes(context)?, self.new.bytes(context)?);
        if old.len() != new.len() {
            let [old, new] = [old, new].map(|bytes| count(bytes.len() as u64, "byte"));
            let message = format!("This would replace {old} with {new}. Both must have the same length.");
            return Err(formula_error(message));
        }
        let (mut image, finder) = (context.image.clone(), Finder::new(&old));
        let variables = self.new.variables();
        let (mut match_count, mut first, mut ranges) = (0, None, Vec::new());
        for segment in
            coalesce(self.ranges.evaluate(context)?).iter().flat_map(|range| context.image.within(range))
        {
            let data = image.data_mut(&segment.range());
            for offset in finder.find_iter(segment.bytes) {
                data[offset..][..new.len()].copy_from_slice(&new);
                let address = segment.address.get() + offset as u64;
                first.get_or_insert(address);
                match_count += 1;
                // There can be millions of matches, so they are only tracked if the new value contains a variable.
                if !variables.is_empty() {
                    ranges.push(address..address + new.len() as u64);
                }
            }
        }
        let Some(first) = first.map(hex_address) else {
            let what = if self.old.is_text { "This text was" } else { "These bytes were" };
            return Err(Diagnostic::error(
                Code::NoMatch,
                format!("{what} not found, so nothing would be replaced."),
            ));
        };
        let effect = match match_count {
            1 => format!("Replaced at {first}"),
            _ => format!("Replaced in {}, the first at {first}", count(match_count, "place")),
        };
        let stored = StoredValue { ranges, variables, formulas: Vec::new() };
        Ok(StepOutput { stored: Some(stored), ..StepOutput::new(image, effect) })
    }
}
