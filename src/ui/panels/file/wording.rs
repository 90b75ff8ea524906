//! Descriptions of a file that several panels share.

use hexdrop_core::log::DiagnosticCounts;
use hexdrop_core::number::count;

use crate::ui::widgets::Tone;

pub fn size_summary(size: u64, segments: u64) -> String {
    format!("{} in {}", count(size, "byte"), count(segments, "range"))
}

pub fn problem_summary(counts: DiagnosticCounts) -> (Tone, String) {
    let (errors, warnings) = (count(counts.errors, "error"), count(counts.warnings, "warning"));
    match (counts.errors, counts.warnings) {
        (0, 0) => (Tone::Success, "No errors".to_owned()),
        (0, _) => (Tone::Warning, warnings),
        (_, 0) => (Tone::Error, errors),
        _ => (Tone::Error, format!("{errors}, {warnings}")),
    }
}
