//! Lines and columns. A line ends with LF, CR LF or CR.

use std::cell::RefCell;

use memchr::{memchr_iter, memchr2, memrchr2};

use crate::diagnostic::Span;
use crate::printable::character_length;

/// The byte-order mark in UTF-8.
pub const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

#[inline(always)]
pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Returns the offset of the end of the line that contains `at`.
pub fn line_end(text: &[u8], at: usize) -> usize {
    memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length| at + length)
}

/// Returns the start of the next line. `end` is the offset at which the current line ends.
#[inline]
pub fn next_line(text: &[u8], end: usize) -> usize {
    (end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }).min(text.len())
}

/// Returns the line that contains `at`, limited to `max_distance` bytes on each side of `at`.
pub fn line_at(text: &[u8], at: usize, max_distance: usize) -> Span {
    let from = at.saturating_sub(max_distance);
    let start = memrchr2(b'\n', b'\r', &text[from..at]).map_or(from, |end| from + end + 1);
    start..line_end(&text[..text.len().min(at + max_distance)], at)
}

/// The distance between checkpoints in bytes. It keeps both the scan for a lookup and the list of checkpoints short.
const CHECKPOINT_SPACING: usize = 2048;

/// A line and column in a text. Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug)]
struct Checkpoint {
    at: usize,
    location: Location,
}

/// Converts offsets to lines and columns. Scans the text lazily, only up to the highest offset requested.
#[derive(Debug, Default)]
pub struct LineIndex(RefCell<Vec<Checkpoint>>);

impl LineIndex {
    /// Returns the line and column of offset `at`. Every call must pass the same text.
    pub fn locate(&self, text: &[u8], at: usize) -> Location {
        let mut checkpoints = self.0.borrow_mut();
        if checkpoints.is_empty() {
            let at = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
            checkpoints.push(Checkpoint { at, location: Location { line: 1, column: 1 } });
        }
        while checkpoints.len() <= at / CHECKPOINT_SPACING {
            let next =
                advance(text, checkpoints[checkpoints.len() - 1], checkpoints.len() * CHECKPOINT_SPACING);
            checkpoints.push(next);
        }
        advance(text, checkpoints[at / CHECKPOINT_SPACING], at).location
    }
}

/// Moves a checkpoint forward to `to`. If `to` is inside a character, moves it to the end of that character.
fn advance(text: &[u8], from: Checkpoint, to: usize) -> Checkpoint {
    let Checkpoint { mut at, location: Location { mut line, mut column } } = from;
    let skipped = &text[at.min(to)..to];
    if let Some(last) = memrchr2(b'\n', b'\r', skipped) {
        let bare_returns =
            memchr_iter(b'\r', skipped).filter(|index| text.get(at + index + 1) != Some(&b'\n'));
        line += (memchr_iter(b'\n', skipped).count() + bare_returns.count()) as u32;
        (at, column) = (at + last + 1, 1);
    }
    if at < to && text[at..to].is_ascii() {
        (at, column) = (to, column + (to - at) as u32);
    }
    while at < to {
        (at, column) = (at + character_length(&text[at..]), column + 1);
    }
    Checkpoint { at, location: Location { line, column } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_line_end_counts_once_wherever_a_checkpoint_falls() {
        for padding in CHECKPOINT_SPACING - 8..CHECKPOINT_SPACING + 2 {
            let text = format!("{}\r\né\rb\n\u{A0}é!", "x".repeat(padding));
            let lines = LineIndex::default();
            assert_eq!(lines.locate(text.as_bytes(), text.len() - 1), Location { line: 4, column: 3 });
            assert_eq!(lines.locate(text.as_bytes(), padding + 2), Location { line: 2, column: 1 });
        }
    }
}
