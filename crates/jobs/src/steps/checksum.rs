//! The steps that store a checksum and verify a stored checksum.

use hexdrop_core::address::{AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::checksum::{Algorithm, ChecksumField, Coverage, parameter};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, RemedyAction};
use hexdrop_core::formula::{BoundedExpression, FormulaKind, RangeList, formula_error};
use hexdrop_core::image::{Image, coalesce, intersection, paired_ranges};
use hexdrop_core::limits::{MAX_IMPLICIT_PADDING, check_size};
use hexdrop_core::notation::{NONE, Notation};
use hexdrop_core::number::{count, hex_bytes, parse_between};
use hexdrop_core::options::{ChoiceItem, NameList, ValueKind};

use super::arguments::{Argument, Arguments, CallSyntax, InitialValue};
use super::form::StepSyntax;
use super::operation::{
    Operation, Overwrite, StepChange, StepContext, StepOutput, StoredChecksum, StoredValue,
};
use super::overwrite::{target_range, write};

const ALGORITHMS: ValueKind = ValueKind::Name(&NameList {
    list: Algorithm::names,
    check: |name| Algorithm::find(name).map(drop),
    takes_number: false,
});
const BITS: ValueKind = ValueKind::Literal(Notation::Bits);
const CUSTOM_CRC: CallSyntax = CallSyntax {
    choice: "custom-crc",
    opening: parameter::PREFIX,
    parameters: &[
        Argument::new("Width in bits", ValueKind::count(1, 64), "16", InitialValue::Example)
            .with_keyword(parameter::WIDTH),
        Argument::new("Polynomial", BITS, "0x1021", InitialValue::Blank).with_keyword(parameter::POLY),
        Argument::new("Initial value", BITS, "0", InitialValue::Blank)
            .with_keyword(parameter::INIT)
            .with_default("0"),
        Argument::new("Final XOR", BITS, "0", InitialValue::Blank)
            .with_keyword(parameter::XOROUT)
            .with_default("0"),
        Argument::new("Reflect input", ValueKind::Switch, "no", InitialValue::Blank)
            .with_keyword(parameter::REFIN)
            .with_default("no"),
        Argument::new("Reflect output", ValueKind::Switch, "no", InitialValue::Blank)
            .with_keyword(parameter::REFOUT)
            .with_default("no"),
    ],
};
const FIELD_TREATMENTS: ValueKind = ValueKind::Choice(&[
    ChoiceItem::new(NONE, "Skip"),
    ChoiceItem::new("0x00", "Count as 00"),
    ChoiceItem::new("0xFF", "Count as FF"),
]);

const fn arguments(range: &'static str, at: &'static str) -> [Argument; 5] {
    [
        Argument {
            call: Some(&CUSTOM_CRC),
            ..Argument::new("Algorithm", ALGORITHMS, "crc32", InitialValue::Example)
        },
        Argument::formula("Range", FormulaKind::Ranges, range, InitialValue::SelectionOrExample),
        Argument::formula("Stored at", FormulaKind::Address, at, InitialValue::AfterSelection)
            .with_keyword("at"),
        Argument::BYTE_ORDER,
        Argument::new("Checksum field", FIELD_TREATMENTS, "0x00", InitialValue::Blank)
            .with_keyword("counting")
            .optional("Outside the range"),
    ]
}

pub const CHECKSUM: StepSyntax = StepSyntax {
    name: "checksum",
    purpose: "Store a checksum",
    arguments: &arguments("first..end", "end"),
    parse: |arguments| Ok(Box::new(StoreChecksum(Checksum::parse(arguments)?))),
};

pub const VERIFY: StepSyntax = StepSyntax {
    name: "verify",
    purpose: "Verify a stored checksum",
    arguments: &arguments("first..(end-4)", "(end-4)"),
    parse: |arguments| Ok(Box::new(VerifyChecksum(Checksum::parse(arguments)?))),
};

/// How the calculation treats the checksum field, which is the bytes where the checksum is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FieldTreatment {
    Outside,
    Skip,
    CountAs(u8),
}

struct Checksum {
    algorithm: Algorithm,
    ranges: RangeList,
    at: BoundedExpression,
    order: ByteOrder,
    field_treatment: FieldTreatment,
}

