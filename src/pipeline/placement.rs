//! Reads a file, and warns where data would be put at addresses that its own vectors contradict.

use crate::base::address::hex_address;
use crate::base::diagnostic::Diagnostic;
use crate::base::options::Values;
use crate::codec::options::LOAD_ADDRESS;
use crate::codec::{self, Format, Group, Placement, Reading, Wanted};
use crate::findings::misplacement;
use crate::formats::TABLE;
use crate::image::Image;

/// Reads a file. What is wrong with the file is in the log; only a wrong option is an `Err`.
pub fn read(bytes: &[u8], options: &Values, wanted: Wanted) -> Result<Reading, Diagnostic> {
    let mut reading = codec::read(&TABLE, bytes, options, wanted)?;
    // A file without addresses contradicts nothing, and a damaged one may lack what its vectors point to.
    if reading.placement != Placement::Assumed
        && reading.log.counts.errors == 0
        && let Some(found) = misplacement(&reading.image, reading.placement)
    {
        reading.log.push(match found.likely.filter(|_| reading.placement == Placement::Given) {
            Some(likely) => found.warning.or(&format!("Load it at {likely}"), LOAD_ADDRESS.set_to(likely)),
            None => found.warning,
        });
        reading.log.finish();
    }
    Ok(reading)
}

/// For data that was given no address, which only matters once it is written in a format that flashes it there.
pub fn check_assumed_place(image: &Image, format: &Format) -> Option<Diagnostic> {
    let has_addresses =
        matches!(format.group, Group::Common | Group::Vendor | Group::Classic) && !TABLE.is_raw(format);
    let found = misplacement(image, Placement::Assumed).filter(|_| has_addresses)?;
    let Some(likely) = found.likely else { return Some(found.warning) };
    let first = image.extent().start;
    let sign = if likely.get() < first { "-" } else { "" };
    let step = format!("offset {sign}{}", hex_address(likely.get().abs_diff(first)));
    Some(found.warning.or_step(&format!("Move it to {likely}"), step))
}
