//! The recognisers.

use super::finding::{Finding, Kind, Seal};
use super::places::places;
use super::{avr, cortex_m, entropy, esp, mcuboot, read_back, rp2040};
use crate::image::Image;

/// A flash dump may have a boot loader and a few slots. More would be a list, not a summary.
const MOST_OF_A_KIND: usize = 4;

type At = fn(&Image, u64) -> Option<Finding>;

/// Those that look for a header at each place where firmware may begin. Each verifies a checksum or hash.
const HEADERS: [(Kind, At); 3] =
    [(Kind::Rp2040Boot, rp2040::at), (Kind::Mcuboot, mcuboot::at), (Kind::Esp, esp::at)];

/// Those that look at the whole image.
const OTHERS: [fn(&Image) -> Vec<Finding>; 3] =
    [|image| cortex_m::find(image).take(MOST_OF_A_KIND).collect(), avr::find, read_back::find];

fn headers(image: &Image) -> impl Iterator<Item = Finding> {
    HEADERS.iter().flat_map(|(_, at)| places(image).filter_map(|place| at(image, place)).take(MOST_OF_A_KIND))
}

/// All that is known of an image, in the order of addresses.
pub fn findings(image: &Image) -> Vec<Finding> {
    let mut found: Vec<Finding> = headers(image).chain(OTHERS.iter().flat_map(|find| find(image))).collect();
    found.sort_by_key(|finding| finding.address);
    found.extend(entropy::find(image));
    found
}

/// The checks that hold for an image.
pub fn seals(image: &Image) -> Vec<Seal> {
    headers(image).filter_map(|finding| finding.seal).collect()
}

/// Whether a check of this one's kind holds in its place.
pub fn holds(seal: &Seal, image: &Image) -> bool {
    let of_its_kind = HEADERS.iter().filter(|(kind, _)| *kind == seal.kind);
    of_its_kind.filter_map(|(_, at)| at(image, seal.range.start)).any(|finding| finding.seal.is_some())
}
