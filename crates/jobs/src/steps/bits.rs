//! Steps that change the bits of each byte.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{BoundedExpression, FormulaKind, RangeList};
use hexdrop_core::image::coalesce;
use hexdrop_core::number::{count, grouped};

use super::arguments::{Argument, Arguments, InitialValue};
use super::form::{ParseResult, StepSyntax};
use super::operation::{Operation, StepContext, StepOutput};

const RANGE: &[Argument] = &[Argument::ANY_RANGE];
const MASK_AND_RANGE: &[Argument] =
    &[Argument::formula("Mask", FormulaKind::Byte, "0x0F", InitialValue::Blank), Argument::ANY_RANGE];

pub const NOT: StepSyntax = StepSyntax {
    name: "not",
    purpose: "Invert each bit",
    arguments: RANGE,
    parse: |arguments| parse_without_mask(arguments, |byte, _| !byte),
};

pub const AND: StepSyntax = StepSyntax {
    name: "and",
    purpose: "AND each byte with a mask",
    arguments: MASK_AND_RANGE,
    parse: |arguments| parse_with_mask(arguments, |byte, mask| byte & mask),
};

pub const OR: StepSyntax = StepSyntax {
    name: "or",
    purpose: "OR each byte with a mask",
    arguments: MASK_AND_RANGE,
    parse: |arguments| parse_with_mask(arguments, |byte, mask| byte | mask),
};

pub const XOR: StepSyntax = StepSyntax {
    name: "xor",
    purpose: "XOR each byte with a mask",
    arguments: MASK_AND_RANGE,
    parse: |arguments| parse_with_mask(arguments, |byte, mask| byte ^ mask),
};

pub const REVERSE_BITS: StepSyntax = StepSyntax {
    name: "reverse-bits",
    purpose: "Reverse the bits of each byte",
    arguments: RANGE,
    parse: |arguments| parse_without_mask(arguments, |byte, _| byte.reverse_bits()),
};

pub const SWAP_NIBBLES: StepSyntax = StepSyntax {
    name: "swap-nibbles",
    purpose: "Swap the nibbles of each byte",
    arguments: RANGE,
    parse: |arguments| parse_without_mask(arguments, |byte, _| byte.rotate_left(4)),
};

/// Computes the new value from a byte and the mask.
type ByteFunction = fn(u8, u8) -> u8;

fn parse_without_mask(arguments: &Arguments, operation: ByteFunction) -> ParseResult {
    Ok(Box::new(MapBytes { operation, mask: None, ranges: RangeList::parse_or_all(&arguments[0])? }))
}

fn parse_with_mask(arguments: &Arguments, operation: ByteFunction) -> ParseResult {
    let mask = Some(BoundedExpression::byte(&arguments[0])?);
    Ok(Box::new(MapBytes { operation, mask, ranges: RangeList::parse_or_all(&arguments[1])? }))
}

struct MapBytes {
    operation: ByteFunction,
    mask: Option<BoundedExpression>,
    ranges: RangeList,
}

impl Operation for MapBytes {
    fn apply(&self, context: &StepContext, _: &mut Vec<Diagnostic>) -> Result<StepOutput, Diagnostic> {
        let mask = self.mask.as_ref().map_or(Ok(0), |mask| mask.get(context))? as u8;
        let table: [u8; 256] = std::array::from_fn(|byte| (self.operation)(byte as u8, mask));
        let (mut image, mut changed, mut total) = (context.image.clone(), 0, 0);
        for range in coalesce(self.ranges.evaluate(context)?) {
            total += image.size_within(&range);
            for byte in image.data_mut(&range) {
                let new = table[usize::from(*byte)];
                changed += u64::from(new != *byte);
                *byte = new;
            }
        }
        Ok(StepOutput::new(image, format!("Changed {} of {}", grouped(changed), count(total, "byte"))))
    }
}
