//! Descriptions of a file that several panels share.

use hexdrop_core::number::count;

pub fn size_summary(size: u64, segments: u64) -> String {
    format!("{} in {}", count(size, "byte"), count(segments, "range"))
}
