//! The steps that stamp a checksum, and check one.

use hexdrop_core::address::{AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::checksum::{Algorithm, ChecksumField, Coverage, parameter};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{BoundedExpression, FormulaKind, RangeList, formula_error};
use hexdrop_core::image::{Image, coalesce, intersection};
use hexdrop_core::limits::{MAX_IMPLICIT_PADDING, check_size};
use hexdrop_core::notation::{NONE, Notation};
use hexdrop_core::number::{count, hex_bytes, parse_between};
use hexdrop_core::options::{ChoiceItem, NameList, ValueKind};

use super::arguments::{Argument, Arguments, Call, Initial};
use super::form::Form;
use super::operation::{Operation, StepContext, StepOutput, StoredChecksum, StoredValue, Trace};
use super::overwrite::{place, write};

const ALGORITHMS: ValueKind = ValueKind::Name(&NameList {
    list: Algorithm::names,
    check: |name| Algorithm::find(name).map(drop),
    takes_number: false,
});
const BITS: ValueKind = ValueKind::Literal(Notation::Bits);
const CUSTOM_CRC: Call = Call {
    choice: "custom-crc",
    opening: parameter::PREFIX,
    parameters: &[
        Argument::new("Width in bits", ValueKind::count(1, 64), "16", Initial::Example)
            .after(parameter::WIDTH),
        Argument::new("Polynomial", BITS, "0x1021", Initial::Blank).after(parameter::POLY),
        Argument::new("Initial value", BITS, "0", Initial::Blank).after(parameter::INIT).or("0"),
        Argument::new("Final XOR", BITS, "0", Initial::Blank).after(parameter::XOROUT).or("0"),
        Argument::new("Reflect input", ValueKind::Switch, "no", Initial::Blank)
            .after(parameter::REFIN)
            .or("no"),
        Argument::new("Reflect output", ValueKind::Switch, "no", Initial::Blank)
            .after(parameter::REFOUT)
            .or("no"),
    ],
};
const OWN_BYTES: ValueKind = ValueKind::Choice(&[
    ChoiceItem::new(NONE, "Are passed over"),
    ChoiceItem::new("0x00", "Count as 00"),
    ChoiceItem::new("0xFF", "Count as FF"),
]);

const fn arguments(range: &'static str, at: &'static str) -> [Argument; 5] {
    [
        Argument {
            call: Some(&CUSTOM_CRC),
            ..Argument::new("Algorithm", ALGORITHMS, "crc32", Initial::Example)
        },
        Argument::formula("Range", FormulaKind::Ranges, range, Initial::SelectionOrExample),
        Argument::formula("Stored at", FormulaKind::Address, at, Initial::End).after("at"),
        Argument::BYTE_ORDER,
        Argument::new("Its own bytes", OWN_BYTES, "0x00", Initial::Blank)
            .after("counting")
            .optional("Lie outside the range"),
    ]
}

pub const CHECKSUM: Form = Form {
    name: "checksum",
    purpose: "Stamp a checksum",
    arguments: &arguments("first..end", "end"),
    parse: |arguments| Ok(Box::new(StoreChecksum(Checksum::parse(arguments)?))),
};

pub const VERIFY: Form = Form {
    name: "verify",
    purpose: "Verify a stored checksum",
    arguments: &arguments("first..(end-4)", "(end-4)"),
    parse: |arguments| Ok(Box::new(VerifyChecksum(Checksum::parse(arguments)?))),
};

/// What a checksum's own bytes are to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OwnBytes {
    Outside,
    PassedOver,
    CountAs(u8),
}

struct Checksum {
    algorithm: Algorithm,
    ranges: RangeList,
    at: BoundedExpression,
    order: ByteOrder,
    own: OwnBytes,
}

/// A checksum as it comes out for one image.
struct Computed {
    /// High byte first.
    value: Vec<u8>,
    stored: AddressRange,
    covered: Vec<AddressRange>,
}

impl Checksum {
    fn parse(arguments: &Arguments) -> Result<Self, String> {
        let algorithm = Algorithm::find(&arguments[0])?;
        let order = arguments.byte_order(3, algorithm.needs_byte_order())?;
        let own = match arguments.given(4) {
            None => OwnBytes::Outside,
            Some(NONE) => OwnBytes::PassedOver,
            Some(byte) => OwnBytes::CountAs(parse_between(byte, 0, u8::MAX.into())? as u8),
        };
        let (ranges, at) = (RangeList::parse(&arguments[1])?, BoundedExpression::address(&arguments[2])?);
        Ok(Self { algorithm: algorithm.with_word_order(order), ranges, at, order, own })
    }

