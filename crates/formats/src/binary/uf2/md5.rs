//! Checks the optional MD5 checksums in UF2 blocks. esptool writes them, for example.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::number::count;
use hexdrop_core::sort::sort_by_number;
use md5::{Digest, Md5};

use super::block::{BLOCK_SIZE, Block, RegionMd5};
use super::family::Family;

/// Limits the bytes hashed to this multiple of the image size. Regions may overlap, so the work is otherwise unbounded.
const MAX_PASSES: u64 = 4;

/// Returns a warning if the data of `family` in `file`, which was loaded as `image`, does not match its sums.
pub fn check(file: &[u8], family: Option<Family>, image: &Image) -> Option<Diagnostic> {
    let blocks = (0..file.len())
        .step_by(BLOCK_SIZE)
        .filter(|&at| Block::has_md5(&file[at..]))
        .filter_map(|at| Block::parse_valid(file, at));
    let loaded =
        blocks.filter(|block| block.is_for_flash() && family.is_none_or(|family| family == block.family));
    let mut regions: Vec<RegionMd5> = loaded.filter_map(|block| block.md5).collect();
    sort_by_number(&mut regions, |region| region.start.into());
    regions.dedup();
    let mut budget = MAX_PASSES * image.size();
    let mut invalid: Vec<AddressRange> = Vec::new();
    for RegionMd5 { start, length, digest } in regions {
        let range = u64::from(start)..u64::from(start) + u64::from(length);
        // A checksum that also covers flash outside the file cannot be verified.
        let Some(data) = image.bytes(&range) else { continue };
        let Some(left) = budget.checked_sub(length.into()) else { break };
        budget = left;
        if Md5::digest(data)[..] != digest {
            invalid.push(range);
        }
    }
    let first = inclusive_range_text(invalid.first()?);
    let regions = count(invalid.len() as u64, "region");
    let message = format!(
        "The data does not match the file's MD5 sum in {regions}, first in {first}. It may be damaged."
    );
    Some(Diagnostic::warning(Code::Checksum, message))
}
