//! Reads a file, and checks the firmware in it: its addresses against its vectors, and its boot checks.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::OptionValues;
use hexdrop_formats::codec::options::LOAD_ADDRESS;
use hexdrop_formats::codec::{self, AddressSource, ReadMode, ReadResult, Registry};

use crate::findings::{failed_checks, misplacement};

/// Reads a file. What is wrong with the file is in the log; only a wrong option is an `Err`.
pub fn read(
    registry: &Registry,
    bytes: &[u8],
    options: &OptionValues,
    wanted: ReadMode,
) -> Result<ReadResult, Diagnostic> {
    let mut reading = codec::read(registry, bytes, options, wanted)?;
    // A damaged file may lack the data that its vectors point to, or that a hash covers.
    if reading.log.counts.errors > 0 {
        return Ok(reading);
    }
    let mut warnings = failed_checks(&reading.image);
    warnings.extend(check_addresses(&reading));
    if !warnings.is_empty() {
        reading.log.extend(warnings);
        reading.log.finish();
    }
    Ok(reading)
}

fn check_addresses(reading: &ReadResult) -> Option<Diagnostic> {
    // A file without addresses contradicts nothing.
    if reading.address_source == AddressSource::Assumed {
        return None;
    }
    let found = misplacement(&reading.image, reading.address_source)?;
    Some(match found.likely.filter(|_| reading.address_source == AddressSource::Given) {
        Some(likely) => {
            found.warning.with_remedy(&format!("Load it at {likely}"), LOAD_ADDRESS.set_to(likely))
        }
        None => found.warning,
    })
}
