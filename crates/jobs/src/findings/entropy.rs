//! Detects data that is compressed, encrypted or random, and so cannot be directly executable code.

use hexdrop_core::image::Image;

use super::content::ContentKind;
use super::finding::{Finding, FindingKind};

const WINDOW: u64 = 1024;
const MAX_WINDOWS: u64 = 64;
/// An image that was spread over byte lanes has millions of ranges, each too short for a window.
const MAX_RANGES: usize = 4096;
/// The share of non-blank windows that must have high entropy. It is below 100% because a header may be unencrypted.
const HIGH_ENTROPY_PERCENT: usize = 90;

pub fn find(image: &Image) -> Option<Finding> {
    let stride = (image.size() / MAX_WINDOWS).max(WINDOW);
    let ranges = image.segments().take(MAX_RANGES).map(|segment| segment.range());
    let starts = ranges
        .flat_map(|range| (range.start..(range.end + 1).saturating_sub(WINDOW)).step_by(stride as usize));
    let contents = starts
        .take(2 * MAX_WINDOWS as usize)
        .filter_map(|start| ContentKind::of(image, &(start..start + WINDOW)));
    let non_blank: Vec<ContentKind> =
        contents.filter(|content| ![ContentKind::Erased, ContentKind::Zeros].contains(content)).collect();
    let high_entropy = non_blank.iter().filter(|content| **content == ContentKind::HighEntropy).count();
    let facts = ["High entropy".to_owned(), "compressed, encrypted or random".to_owned()];
    (high_entropy > 0 && high_entropy * 100 >= non_blank.len() * HIGH_ENTROPY_PERCENT)
        .then(|| Finding::new(FindingKind::HighEntropy, image.extent().start, &facts))
}
