//! Distinguishes a text file from a memory image that happens to look like text.

use hexdrop_core::image::ERASED;
use hexdrop_core::text::{Encoding, is_line_end};

use super::candidates::FormatCandidate;
use crate::codec::evidence::{EvidenceLevel, LayoutMarkers, Proportion};

/// The minimum length of a fill pattern. A shorter file of equal bytes could just as well be a pasted number.
const MIN_FILL_LENGTH: usize = 16;
/// Padding is counted in units of this many bytes, so that the zero bytes in UTF-16 and UTF-32 text do not count.
const UNIT: usize = 4;

/// Whether the file repeats a single byte, or a single four-byte word that is not text.
pub fn is_fill(file: &[u8]) -> bool {
    let repeats = |period: usize| file[period..] == file[..file.len() - period];
    let is_text = |word: &[u8]| word.iter().all(|c| c.is_ascii_graphic() || c.is_ascii_whitespace());
    file.len() >= MIN_FILL_LENGTH && (repeats(1) || (repeats(UNIT) && !is_text(&file[..UNIT])))
}

/// Whether `candidate` is a text format without checksums that matches only if the file's padding or top bits are
/// ignored.
pub fn ignores_padding(candidate: &FormatCandidate, file: &[u8]) -> bool {
    if candidate.level() > EvidenceLevel::Layout || candidate.format.is_binary() {
        return false;
    }
    if candidate.encoding != Encoding::Parity && memchr::memchr2(0, ERASED, file).is_none() {
        return false;
    }
    is_padded_text(file, candidate.evidence.strength.markers, candidate.encoding)
}

/// Whether a file that is text apart from its padding is really a memory image that contains a few strings. `markers`
/// describes the format that the text resembles.
pub fn is_padded_text(file: &[u8], markers: LayoutMarkers, encoding: Encoding) -> bool {
    let units = file.as_chunks::<UNIT>().0;
    let share_of =
        |byte: u8| Proportion::of(units.iter().filter(|unit| **unit == [byte; UNIT]).count(), units.len());
    if share_of(ERASED) >= Proportion::Much && is_text_in_erased_memory(file) {
        return true;
    }
    if markers == LayoutMarkers::Unique {
        return false;
    }
    let is_mostly_padding = share_of(0) >= Proportion::Most;
    if !file.iter().any(|&c| is_line_end(c & 0x7F)) {
        return is_mostly_padding
            || (!matches!(encoding, Encoding::Wide { .. }) && (!file.is_ascii() || file.contains(&0)));
    }
    // A paper tape's leader and trailer may be longer than its text. A single line only counts as a tape if it has a
    // leader and the file size is not a power of two, as the size of a memory chip would be.
    let mut lines = file
        .split(|&c| is_line_end(c & 0x7F))
        .filter(|line| line.iter().any(|c| (c & 0x7F).is_ascii_graphic()));
    let is_tape = lines.nth(1).is_some() || (file[0] == 0 && !file.len().is_power_of_two());
    is_mostly_padding && !is_tape
}

/// Whether the file has FF bytes and no other byte with the top bit set. FF is then erased memory, and not a DEL
/// character with a parity bit.
fn is_text_in_erased_memory(file: &[u8]) -> bool {
    file.contains(&ERASED) && file.iter().all(|&c| c.is_ascii() || c == ERASED)
}
