//! Writes bytes into an image, and reports the data that they overwrite.

use hexdrop_core::address::{ADDRESS_END, AddressRange, hex_address, inclusive_range_text, range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, RemedyAction};
use hexdrop_core::formula::{BoundedExpression, tokens};
use hexdrop_core::image::{Image, Symbol};
use hexdrop_core::number::{count, hex, spaced_hex};
use hexdrop_core::printable::is_printable_ascii;

use super::operation::{Overwrite, StepContext};

/// The maximum number of overwritten bytes that a message quotes.
const MAX_QUOTED_BYTES: usize = 8;
/// An address that is closer to the data than this may belong to a vector or a setting, so it gets no warning.
const MIN_SUSPICIOUS_DISTANCE: u64 = 0x10000;

/// Returns the range of `length` bytes that starts at `at`, or an error if it runs past the last address.
pub fn target_range(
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

/// Writes `bytes` at `at`. Returns the new image and the range that was written.
pub fn write(
    context: &StepContext,
    at: &BoundedExpression,
    bytes: &[u8],
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Image, AddressRange), Diagnostic> {
    let (image, range) = (context.image, target_range(context, at, bytes.len())?);
    let variable = named_variable(image, at, &range);
    if let Some(symbol) = variable.filter(|symbol| range.end - symbol.load_address() > symbol.size) {
        let (name, size) = (&symbol.name, count(symbol.size, "byte"));
        let message = format!("“{name}” has only {size}, so this also overwrites the data after it.");
        diagnostics.push(Diagnostic::warning(Code::Overwrite, message));
    } else if let Some((symbol, old)) = variable.zip(image.bytes(&range)) {
        let message = format!("In “{}”, this overwrites {}.", symbol.name, quote_bytes(old));
        diagnostics.push(Diagnostic::note(Code::Overwrite, message));
    } else if context.overwrite == Overwrite::Intended {
        let replaced =
            image.within(&range).next().map(|old| format!("This replaces {}.", quote_bytes(old.bytes)));
        diagnostics.extend(replaced.map(|message| Diagnostic::note(Code::Overwrite, message)));
    } else if image.bytes(&range) != Some(bytes) {
        let cut = if at.is_literal() { range_text(&range) } else { format!("{at}+{}", bytes.len()) };
        diagnostics.extend(overwrite_diagnostic(context, &range, &cut));
        diagnostics.extend(offset_as_address_warning(image, range.start).filter(|_| at.is_literal()));
    }
    Ok((image.with_range_replaced(&range, |written| written.append(range.start, bytes)), range))
}

/// Returns the symbol that `at` names and in which `range` begins, if its size is known. Overwriting that symbol's data
/// is the purpose of the step.
fn named_variable<'a>(image: &'a Image, at: &BoundedExpression, range: &AddressRange) -> Option<&'a Symbol> {
    let formula = at.to_string();
    let words = tokens(&formula);
    image.meta.symbols.iter().find(|symbol| {
        range.start.checked_sub(symbol.load_address()).is_some_and(|offset| offset < symbol.size)
            && words.iter().any(|word| word.text == symbol.name)
    })
}

/// Returns a warning if writing `range` replaces the 00 that ends a string. Only typed bytes and patches of a named
/// variable are checked, since other patches get a warning for any data that they overwrite.
pub fn lost_terminator_warning(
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
    let min_length = if is_text { 2 } else { 4 };
    let is_text_byte = |byte: u8| is_printable_ascii(byte) || byte.is_ascii_whitespace();
    let ends_string = |address: u64| {
        let text = address.checked_sub(min_length).and_then(|start| before.bytes(&(start..address)));
        before.byte(address) == Some(0) && text.is_some_and(|text| text.iter().copied().all(is_text_byte))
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

/// Returns a warning if `address` is far below the data and is small enough to be meant as an offset into the data.
fn offset_as_address_warning(image: &Image, address: u64) -> Option<Diagnostic> {
    let extent = image.extent();
    let length = extent.end - extent.start;
    (address < length && address + length.max(MIN_SUSPICIOUS_DISTANCE) < extent.start).then(|| {
        let message = format!(
            "{} is far below the data, which begins at {}. For an offset within it, write (first+0x{}).",
            hex_address(address),
            hex_address(extent.start),
            hex(address, 1)
        );
        Diagnostic::warning(Code::Doubtful, message)
    })
}

/// Formats the first bytes in hex for a message, in address order.
fn quote_bytes(bytes: &[u8]) -> String {
    spaced_hex(&bytes[..bytes.len().min(MAX_QUOTED_BYTES)])
        + if bytes.len() > MAX_QUOTED_BYTES { " and more" } else { "" }
}

/// Returns a warning or a note if there is data in `range` to overwrite. `cut` is that range as an argument of a `cut`
/// step.
pub fn overwrite_diagnostic(context: &StepContext, range: &AddressRange, cut: &str) -> Option<Diagnostic> {
    let image = context.image;
    let first = image.within(range).next()?.bytes;
    let (lost, span) = (count(image.size_within(range), "byte"), inclusive_range_text(range));
    // A build puts 00 or FF in a field that is to be filled in later, so this is only a note.
    if let Some(blank) = image.blank_value(range) {
        let message = format!("This overwrites {lost} of {} in {span}.", hex(blank.into(), 2));
        return Some(Diagnostic::note(Code::Overwrite, message));
    }
    let warning = Diagnostic::warning(
        Code::Overwrite,
        format!("This overwrites {lost} in {span}, which held {}.", quote_bytes(first)),
    );
    // Cutting at either end of the data would change what `first` or `end` means to this step.
    let extent = image.extent();
    if context.uses_bounds && (range.start <= extent.start || extent.end <= range.end) {
        return Some(warning);
    }
    Some(warning.with_remedy("Remove the old bytes first", RemedyAction::Step(format!("cut {cut}"))))
}
