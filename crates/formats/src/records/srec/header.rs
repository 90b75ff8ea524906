//! The subfields of the S0 header record, as Motorola defined them.

use hexdrop_core::image::Image;
use hexdrop_core::number::hex_bytes;
use hexdrop_core::printable::printable;

use crate::codec::{FileFact, Reader};

/// Reports the module name, version, revision and description, if the header has these subfields.
pub fn describe_header(reader: &mut Reader, _: &mut Image) {
    let Some(header) = &reader.meta.header else { return };
    // The widths are specified as 20, 2, 2 and up to 36 characters. Some tools read that as hex digits, and others as
    // bytes.
    reader.facts.extend(subfields(header, 2).or_else(|| subfields(header, 1)).into_iter().flatten());
}

/// Parses the subfields, assuming that the version and the revision have `size` bytes each.
fn subfields(header: &[u8], size: usize) -> Option<[FileFact; 4]> {
    let is_text = |bytes: &[u8]| bytes.iter().all(|&c| c == 0 || c == b' ' || c.is_ascii_graphic());
    let text = |bytes: &[u8]| printable(bytes.split(|&c| c == 0).next().unwrap_or(bytes).trim_ascii());
    let (name, rest) = header.split_at_checked(10 * size)?;
    let (numbers, description) = rest.split_at_checked(2 * size)?;
    let is_padded = matches!(name.last(), Some(b' ' | 0));
    let is_digits = size == 2 && is_padded && numbers.iter().all(u8::is_ascii_hexdigit);
    let is_binary = numbers.iter().all(|&byte| byte < b' ') && numbers.iter().any(|&byte| byte != 0);
    if description.len() > 18 * size || !is_text(name) || !is_text(description) || !(is_digits || is_binary) {
        return None;
    }
    let number = |bytes: &[u8]| if is_digits { text(bytes) } else { hex_bytes(bytes) };
    Some([
        FileFact::new("Module", text(name)),
        FileFact::new("Version", number(&numbers[..size])),
        FileFact::new("Revision", number(&numbers[size..])),
        FileFact::new("Description", text(description)),
    ])
}
