//! The runs of ASCII text in memory, as `strings` finds them.

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::Image;
use hexdrop_core::printable::{is_printable_ascii, printable};

use crate::worker::outcome::Outcome;
use crate::worker::protocol::{Listed, StringRow, StringRows};

/// More than a row has room for.
const LONGEST_SHOWN: usize = 300;

pub fn rows(outcome: &Outcome, asked: &StringRows) -> Listed<StringRow> {
    let image = outcome.image();
    let found = outcome.kept.strings.get((asked.filter.clone(), asked.shortest), || find(image, asked));
    Listed::of(&found, &asked.rows, |range| {
        let bytes = image.bytes(range).unwrap_or_default();
        StringRow { range: range.clone(), text: printable(&bytes[..bytes.len().min(LONGEST_SHOWN)]) }
    })
}

fn find(image: &Image, StringRows { filter, shortest, .. }: &StringRows) -> Vec<AddressRange> {
    let filter = filter.as_bytes();
    let passes = |text: &[u8]| {
        filter.is_empty() || text.windows(filter.len()).any(|part| part.eq_ignore_ascii_case(filter))
    };
    let mut found = Vec::new();
    for segment in image.segments() {
        let mut start = segment.address.get();
        for text in segment.bytes.split(|&byte| !is_printable_ascii(byte) && byte != b'\t') {
            let end = start + text.len() as u64;
            if text.len() >= *shortest && passes(text) {
                found.push(start..end);
            }
            start = end + 1;
        }
    }
    found
}
