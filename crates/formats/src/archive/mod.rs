//! Files that hold other files.

pub mod gzip;
pub mod zip;

use crate::codec::packing::Obstacle;

/// A [`Repack`](crate::codec::packing::Repack) for either kind.
pub fn repack(file: &[u8], index: usize, contents: &[u8]) -> Result<Vec<u8>, Obstacle> {
    if zip::PACKING.begins(file) { zip::repack(file, index, contents) } else { gzip::repack(file, contents) }
}
