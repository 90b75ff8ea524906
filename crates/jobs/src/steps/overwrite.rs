//! Putting bytes where there may be others, and telling of those.

use hexdrop_core::address::{ADDRESS_END, AddressRange, hex_address, inclusive_range_text, range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{BoundedExpression, tokens};
use hexdrop_core::image::{Image, Symbol};
use hexdrop_core::number::{count, hex, spaced_hex};
use hexdrop_core::printable::is_printable_ascii;

use super::operation::{Overwrite, StepContext};

/// How many of the bytes that are overwritten a warning quotes.
const QUOTED_BYTES: usize = 8;
/// Nearer to the data than this, an address may well be that of a vector or a setting.
const FAR: u64 = 0x10000;

/// The `length` addresses from `at` on.
pub fn place(
    context: &StepContext,
    at: &BoundedExpression,
    length: usize,
) -> Result<AddressRange, Diagnostic> {
    let start = at.get(context)?;
    Some(start..start + length as u64).filter(|range| range.end <= ADDRESS_END).ok_or_else(|| {
        let message =
            format!("{} at {} would run past 0xFFFFFFFF.", count(length as u64, "byte"), hex_address(start));
        Diagnostic::error(Code::AddressRange, message)
    })
}

/// The image with `bytes` at `at`, and where that is.
pub fn write(
    context: &StepContext,
    at: &BoundedExpression,
    bytes: &[u8],
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Image, AddressRange), Diagnostic> {
    let (image, range) = (context.image, place(context, at, bytes.len())?);
    let variable = named_variable(image, at, &range);
    if let Some(symbol) = variable.filter(|symbol| range.end - symbol.load_address() > symbol.size) {
        let (name, size) = (&symbol.name, count(symbol.size, "byte"));
        let message = format!("“{name}” has only {size}, so this also writes over what follows it.");
        diagnostics.push(Diagnostic::warning(Code::Overwrite, message));
    } else if let Some((symbol, old)) = variable.zip(image.bytes(&range)) {
        let message = format!("In “{}”, this overwrites {}.", symbol.name, quoted(old));
        diagnostics.push(Diagnostic::note(Code::Overwrite, message));
    } else if context.overwrite == Overwrite::Intended {
        let replaced = image.within(&range).next().map(|old| format!("This replaces {}.", quoted(old.bytes)));
        diagnostics.extend(replaced.map(|message| Diagnostic::note(Code::Overwrite, message)));
    } else if image.bytes(&range) != Some(bytes) {
        let cut = if at.is_literal() { range_text(&range) } else { format!("{at}+{}", bytes.len()) };
        diagnostics.extend(loss(context, &range, &cut));
        diagnostics.extend(offset_for_address(image, range.start).filter(|_| at.is_literal()));
    }
    Ok((image.with_range_replaced(&range, |written| written.append(range.start, bytes)), range))
}

/// The symbol that `at` names and `range` begins in, if its size is known. To change that is the very aim.
fn named_variable<'a>(image: &'a Image, at: &BoundedExpression, range: &AddressRange) -> Option<&'a Symbol> {
    let formula = at.to_string();
    let words = tokens(&formula);
    image.meta.symbols.iter().find(|symbol| {
        range.start.checked_sub(symbol.load_address()).is_some_and(|offset| offset < symbol.size)
            && words.iter().any(|word| word.text == symbol.name)
    })
}

/// A warning if writing `range` replaces the 00 that ends a string. Other patches get a warning for any data
/// that they overwrite, so this is for typed bytes and for patches of a named variable.
pub fn lost_terminator(
    context: &StepContext,
    at: &BoundedExpression,
    after: &Image,
    range: &AddressRange,
    is_text: bool,
) -> Option<Diagnostic> {
    let before = context.image;
    if context.overwrite == Overwrite::Unexpected && named_variable(before, at, range).is_none() {
        return None;
    }
    // Machine code often has a few bytes that look like letters before a 00.
    let shortest = if is_text { 2 } else { 4 };
    let is_letter = |byte: u8| is_printable_ascii(byte) || byte.is_ascii_whitespace();
    let ends_string = |address: u64| {
        let text = address.checked_sub(shortest).and_then(|start| before.bytes(&(start..address)));
        before.byte(address) == Some(0) && text.is_some_and(|text| text.iter().copied().all(is_letter))
    };
    let terminator = range.clone().find(|&address| ends_string(address) && after.byte(address) != Some(0))?;
    // A longer string is fine in an array that has room for it and for a new terminator.
    let array = before.meta.symbols.iter().find(|symbol| {
        terminator.checked_sub(symbol.load_address()).is_some_and(|offset| offset < symbol.size)
    });
    let rest = array.and_then(|array| after.bytes(&(terminator..array.load_address() + array.size)));
    if rest.is_some_and(|rest| rest.contains(&0)) {
        return None;
    }
    let message = format!(
        "This overwrites the 00 at {} that ends a string, so the string may run into the data after it.",
        hex_address(terminator)
    );
    Some(Diagnostic::warning(Code::Overwrite, message))
}

/// A warning if an address lies far below the data, and would be an offset within it.
fn offset_for_address(image: &Image, address: u64) -> Option<Diagnostic> {
    let extent = image.extent();
    let length = extent.end - extent.start;
    (address < length && address + length.max(FAR) < extent.start).then(|| {
        let message = format!(
            "{} is far below the data, which begins at {}. For an offset within it, write (first+0x{}).",
            hex_address(address),
            hex_address(extent.start),
            hex(address, 1)
        );
        Diagnostic::warning(Code::Doubtful, message)
    })
}

/// In the order of memory.
fn quoted(bytes: &[u8]) -> String {
    spaced_hex(&bytes[..bytes.len().min(QUOTED_BYTES)])
        + if bytes.len() > QUOTED_BYTES { " and more" } else { "" }
}

/// What there is to say if the data in `range` is overwritten. `cut` is that range as a step would name it.
pub fn loss(context: &StepContext, range: &AddressRange, cut: &str) -> Option<Diagnostic> {
    let image = context.image;
    let first = image.within(range).next()?.bytes;
    let (lost, span) = (count(image.size_within(range), "byte"), inclusive_range_text(range));
    // This is what a build puts in a field that is to be filled in later.
    if let Some(blank) = image.blank_value(range) {
        let message = format!("This overwrites {lost} of {} in {span}.", hex(blank.into(), 2));
        return Some(Diagnostic::note(Code::Overwrite, message));
    }
    let warning = Diagnostic::warning(
        Code::Overwrite,
        format!("This overwrites {lost} in {span}, which held {}.", quoted(first)),
    );
    // Cutting at either end of the data would change what `first` or `end` means to this step.
    let extent = image.extent();
    if context.uses_bounds && (range.start <= extent.start || extent.end <= range.end) {
        return Some(warning);
    }
    Some(warning.with_step_remedy("That is meant: clear them first", format!("cut {cut}")))
}
