//! The recognisers.

use hexdrop_core::address::{Addresses, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::sort::sort_by_number;

use super::finding::{Finding, Kind, Seal};
use super::places::places;
use super::{avr, cortex_m, entropy, esp, mcuboot, read_back, rp2040};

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
    // An ESP image is for neither processor. What looks like vectors in it is a table of pointers.
    let esp_images: Vec<Addresses> = places(image).filter_map(|place| esp::extent(image, place)).collect();
    found.retain(|finding| {
        ![Kind::CortexM, Kind::Avr].contains(&finding.kind)
            || !esp_images.iter().any(|range| range.contains(&finding.address))
    });
    sort_by_number(&mut found, |finding| finding.address);
    found.extend(entropy::find(image));
    found
}

/// The checks that hold for an image.
pub fn seals(image: &Image) -> Vec<Seal> {
    headers(image).filter_map(|finding| finding.seal).collect()
}

/// A warning for each boot check that an image fails.
pub fn failed_checks(image: &Image) -> Vec<Diagnostic> {
    let warning = |finding: Finding| {
        let message = format!(
            "{} The chip will refuse to start this image, which begins at {}.",
            finding.failure?.problem,
            hex_address(finding.address)
        );
        Some(Diagnostic::warning(Code::BootCheck, message))
    };
    headers(image).filter_map(warning).collect()
}

/// The name of the check that fails in `image`, where `seal` was valid before.
pub fn broken_check(seal: &Seal, image: &Image) -> Option<&'static str> {
    let (_, at) = HEADERS.iter().find(|(kind, _)| *kind == seal.kind)?;
    match at(image, seal.range.start) {
        Some(Finding { seal: Some(valid), .. }) if valid.name == seal.name => None,
        Some(Finding { failure: Some(failure), .. }) => Some(failure.name),
        _ => Some(seal.name),
    }
}