/// A checksum that was computed for one image.
struct ComputedChecksum {
    /// The value, high byte first.
    value: Vec<u8>,
    stored: AddressRange,
    covered: Vec<AddressRange>,
}

impl Checksum {
    fn parse(arguments: &Arguments) -> Result<Self, String> {
        let algorithm = Algorithm::find(&arguments[0])?;
        let order = arguments.byte_order(3, algorithm.needs_byte_order())?;
        let field_treatment = match arguments.given(4) {
            None => FieldTreatment::Outside,
            Some(NONE) => FieldTreatment::Skip,
            Some(byte) => FieldTreatment::CountAs(parse_between(byte, 0, u8::MAX.into())? as u8),
        };
        let (ranges, at) = (RangeList::parse(&arguments[1])?, BoundedExpression::address(&arguments[2])?);
        Ok(Self { algorithm: algorithm.with_word_order(order), ranges, at, order, field_treatment })
    }

    fn compute(&self, context: &StepContext) -> Result<ComputedChecksum, Diagnostic> {
        let (image, covered) = (context.image, self.ranges.evaluate(context)?);
        if covered.is_empty() {
            return Err(formula_error(format!("The range {} is empty.", self.ranges)));
        }
        let stored = target_range(context, &self.at, self.algorithm.size())?;
        let field = |counts_as| Some(ChecksumField { range: stored.clone(), counts_as });
        let coverage = Coverage {
            gap_fill: None,
            checksum_field: match self.field_treatment {
                FieldTreatment::Outside => None,
                FieldTreatment::Skip => field(None),
                FieldTreatment::CountAs(byte) => field(Some(byte)),
            },
        };
        self.check_gaps(image, &covered, &coverage)?;
        let length = covered.iter().map(|range| coverage.length(image, range)).sum();
        check_size("The checksum's range", length)?;
        self.check_length(length, image.extent().end)?;
        if self.field_treatment == FieldTreatment::Outside
            && covered.iter().any(|range| !intersection(range, &stored).is_empty())
        {
            let message = format!(
                "The checksum is stored inside the range that it covers. \
                 Choose how to count the checksum field, or end the range at {}.",
                hex_address(stored.start)
            );
            return Err(Diagnostic::error(Code::Overwrite, message));
        }
        let value = self
            .algorithm
            .compute(&|consume| covered.iter().for_each(|range| coverage.feed(image, range, consume)));
        Ok(ComputedChecksum { value, stored, covered })
    }

    /// Returns whether `field` holds this checksum of the data as it was before the earlier steps changed it.
    fn was_valid(&self, context: &StepContext, field: &AddressRange) -> bool {
        let (Some(unedited), Some(old)) = (context.unedited, context.image.bytes(field)) else {
            return false;
        };
        if context.image.blank_value(field).is_some() {
            return false;
        }
        // Bytes that the steps added are kept, because they usually fill the gaps that the checksum covers.
        let mut restored = context.image.without_data();
        for pair in paired_ranges(context.image, unedited) {
            if let Some(current) = pair.left {
                restored.append(pair.range.start, pair.right.unwrap_or(current));
            }
        }
        let computed = self.compute(&StepContext { image: &restored, ..*context });
        computed.is_ok_and(|computed| self.order.reorder(&computed.value) == old)
    }

    fn check_gaps(
        &self,
        image: &Image,
        covered: &[AddressRange],
        coverage: &Coverage,
    ) -> Result<(), Diagnostic> {
        let around_field = |range: &AddressRange| {
            let [before, _, after] = coverage.parts(range);
            [before, after]
        };
        let parts: Vec<AddressRange> = coalesce(covered.to_vec()).iter().flat_map(around_field).collect();
        let Some(gap) = parts.iter().find_map(|part| image.first_gap(part)) else { return Ok(()) };
        let missing = parts.iter().map(|part| part.end - part.start - image.size_within(part)).sum();
        let problem = format!(
            "The range lacks {}. The first gap is {}.",
            count(missing, "byte"),
            inclusive_range_text(&gap)
        );
        if missing > MAX_IMPLICIT_PADDING {
            let message =
                format!("{problem} The range probably spans two memories. Give the range of only one.");
            return Err(Diagnostic::error(Code::Gap, message));
        }
        if parts.iter().all(|part| image.size_within(part) == 0) {
            let message =
                format!("{problem} It has no data at all. Check whether an earlier step moves the data.");
            return Err(Diagnostic::error(Code::Gap, message));
        }
        let message = format!("{problem} Fill the gaps, since a chip has values there too.");
        let fill = RemedyAction::Step(format!("fill {} 0xFF", self.ranges));
        Err(Diagnostic::error(Code::Gap, message).with_remedy("Fill with FF first", fill))
    }

