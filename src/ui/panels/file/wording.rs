//! Phrases that several panels say about a file.

use hexdrop_core::log::Counts;
use hexdrop_core::number::count;

use crate::ui::widgets::Tone;

pub fn holds(size: u64, segments: u64) -> String {
    format!("{} in {}", count(size, "byte"), count(segments, "range"))
}

pub fn verdict(counts: Counts) -> (Tone, String) {
    let (errors, warnings) = (count(counts.errors, "error"), count(counts.warnings, "warning"));
    match (counts.errors, counts.warnings) {
        (0, 0) => (Tone::Good, "No errors".to_owned()),
        (0, _) => (Tone::Warning, warnings),
        (_, 0) => (Tone::Error, errors),
        _ => (Tone::Error, format!("{errors}, {warnings}")),
    }
}
