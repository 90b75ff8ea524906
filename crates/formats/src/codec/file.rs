//! Reads and edits an input file, which may be an archive.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::options::{OptionValues, Options};
use hexdrop_core::text::TextEdit;

use super::archive::{raw_archive_warning, read_member};
use super::archive_format::RepackFn;
use super::detect::detect;
use super::options::{FROM, PART};
use super::read::{ReadResult, read_plain};
use super::reader::ReadMode;
use super::registry::Registry;

/// Reads a file. Problems in the file go to the log; only an invalid option returns `Err`.
pub fn read(
    registry: &Registry,
    bytes: &[u8],
    given: &OptionValues,
    mode: ReadMode,
) -> Result<ReadResult, Diagnostic> {
    let Some(archive_format) = registry.archive_format_of(bytes) else {
        return read_plain(registry, bytes, given, mode);
    };
    let options = Options::new("Reading", &registry.read_options(), given)?;
    let chosen_format = options.get(&FROM).map(|id| registry.find_readable(&id)).transpose()?;
    if options.is_given(&PART) || !chosen_format.is_some_and(|format| registry.is_raw(format)) {
        return read_member(registry, archive_format, bytes, given, mode);
    }
    let mut reading = read_plain(registry, bytes, given, mode)?;
    reading.log.push(raw_archive_warning(registry, archive_format, bytes));
    reading.log.finish();
    Ok(reading)
}

/// Applies the edits that `edits_for` returns for the file's text, and returns the edited file.
pub fn edit(
    registry: &Registry,
    bytes: &[u8],
    given: &OptionValues,
    repack: RepackFn,
    edits_for: impl Fn(&[u8]) -> Vec<TextEdit>,
) -> Result<Vec<u8>, Diagnostic> {
    if registry.archive_format_of(bytes).is_some() {
        let reading = read(registry, bytes, given, ReadMode::default())?;
        return reading.edited(bytes, &edits_for(reading.text(bytes)), repack);
    }
    // Only the encoding is needed here, so consecutive edits avoid a full read of the file.
    let chosen_format = given.get(FROM.spec.name).map(|id| registry.find_readable(id)).transpose()?;
    let encoding = detect(registry, bytes, chosen_format).encoding;
    Ok(encoding.splice(bytes, &edits_for(&encoding.decode(bytes))))
}
