//! Extracts a range of memory for the clipboard or as a separate file.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::number::{hex, spaced_hex};
use hexdrop_core::options::OptionValues;
use hexdrop_core::printable::{hex_dump_character, is_printable_ascii};
use hexdrop_formats::codec::{self, Sink};

use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::{COLUMNS, Extract, ExtractFormat, Extraction};

/// The size limit for the clipboard. More would stall the page, and is unlikely to be pasted.
const MAX_COPY_SIZE: usize = 1 << 20;

pub fn extract(
    outcome: &JobOutcome,
    Extract { range, format, .. }: &Extract,
    sink: Sink,
) -> Result<Extraction, Diagnostic> {
    outcome.check()?;
    let image = outcome.image();
    let for_clipboard = || match contiguous_bytes(image, range)? {
        bytes if bytes.len() <= MAX_COPY_SIZE => Ok(bytes),
        _ => Err(Diagnostic::usage("At most 1 MiB can be copied. Save the selection instead.".to_owned())),
    };
    let mut dots = 0;
    match format {
        ExtractFormat::Hex => _ = sink(lines(for_clipboard()?, spaced_hex).as_bytes()),
        ExtractFormat::CArray => _ = sink(c_array(for_clipboard()?, range).as_bytes()),
        ExtractFormat::Text => {
            let bytes = for_clipboard()?;
            dots = bytes.iter().filter(|&&byte| !is_printable_ascii(byte)).count() as u64;
            sink(bytes.iter().copied().map(hex_dump_character).collect::<String>().as_bytes());
        }
        ExtractFormat::Binary => {
            contiguous_bytes(image, range)?.chunks(MAX_COPY_SIZE).for_each(|chunk| _ = sink(chunk))
        }
        ExtractFormat::IntelHex => {
            let mut extracted = Image::default();
            for segment in image.within(range) {
                extracted.append(segment.address.get() - range.start, segment.bytes);
            }
            codec::write(
                outcome.registry.find_writable("intel")?,
                &extracted,
                &[],
                &OptionValues::default(),
                sink,
            )?;
        }
    }
    Ok(Extraction { dots })
}

fn contiguous_bytes<'a>(image: &'a Image, range: &AddressRange) -> Result<&'a [u8], Diagnostic> {
    image.bytes(range).ok_or_else(|| {
        let gap = inclusive_range_text(&image.first_gap(range).unwrap_or_default());
        Diagnostic::usage(format!("There is no data in {gap}. Fill the gaps first, or select less."))
    })
}

fn lines(bytes: &[u8], line: fn(&[u8]) -> String) -> String {
    bytes.chunks(COLUMNS as usize).map(line).collect::<Vec<_>>().join("\n")
}

/// Formats only the array, whereas the C output format writes a whole header file.
fn c_array(bytes: &[u8], range: &AddressRange) -> String {
    let items = lines(bytes, |bytes| {
        bytes.iter().fold("   ".to_owned(), |line, &byte| format!("{line} 0x{},", hex(byte.into(), 2)))
    });
    format!("const unsigned char data_{}[{}] = {{\n{items}\n}};\n", hex(range.start, 4), bytes.len())
}
