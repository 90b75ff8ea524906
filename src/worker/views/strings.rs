//! The runs of ASCII text in memory, as `strings` finds them.

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::Image;
use hexdrop_core::printable::{is_printable_ascii, printable};

use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::{FilteredPage, StringRow, StringRows};

/// Strings are truncated to this length, which is more than a row can show.
const MAX_SHOWN_LENGTH: usize = 300;

pub fn rows(outcome: &JobOutcome, request: &StringRows) -> FilteredPage<StringRow> {
    let image = outcome.image();
    let found =
        outcome.cache.strings.get((request.filter.clone(), request.shortest), || find(image, request));
    FilteredPage::of(&found, &request.rows, |range| {
        let bytes = image.bytes(range).unwrap_or_default();
        StringRow { range: range.clone(), text: printable(&bytes[..bytes.len().min(MAX_SHOWN_LENGTH)]) }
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