    /// Checks that the algorithm accepts `length` bytes. `end` is the address after the last byte of data.
    fn check_length(&self, length: u64, end: u64) -> Result<(), Diagnostic> {
        let Err(message) = self.algorithm.check_length(length) else { return Ok(()) };
        let error = Diagnostic::error(Code::Alignment, message);
        if !self.ranges.to_string().ends_with("..end") {
            return Err(error);
        }
        let size = self.algorithm.size() as u64;
        let missing = length.next_multiple_of(size) - length;
        // Rounding the end up also works for later builds, but only if the range begins on a word boundary.
        let padding = if (end + missing).is_multiple_of(size) {
            format!("end..up(end,{size})")
        } else {
            format!("end+{missing}")
        };
        Err(error.with_remedy("Pad with FF first", RemedyAction::Step(format!("fill {padding} 0xFF"))))
    }
}

struct StoreChecksum(Checksum);

impl Operation for StoreChecksum {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let Checksum { algorithm, at, order, .. } = &self.0;
        let ComputedChecksum { value, stored, covered } = self.0.compute(context)?;
        let (bytes, value, label) = (order.reorder(&value), hex_bytes(&value), algorithm.label());
        let spans = covered.iter().map(inclusive_range_text).collect::<Vec<_>>().join(" and ");
        diagnostics.push(Diagnostic::note(Code::Checksum, format!("The checksum of {spans} is {value}.")));
        let overwrite =
            if self.0.was_valid(context, &stored) { Overwrite::Intended } else { context.overwrite };
        let (image, _) = write(&StepContext { overwrite, ..*context }, at, &bytes, diagnostics)?;

        let mut effect = format!("{label} = {value}");
        if !at.is_literal() {
            effect += &format!(" at {}", hex_address(stored.start));
        }
        // A hash is not a number, so storing it low byte first is rarely intended.
        if *order == ByteOrder::Little && algorithm.is_hash() {
            effect += ", stored last byte first";
        }
        let covered_or_stored = coalesce([&covered[..], std::slice::from_ref(&stored)].concat());
        let outside =
            image.size() - covered_or_stored.iter().map(|range| image.size_within(range)).sum::<u64>();
        if outside > 0 {
            effect += &format!(", not covering {} of data", count(outside, "byte"));
        }
        let formulas = self.0.ranges.functions_of_extent(context);
        let stored_value = StoredValue { ranges: vec![stored.clone()], variables: Vec::new(), formulas };
        let step_change = StepChange::StoredChecksum(StoredChecksum { label, value, stored, covered });
        Ok(StepOutput { image, effect, step_change, stored: Some(stored_value) })
    }
}

struct VerifyChecksum(Checksum);

impl Operation for VerifyChecksum {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let Checksum { algorithm, order, .. } = &self.0;
        let ComputedChecksum { value, stored, covered } = self.0.compute(context)?;
        let (label, at, expected) = (algorithm.label(), hex_address(stored.start), hex_bytes(&value));
        let Some(found) = context.image.bytes(&stored).map(|bytes| order.reorder(bytes)) else {
            let message =
                format!("No checksum is stored in {}. {label} = {expected}.", inclusive_range_text(&stored));
            return Err(Diagnostic::error(Code::Gap, message));
        };
        if found != value {
            let advice =
                if found.iter().rev().eq(&value) { " It is stored in the other byte order." } else { "" };
            let found = hex_bytes(&found);
            let message = format!("The checksum at {at} is {found}, but the data gives {expected}.{advice}");
            return Err(Diagnostic::error(Code::Checksum, message).with_mismatch(found, expected));
        }
        diagnostics
            .push(Diagnostic::note(Code::Checksum, format!("The checksum at {at} is valid: {expected}.")));
        let effect = format!("{label} = {expected}, as stored at {at}");
        let step_change =
            StepChange::VerifiedChecksum(StoredChecksum { label, value: expected, stored, covered });
        Ok(StepOutput { step_change, ..StepOutput::new(context.image.clone(), effect) })
    }
}
