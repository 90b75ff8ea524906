//! The supported archive formats: ZIP and gzip.

pub mod gzip;
pub mod zip;

use crate::codec::archive_format::ArchiveError;

/// Replaces a member of a ZIP or gzip file. See [`RepackFn`](crate::codec::archive_format::RepackFn).
pub fn repack(file: &[u8], index: usize, contents: &[u8]) -> Result<Vec<u8>, ArchiveError> {
    if zip::FORMAT.matches(file) { zip::repack(file, index, contents) } else { gzip::repack(file, contents) }
}