    fn compute(&self, context: &StepContext) -> Result<Computed, Diagnostic> {
        let (image, covered) = (context.image, self.ranges.evaluate(context)?);
        if covered.is_empty() {
            return Err(formula_error(format!("The range {} is empty.", self.ranges)));
        }
        let stored = place(context, &self.at, self.algorithm.size())?;
        let own = |counts_as| Some(ChecksumField { range: stored.clone(), counts_as });
        let coverage = Coverage {
            gap_fill: None,
            checksum_field: match self.own {
                OwnBytes::Outside => None,
                OwnBytes::PassedOver => own(None),
                OwnBytes::CountAs(byte) => own(Some(byte)),
            },
        };
        self.check_gaps(image, &covered, &coverage)?;
        let length = covered.iter().map(|range| coverage.length(image, range)).sum();
        check_size("The checksum's range", length)?;
        self.check_length(length, image.extent().end)?;
        if self.own == OwnBytes::Outside
            && covered.iter().any(|range| !intersection(range, &stored).is_empty())
        {
            let message = format!(
                "Say what its own bytes count as, or end the range at {}. \
                 Stored there, the checksum would change the range that it covers.",
                hex_address(stored.start)
            );
            return Err(Diagnostic::error(Code::Overwrite, message));
        }
        let value = self
            .algorithm
            .compute(&|take| covered.iter().for_each(|range| coverage.feed(image, range, take)));
        Ok(Computed { value, stored, covered })
    }

    fn check_gaps(
        &self,
        image: &Image,
        covered: &[AddressRange],
        coverage: &Coverage,
    ) -> Result<(), Diagnostic> {
        let around_own = |range: &AddressRange| {
            let [before, _, after] = coverage.parts(range);
            [before, after]
        };
        let parts: Vec<AddressRange> = coalesce(covered.to_vec()).iter().flat_map(around_own).collect();
        let Some(gap) = parts.iter().find_map(|part| image.first_gap(part)) else { return Ok(()) };
        let missing = parts.iter().map(|part| part.end - part.start - image.size_within(part)).sum();
        let lack =
            format!("The range lacks {}, first in {}.", count(missing, "byte"), inclusive_range_text(&gap));
        if missing > MAX_IMPLICIT_PADDING {
            let message =
                format!("{lack} That is likely the space between two memories, so give the range of one.");
            return Err(Diagnostic::error(Code::Gap, message));
        }
        let message = format!("{lack} A chip holds something there, so fill the gaps.");
        Err(Diagnostic::error(Code::Gap, message)
            .with_step_remedy("Fill with FF first", format!("fill {} 0xFF", self.ranges)))
    }

    /// `end` is where the data ends.
    fn check_length(&self, length: u64, end: u64) -> Result<(), Diagnostic> {
        let Err(why) = self.algorithm.check_length(length) else { return Ok(()) };
        let error = Diagnostic::error(Code::Alignment, why);
        if !self.ranges.to_string().ends_with("..end") {
            return Err(error);
        }
        let size = self.algorithm.size() as u64;
        let missing = length.next_multiple_of(size) - length;
        // Rounding the end up suits later builds too, but only helps if the range begins on a word.
        let padding = if (end + missing).is_multiple_of(size) {
            format!("end..up(end,{size})")
        } else {
            format!("end+{missing}")
        };
        Err(error.with_step_remedy("Pad with FF first", format!("fill {padding} 0xFF")))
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
        let Computed { value, stored, covered } = self.0.compute(context)?;
        let (bytes, value, label) = (order.reorder(&value), hex_bytes(&value), algorithm.label());
        let spans = covered.iter().map(inclusive_range_text).collect::<Vec<_>>().join(" and ");
        diagnostics.push(Diagnostic::note(Code::Checksum, format!("The checksum of {spans} is {value}.")));
        let (image, _) = write(context, at, &bytes, diagnostics)?;

        let mut effect = format!("{label} = {value}");
        if !at.is_literal() {
            effect += &format!(" at {}", hex_address(stored.start));
        }
        // A hash is not a number, so it is seldom wanted low byte first.
        if *order == ByteOrder::Little && algorithm.is_hash() {
            effect += ", stored last byte first";
        }
        let accounted = coalesce([&covered[..], std::slice::from_ref(&stored)].concat());
        let outside = image.size() - accounted.iter().map(|range| image.size_within(range)).sum::<u64>();
        if outside > 0 {
            effect += &format!(", not covering {} of data", count(outside, "byte"));
        }
        let formulas = self.0.ranges.functions_of_extent(context);
        let stored_value = StoredValue { ranges: vec![stored.clone()], variables: Vec::new(), formulas };
        let trace = Trace::StoredChecksum(StoredChecksum { label, value, stored, covered });
        Ok(StepOutput { image, effect, trace, stored: Some(stored_value) })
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
        let Computed { value, stored, covered } = self.0.compute(context)?;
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
            .push(Diagnostic::note(Code::Checksum, format!("The checksum at {at} holds: {expected}.")));
        let effect = format!("{label} = {expected}, as stored at {at}");
        let trace = Trace::VerifiedChecksum(StoredChecksum { label, value: expected, stored, covered });
        Ok(StepOutput { trace, ..StepOutput::new(context.image.clone(), effect) })
    }
}
