//! Data that is compressed, encrypted or random, and so no program as it stands.

use hexdrop_core::image::Image;

use super::content::Content;
use super::finding::{Finding, Kind};

const WINDOW: u64 = 1024;
const MOST_WINDOWS: u64 = 64;
/// A spread ROM has millions, each too short for a window.
const MOST_RANGES: usize = 4096;
/// Of the windows that are not blank. A header may be plain.
const NOISY_PERCENT: usize = 90;

pub fn find(image: &Image) -> Option<Finding> {
    let stride = (image.size() / MOST_WINDOWS).max(WINDOW);
    let ranges = image.segments().take(MOST_RANGES).map(|segment| segment.range());
    let starts = ranges
        .flat_map(|range| (range.start..(range.end + 1).saturating_sub(WINDOW)).step_by(stride as usize));
    let contents = starts
        .take(2 * MOST_WINDOWS as usize)
        .filter_map(|start| Content::of(image, &(start..start + WINDOW)));
    let written: Vec<Content> =
        contents.filter(|content| ![Content::Erased, Content::Zeros].contains(content)).collect();
    let noisy = written.iter().filter(|content| **content == Content::HighEntropy).count();
    let facts = ["High entropy".to_owned(), "compressed, encrypted or random".to_owned()];
    (noisy > 0 && noisy * 100 >= written.len() * NOISY_PERCENT)
        .then(|| Finding::new(Kind::HighEntropy, image.extent().start, &facts))
}
