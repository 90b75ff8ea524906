//! Steps that move data, keep a range or remove a range.

use hexdrop_core::address::{ADDRESS_END, Address, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{BoundedExpression, FormulaKind, RangeList};
use hexdrop_core::image::{self, Image, ImageMetadata, SymbolKind, coalesce, complement};
use hexdrop_core::number::count;
use hexdrop_core::suggested_step::SuggestedStep;

use super::arguments::{Argument, InitialValue};
use super::form::StepSyntax;
use super::operation::{Operation, StepChange, StepContext, StepOutput};

pub const OFFSET: StepSyntax = StepSyntax {
    name: "offset",
    purpose: "Move the data",
    arguments: &[Argument::formula("By", FormulaKind::Distance, "-0x8000000", InitialValue::OffsetToZero)],
    parse: |arguments| Ok(Box::new(Offset { by: BoundedExpression::distance(&arguments[0])? })),
};

struct Offset {
    by: BoundedExpression,
}

impl Operation for Offset {
    fn apply(
        &self,
        context: &StepContext,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<StepOutput, Diagnostic> {
        let (image, by) = (context.image, self.by.signed(context)?);
        check_no_wrap(image, by)?;
        let mut moved = image.without_data();
        for segment in image.segments() {
            moved.append(segment.address.get().wrapping_add_signed(by), segment.bytes);
        }
        move_metadata(&mut moved.meta, by, diagnostics);
        let effect = match moved.size() {
            0 => "No data".to_owned(),
            _ => format!("The data is now in {}", inclusive_range_text(&moved.extent())),
        };
        Ok(StepOutput { step_change: StepChange::Moved(by), ..StepOutput::new(moved, effect) })
    }
}

/// Checks that all data stays within the 32-bit address space when it is moved by `by`.
fn check_no_wrap(image: &Image, by: i64) -> Result<(), Diagnostic> {
    let movable = (-by).max(0) as u64..ADDRESS_END - by.max(0) as u64;
    let wrapping = image.size() - image.size_within(&movable);
    if wrapping == 0 {
        return Ok(());
    }
    let (bytes, extent) = (count(wrapping, "byte"), inclusive_range_text(&image.extent()));
    let edge = if by < 0 { "below address 0" } else { "past 0xFFFFFFFF" };
    let message =
        format!("This would move {bytes} {edge}, and addresses never wrap. The data lies in {extent}.");
    let error = Diagnostic::error(Code::AddressRange, message);
    if wrapping == image.size() {
        return Err(error);
    }
    Err(error.with_step_remedy("Remove that data first", SuggestedStep::Crop(movable)))
}

/// Moves the start address, the symbols and the sections. Drops a start address or a symbol that would wrap around.
fn move_metadata(meta: &mut ImageMetadata, by: i64, diagnostics: &mut Vec<Diagnostic>) {
    let moved = |address: Address| address.checked_add_signed(by);
    let (had_start, symbols) = (meta.start.is_some(), meta.symbols.len());
    meta.start = meta.start.and_then(moved);
    meta.symbols.retain_mut(|symbol| moved(symbol.value).map(|value| symbol.value = value).is_some());
    for section in &mut meta.sections {
        section.range = image::shift_range(&section.range, by);
    }
    if by != 0 {
        meta.original = None;
        for symbol in meta.symbols.iter_mut().filter(|symbol| symbol.kind == SymbolKind::Absolute) {
            symbol.kind = SymbolKind::MovedAbsolute;
        }
    }
    if had_start && meta.start.is_none() {
        diagnostics
            .push(Diagnostic::warning(Code::NotCarried, "The start address would wrap, so it is dropped."));
    }
    if let dropped @ 1.. = symbols - meta.symbols.len() {
        let message = format!("Dropped {} that would wrap.", count(dropped as u64, "symbol"));
        diagnostics.push(Diagnostic::note(Code::NotCarried, message));
    }
}

pub const CROP: StepSyntax = StepSyntax {
    name: "crop",
    purpose: "Keep only a range",
    arguments: &[Argument::DATA_RANGE],
    parse: |arguments| Ok(Box::new(Crop { ranges: RangeList::parse(&arguments[0])? })),
};

struct Crop {
    ranges: RangeList,
}

impl Operation for Crop {
    fn apply(&self, context: &StepContext, _: &mut Vec<Diagnostic>) -> Result<StepOutput, Diagnostic> {
        let kept = context.image.cropped_to(&coalesce(self.ranges.evaluate(context)?));
        let removed = count(context.image.size() - kept.size(), "byte");
        let effect = format!("Kept {}, removed {removed}", count(kept.size(), "byte"));
        Ok(StepOutput::new(kept, effect))
    }
}

pub const CUT: StepSyntax = StepSyntax {
    name: "cut",
    purpose: "Remove a range",
    arguments: &[Argument::formula("Range", FormulaKind::Ranges, "0x100+16", InitialValue::Selection)],
    parse: |arguments| Ok(Box::new(Cut { ranges: RangeList::parse(&arguments[0])? })),
};

struct Cut {
    ranges: RangeList,
}

impl Operation for Cut {
    fn apply(&self, context: &StepContext, _: &mut Vec<Diagnostic>) -> Result<StepOutput, Diagnostic> {
        let kept = context.image.cropped_to(&complement(&coalesce(self.ranges.evaluate(context)?)));
        let effect = format!("Removed {}", count(context.image.size() - kept.size(), "byte"));
        Ok(StepOutput::new(kept, effect))
    }
}
