//! The step that repeats a ROM to fill a larger chip.

use hexdrop_core::address::{inclusive_range_text, range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{FormulaKind, RangeList, formula_error};
use hexdrop_core::image::{BYTES_PER_RUN, intersection};
use hexdrop_core::limits::check_size;
use hexdrop_core::number::count;

use super::arguments::{Argument, InitialValue};
use super::form::StepSyntax;
use super::operation::{Operation, StepChange, StepContext, StepOutput};
use super::overwrite::overwrite_diagnostic;

pub const REPEAT: StepSyntax = StepSyntax {
    name: "repeat",
    purpose: "Repeat a ROM to fill a larger chip",
    arguments: &[
        Argument::formula("Range", FormulaKind::Ranges, "0+8K", InitialValue::SelectionOrData),
        Argument::formula("Range to fill", FormulaKind::Ranges, "0+32K", InitialValue::Blank)
            .with_keyword("to"),
    ],
    parse: |arguments| {
        Ok(Box::new(Repeat {
            source: RangeList::parse_one(&arguments[0])?,
            target: RangeList::parse_one(&arguments[1])?,
        }))
    },
};

struct Repeat {
    source: RangeList,
    target: RangeList,
}

impl Operation for Repeat {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let single_range = |ranges: &RangeList| {
            ranges
                .evaluate(context)?
                .pop()
                .ok_or_else(|| formula_error(format!("The range {ranges} is empty.")))
        };
        let (image, source, target) =
            (context.image, single_range(&self.source)?, single_range(&self.target)?);
        let (period, length) = (source.end - source.start, target.end - target.start);
        let (size, runs) = (image.size_within(&source), image.within(&source).count() as u64);
        if size == 0 {
            return Err(Diagnostic::error(
                Code::NoData,
                format!("There is no data in {} to repeat.", inclusive_range_text(&source)),
            ));
        }
        let gaps = if size < period { length.div_ceil(period) * runs * BYTES_PER_RUN } else { 0 };
        check_size("The repeated image", image.size() - image.size_within(&target) + length + gaps)?;

        // If the source overlaps the range to fill, the source stays in place and the copies are aligned with it.
        let kept = intersection(&source, &target);
        let skipped = match kept.is_empty() {
            true => 0,
            false => (target.start as i64 - source.start as i64).rem_euclid(period as i64) as u64,
        };
        let [start, end] = [kept.start, kept.end].map(|bound| bound.min(target.end));
        for lost in [target.start..start, end..target.end] {
            diagnostics.extend(overwrite_diagnostic(context, &lost, &range_text(&lost)));
        }
        if skipped > 0 || !length.is_multiple_of(period) {
            let message =
                format!("Copies of {} do not fit the range, so one is cut short.", count(period, "byte"));
            diagnostics.push(Diagnostic::warning(Code::Alignment, message));
        }

        let repeated = image.with_range_replaced(&target, |repeated| {
            let (mut at, mut from) = (target.start, source.start + skipped);
            while at < target.end {
                let part = from..source.end.min(from + (target.end - at));
                for segment in image.within(&part) {
                    repeated.append(at + (segment.address.get() - from), segment.bytes);
                }
                (at, from) = (at + (part.end - part.start), source.start);
            }
        });
        let effect = format!(
            "{} is now in {} {}",
            inclusive_range_text(&source),
            inclusive_range_text(&target),
            count(length / period, "time")
        );
        Ok(StepOutput { step_change: StepChange::Copied(target), ..StepOutput::new(repeated, effect) })
    }
}
