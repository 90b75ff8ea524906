//! Steps on the bits of each byte.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{BoundedExpression, FormulaKind, RangeList};
use hexdrop_core::image::coalesce;
use hexdrop_core::number::{count, grouped};

use super::arguments::{Argument, Arguments, Initial};
use super::form::{Form, Parsed};
use super::operation::{Operation, StepContext, StepOutput};

const RANGE: &[Argument] = &[Argument::ANY_RANGE];
const MASK_AND_RANGE: &[Argument] =
    &[Argument::formula("Mask", FormulaKind::Byte, "0x0F", Initial::Blank), Argument::ANY_RANGE];

pub const NOT: Form = Form {
    name: "not",
    purpose: "Invert each bit",
    arguments: RANGE,
    parse: |arguments| plain(arguments, |byte, _| !byte),
};

pub const AND: Form = Form {
    name: "and",
    purpose: "AND each byte with a mask",
    arguments: MASK_AND_RANGE,
    parse: |arguments| masked(arguments, |byte, mask| byte & mask),
};

pub const OR: Form = Form {
    name: "or",
    purpose: "OR each byte with a mask",
    arguments: MASK_AND_RANGE,
    parse: |arguments| masked(arguments, |byte, mask| byte | mask),
};

pub const XOR: Form = Form {
    name: "xor",
    purpose: "XOR each byte with a mask",
    arguments: MASK_AND_RANGE,
    parse: |arguments| masked(arguments, |byte, mask| byte ^ mask),
};

pub const REVERSE_BITS: Form = Form {
    name: "reverse-bits",
    purpose: "Reverse the bits of each byte",
    arguments: RANGE,
    parse: |arguments| plain(arguments, |byte, _| byte.reverse_bits()),
};

pub const SWAP_NIBBLES: Form = Form {
    name: "swap-nibbles",
    purpose: "Swap the nibbles of each byte",
    arguments: RANGE,
    parse: |arguments| plain(arguments, |byte, _| byte.rotate_left(4)),
};

/// Computes the new value from a byte and the mask.
type ByteFunction = fn(u8, u8) -> u8;

fn plain(arguments: &Arguments, operation: ByteFunction) -> Parsed {
    Ok(Box::new(EachByte { operation, mask: None, ranges: RangeList::parse_or_all(&arguments[0])? }))
}

fn masked(arguments: &Arguments, operation: ByteFunction) -> Parsed {
    let mask = Some(BoundedExpression::byte(&arguments[0])?);
    Ok(Box::new(EachByte { operation, mask, ranges: RangeList::parse_or_all(&arguments[1])? }))
}

struct EachByte {
    operation: ByteFunction,
    mask: Option<BoundedExpression>,
    ranges: RangeList,
}

impl Operation for EachByte {
    fn apply(&self, context: &StepContext, _: &mut Vec<Diagnostic>) -> Result<StepOutput, Diagnostic> {
        let mask = self.mask.as_ref().map_or(Ok(0), |mask| mask.get(context))? as u8;
        let table: [u8; 256] = std::array::from_fn(|byte| (self.operation)(byte as u8, mask));
        let (mut image, mut changed, mut all) = (context.image.clone(), 0, 0);
        for range in coalesce(self.ranges.evaluate(context)?) {
            all += image.size_within(&range);
            for byte in image.data_mut(&range) {
                let new = table[usize::from(*byte)];
                changed += u64::from(new != *byte);
                *byte = new;
            }
        }
        Ok(StepOutput::new(image, format!("StepOutput {} of {}", grouped(changed), count(all, "byte"))))
    }
}
