//! The sizes past which Hexdrop refuses, so that no input can exhaust the machine.

use super::code::Code;
use super::diagnostic::Diagnostic;
use super::number::count;

const MIB: u64 = 1 << 20;

/// The most bytes in an input file, an image, a fill or a dense output.
pub const MAX_BYTES: u64 = 512 * MIB;
/// The most padding that a dense output gets without being asked.
pub const UNASKED_PADDING: u64 = 16 * MIB;
/// Diagnostics past this number are counted but not listed.
pub const LISTED_DIAGNOSTICS: usize = 10_000;
/// The most rows of a listing that are fetched at once, and so the most that are printed.
pub const MOST_ROWS: usize = 2000;

/// Refuses `what` ("The file", "The fill") if its `size` is past [`MAX_BYTES`].
pub fn check_size(what: &str, size: u64) -> Result<(), Diagnostic> {
    if size <= MAX_BYTES {
        return Ok(());
    }
    let message = format!("{what} comes to {}. The limit is 512 MiB.", count(size, "byte"));
    Err(Diagnostic::error(Code::Limit, message))
}
