//! Tells a memory image that happens to look like text from a text file.

use hexdrop_core::image::ERASED;
use hexdrop_core::text::{Encoding, is_line_end};

use super::claims::Claim;
use crate::codec::evidence::{Level, Marks, Share};

/// A shorter file of equal bytes is as likely to be a number that somebody pasted.
const SHORTEST_FILL: usize = 16;
/// Padding is counted in units of this many bytes, which no character of UTF-16 or UTF-32 text fills with zeros.
const UNIT: usize = 4;

/// Whether the file is one byte repeated, or one word that is not text.
pub fn is_fill(file: &[u8]) -> bool {
    let repeats = |period: usize| file[period..] == file[..file.len() - period];
    let is_text = |word: &[u8]| word.iter().all(|c| c.is_ascii_graphic() || c.is_ascii_whitespace());
    file.len() >= SHORTEST_FILL && (repeats(1) || (repeats(UNIT) && !is_text(&file[..UNIT])))
}

/// Whether a text format without checksums can only claim the file by ignoring its padding or its top bits.
pub fn ignores_padding(claim: &Claim, file: &[u8]) -> bool {
    if claim.level() > Level::Layout || claim.format.is_binary() {
        return false;
    }
    if claim.encoding != Encoding::Parity && memchr::memchr2(0, ERASED, file).is_none() {
        return false;
    }
    is_padded_text(file, claim.evidence.strength.marks, claim.encoding)
}

/// Whether a file that is text apart from its padding is a memory with a few strings in it.
/// `marks` are those of the format that the text resembles.
pub fn is_padded_text(file: &[u8], marks: Marks, encoding: Encoding) -> bool {
    let units = file.as_chunks::<UNIT>().0;
    let share_of =
        |byte: u8| Share::of(units.iter().filter(|unit| **unit == [byte; UNIT]).count(), units.len());
    if share_of(ERASED) >= Share::Much && is_text_in_erased_memory(file) {
        return true;
    }
    if marks == Marks::Own {
        return false;
    }
    let is_mostly_padding = share_of(0) >= Share::Most;
    if !file.iter().any(|&c| is_line_end(c & 0x7F)) {
        return is_mostly_padding
            || (!matches!(encoding, Encoding::Wide { .. }) && (!file.is_ascii() || file.contains(&0)));
    }
    // A paper tape's leader and trailer may be longer than its text. A single line is only taken for a tape if it has
    // a leader, and the file does not have the size of a memory chip.
    let mut lines = file
        .split(|&c| is_line_end(c & 0x7F))
        .filter(|line| line.iter().any(|c| (c & 0x7F).is_ascii_graphic()));
    let is_tape = lines.nth(1).is_some() || (file[0] == 0 && !file.len().is_power_of_two());
    is_mostly_padding && !is_tape
}

/// Whether the file has FF bytes and no other byte with the top bit set, so that FF is not a rub-out with parity.
fn is_text_in_erased_memory(file: &[u8]) -> bool {
    file.contains(&ERASED) && file.iter().all(|&c| c.is_ascii() || c == ERASED)
}
