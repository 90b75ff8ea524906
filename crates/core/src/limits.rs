//! Size limits, which prevent any input from exhausting the machine's resources.

use super::code::Code;
use super::diagnostic::Diagnostic;
use super::number::count;

const MIB: u64 = 1 << 20;

/// The maximum size of an input file, an image, a fill, or an output whose gaps are padded.
pub const MAX_BYTES: u64 = 512 * MIB;
/// The maximum number of bytes that are added to fill gaps, unless the user explicitly asks for padding.
pub const MAX_IMPLICIT_PADDING: u64 = 16 * MIB;
/// Diagnostics past this number are counted but not listed.
pub const MAX_LISTED_DIAGNOSTICS: usize = 10_000;
/// The maximum number of listing rows that are fetched at once, which also limits how many are printed.
pub const MAX_FETCHED_ROWS: usize = 2000;

/// Returns an error if `size` exceeds [`MAX_BYTES`]. `what` is the subject of the message, such as "The file".
pub fn check_size(what: &str, size: u64) -> Result<(), Diagnostic> {
    if size <= MAX_BYTES {
        return Ok(());
    }
    let message = format!("{what} comes to {}. The limit is 512 MiB.", count(size, "byte"));
    Err(Diagnostic::error(Code::Limit, message))
}
