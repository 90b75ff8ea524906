//! A range of memory, for the clipboard or as a file of its own.

use crate::base::address::span_text;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::hex_bytes;
use crate::base::options::Values;
use crate::base::printable::shown_as_text;
use crate::codec::{self, Sink};
use crate::engine::outcome::Outcome;
use crate::engine::protocol::{COLUMNS, Extract, Extracted};
use crate::formats::TABLE;
use crate::image::Image;

/// More than this would stall the page, and no one pastes it.
const LONGEST_COPY: usize = 1 << 20;

pub fn extract(
    outcome: &Outcome,
    Extract { range, form, .. }: &Extract,
    sink: Sink,
) -> Result<(), Diagnostic> {
    outcome.check()?;
    let image = outcome.image();
    let mut alone = Image::default();
    for segment in image.within(range) {
        alone.append(segment.address.get() - range.start, segment.bytes);
    }
    if let Some(gap) = image.first_gap(range).filter(|_| *form != Extracted::Memory) {
        let message =
            format!("There is no data in {}. Fill the gaps first, or select less.", span_text(&gap));
        return Err(Diagnostic::usage(message));
    }
    let bytes = image.bytes(range).unwrap_or_default();
    let format = match form {
        Extracted::Memory => "intel",
        Extracted::Binary => "binary",
        _ if bytes.len() > LONGEST_COPY => {
            return Err(Diagnostic::usage(
                "At most 1 MiB can be copied. Save the selection instead.".to_owned(),
            ));
        }
        Extracted::CArray => "c-array",
        Extracted::Hex | Extracted::Text => {
            let text = if *form == Extracted::Hex {
                in_hex(bytes)
            } else {
                bytes.iter().copied().map(shown_as_text).collect()
            };
            sink(text.as_bytes());
            return Ok(());
        }
    };
    codec::write(TABLE.to_write(format)?, &alone, &[], &Values::default(), sink).map(drop)
}

fn in_hex(bytes: &[u8]) -> String {
    let line = |bytes: &[u8]| bytes.chunks(1).map(hex_bytes).collect::<Vec<_>>().join(" ");
    bytes.chunks(COLUMNS as usize).map(line).collect::<Vec<_>>().join("\n")
}
