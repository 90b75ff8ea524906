//! A range of memory, for the clipboard or as a file of its own.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::number::{hex, spaced_hex};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::{hex_dump_character, is_printable_ascii};
use hexdrop_formats::codec::{self, Sink};

use crate::worker::outcome::Outcome;
use crate::worker::protocol::{COLUMNS, Extract, Extracted, Extraction};

/// More than this would stall the page, and no one pastes it.
const LONGEST_COPY: usize = 1 << 20;

pub fn extract(
    outcome: &Outcome,
    Extract { range, form, .. }: &Extract,
    sink: Sink,
) -> Result<Extraction, Diagnostic> {
    outcome.check()?;
    let image = outcome.image();
    let for_clipboard = || match whole(image, range)? {
        bytes if bytes.len() <= LONGEST_COPY => Ok(bytes),
        _ => Err(Diagnostic::usage("At most 1 MiB can be copied. Save the selection instead.".to_owned())),
    };
    let mut dots = 0;
    match form {
        Extracted::Hex => _ = sink(lines(for_clipboard()?, spaced_hex).as_bytes()),
        Extracted::CArray => _ = sink(c_array(for_clipboard()?, range).as_bytes()),
        Extracted::Text => {
            let bytes = for_clipboard()?;
            dots = bytes.iter().filter(|&&byte| !is_printable_ascii(byte)).count() as u64;
            sink(bytes.iter().copied().map(hex_dump_character).collect::<String>().as_bytes());
        }
        Extracted::Binary => whole(image, range)?.chunks(LONGEST_COPY).for_each(|chunk| _ = sink(chunk)),
        Extracted::Memory => {
            let mut alone = Image::default();
            for segment in image.within(range) {
                alone.append(segment.address.get() - range.start, segment.bytes);
            }
            codec::write(
                outcome.registry.find_writable("intel")?,
                &alone,
                &[],
                &OptionValues::default(),
                sink,
            )?;
        }
    }
    Ok(Extraction { dots })
}

fn whole<'a>(image: &'a Image, range: &AddressRange) -> Result<&'a [u8], Diagnostic> {
    image.bytes(range).ok_or_else(|| {
        let gap = inclusive_range_text(&image.first_gap(range).unwrap_or_default());
        Diagnostic::usage(format!("There is no data in {gap}. Fill the gaps first, or select less."))
    })
}

fn lines(bytes: &[u8], line: fn(&[u8]) -> String) -> String {
    bytes.chunks(COLUMNS as usize).map(line).collect::<Vec<_>>().join("\n")
}

/// Only the array, where the format of that name would give a whole header file.
fn c_array(bytes: &[u8], range: &AddressRange) -> String {
    let items = lines(bytes, |bytes| {
        bytes.iter().fold("   ".to_owned(), |line, &byte| format!("{line} 0x{},", hex(byte.into(), 2)))
    });
    format!("const unsigned char data_{}[{}] = {{\n{items}\n}};\n", hex(range.start, 4), bytes.len())
}
