//! Says in a phrase what a step did, by looking at the image before and after it.

use super::step::Step;
use crate::base::address::span_text;
use crate::base::number::{count, hex, hex_bytes};
use crate::base::printable::printable;
use crate::checksum::Algorithm;
use crate::image::Image;

pub fn effect(step: &Step, before: &Image, after: &Image) -> String {
    let change = count(before.size().abs_diff(after.size()), "byte");
    let size = count(after.size(), "byte");
    let extent = span_text(&after.extent());
    match step {
        Step::Offset(_) | Step::Split(_) | Step::Spread(_) if after.size() == 0 => "No data".to_owned(),
        Step::Offset(_) => format!("The data is now in {extent}"),
        Step::Split(_) | Step::Spread(_) => format!("{size}, now in {extent}"),
        Step::Crop(_) => format!("Kept {size}, removed {change}"),
        Step::Cut(_) | Step::Unfill { .. } => format!("Removed {change}"),
        Step::Fill(_, value) => format!("Added {change} of {}", hex((*value).into(), 2)),
        Step::Swap(word) => format!("Reversed {size} in groups of {word}"),
        Step::Patch(at, bytes) => {
            format!("Wrote {} at {}", count(bytes.len() as u64, "byte"), at)
        }
        Step::Start(Some(start)) => format!("The start address is {start}"),
        Step::Start(None) => "There is no start address".to_owned(),
        Step::Header(header) if header.is_empty() => "There is no header".to_owned(),
        Step::Header(header) => format!("The header is “{}”", printable(header)),
        Step::Checksum { algorithm, range, at, is_little_endian } => {
            let value = stamped(*algorithm, at.get(), *is_little_endian, after);
            match after.size() - after.size_within(range) - algorithm.size() as u64 {
                0 => value,
                outside => format!("{value}, not covering {} of data", count(outside, "byte")),
            }
        }
    }
}

/// The checksum that is stored at `at`.
fn stamped(algorithm: Algorithm, at: u64, is_little_endian: Option<bool>, image: &Image) -> String {
    let place = at..at + algorithm.size() as u64;
    let mut value: Vec<u8> = place.filter_map(|address| image.byte(address)).collect();
    let is_reversed = is_little_endian == Some(true);
    if is_reversed {
        value.reverse();
    }
    // A hash is not a number, so it is seldom wanted low byte first.
    let caveat = if is_reversed && algorithm == Algorithm::Sha256 { ", stored last byte first" } else { "" };
    format!("{} = {}{caveat}", algorithm.label(), hex_bytes(&value))
}
