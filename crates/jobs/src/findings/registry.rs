//! The registry of recognisers, and the functions that run them.

use hexdrop_core::address::{AddressRange, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::sort::sort_by_number;

use super::finding::{BootCheck, Finding, FindingKind};
use super::start_addresses::candidate_starts;
use super::{avr, cortex_m, entropy, esp, mcuboot, read_back, rp2040};

/// A flash dump may have a boot loader and a few slots. More findings would make the summary too long.
const MAX_FINDINGS_PER_KIND: usize = 4;

type HeaderRecogniser = fn(&Image, u64) -> Option<Finding>;

/// The recognisers that look for a header at each possible start address. Each verifies a checksum or hash.
const HEADER_RECOGNISERS: [(FindingKind, HeaderRecogniser); 3] = [
    (FindingKind::Rp2040Boot, rp2040::recognise_at),
    (FindingKind::Mcuboot, mcuboot::recognise_at),
    (FindingKind::Esp, esp::recognise_at),
];

/// The recognisers that examine the whole image.
const IMAGE_RECOGNISERS: [fn(&Image) -> Vec<Finding>; 3] =
    [|image| cortex_m::find(image).take(MAX_FINDINGS_PER_KIND).collect(), avr::find, read_back::find];

fn header_findings(image: &Image) -> impl Iterator<Item = Finding> {
    HEADER_RECOGNISERS.iter().flat_map(|(_, recognise)| {
        candidate_starts(image).filter_map(|address| recognise(image, address)).take(MAX_FINDINGS_PER_KIND)
    })
}

/// Returns all findings for an image, sorted by address. A high-entropy finding comes last.
pub fn findings(image: &Image) -> Vec<Finding> {
    let mut found: Vec<Finding> =
        header_findings(image).chain(IMAGE_RECOGNISERS.iter().flat_map(|find| find(image))).collect();
    // An ESP image is neither Cortex-M nor AVR code. Anything in it that looks like vectors is a table of pointers.
    let esp_images: Vec<AddressRange> =
        candidate_starts(image).filter_map(|address| esp::extent(image, address)).collect();
    found.retain(|finding| {
        ![FindingKind::CortexM, FindingKind::Avr].contains(&finding.kind)
            || !esp_images.iter().any(|range| range.contains(&finding.address))
    });
    sort_by_number(&mut found, |finding| finding.address);
    found.extend(entropy::find(image));
    found
}

/// Returns the boot checks that are valid in an image.
pub fn valid_boot_checks(image: &Image) -> Vec<BootCheck> {
    header_findings(image).filter_map(|finding| finding.valid_check).collect()
}

/// Returns a warning for each boot check that an image fails.
pub fn failed_checks(image: &Image) -> Vec<Diagnostic> {
    let warning = |finding: Finding| {
        let message = format!(
            "{} The chip will refuse to start this image, which begins at {}.",
            finding.failed_check?.problem,
            hex_address(finding.address)
        );
        Some(Diagnostic::warning(Code::BootCheck, message))
    };
    header_findings(image).filter_map(warning).collect()
}

/// Verifies `check`, which was valid earlier, again in `image`. Returns the name of the check that now fails, if any.
pub fn broken_check(check: &BootCheck, image: &Image) -> Option<&'static str> {
    let (_, recognise) = HEADER_RECOGNISERS.iter().find(|(kind, _)| *kind == check.kind)?;
    match recognise(image, check.range.start) {
        Some(Finding { valid_check: Some(valid), .. }) if valid.name == check.name => None,
        Some(Finding { failed_check: Some(failure), .. }) => Some(failure.name),
        _ => Some(check.name),
    }
}
