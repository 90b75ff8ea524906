//! Lines and columns. A line ends with LF, CR LF or CR.

use std::cell::RefCell;

use memchr::{memchr_iter, memchr2, memrchr2};

use crate::diagnostic::Span;
use crate::printable::character_length;

/// As UTF-8 has it.
pub const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

#[inline(always)]
pub fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The offset of the end of the line that `at` is in.
pub fn line_end(text: &[u8], at: usize) -> usize {
    memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The start of the line after the one that ends at `end`.
#[inline]
pub fn next_line(text: &[u8], end: usize) -> usize {
    (end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }).min(text.len())
}

/// The line that `at` is in, cut to at most `reach` bytes on either side.
pub fn line_at(text: &[u8], at: usize, reach: usize) -> Span {
    let from = at.saturating_sub(reach);
    let start = memrchr2(b'\n', b'\r', &text[from..at]).map_or(from, |end| from + end + 1);
    start..line_end(&text[..text.len().min(at + reach)], at)
}

/// Bytes between checkpoints: little to scan for a look-up, and little to store.
const SPACING: usize = 2048;

/// Both count from 1.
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

/// Turns offsets into lines and columns. It scans a text only as far as it is asked about.
#[derive(Debug, Default)]
pub struct Lines(RefCell<Vec<Checkpoint>>);

impl Lines {
    /// The line and column of offset `at`. Every call must be given the same text.
    pub fn locate(&self, text: &[u8], at: usize) -> Location {
        let mut known = self.0.borrow_mut();
        if known.is_empty() {
            let at = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
            known.push(Checkpoint { at, location: Location { line: 1, column: 1 } });
        }
        while known.len() <= at / SPACING {
            let next = advance(text, known[known.len() - 1], known.len() * SPACING);
            known.push(next);
        }
        advance(text, known[at / SPACING], at).location
    }
}

/// Moves a checkpoint to `to`, or just past it if that is inside a character.
fn advance(text: &[u8], from: Checkpoint, to: usize) -> Checkpoint {
    let Checkpoint { mut at, location: Location { mut line, mut column } } = from;
    let passed = &text[at.min(to)..to];
    if let Some(last) = memrchr2(b'\n', b'\r', passed) {
        let lone_returns =
            memchr_iter(b'\r', passed).filter(|index| text.get(at + index + 1) != Some(&b'\n'));
        line += (memchr_iter(b'\n', passed).count() + lone_returns.count()) as u32;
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
        for padding in SPACING - 8..SPACING + 2 {
            let text = format!("{}\r\né\rb\n\u{A0}é!", "x".repeat(padding));
            let lines = Lines::default();
            assert_eq!(lines.locate(text.as_bytes(), text.len() - 1), Location { line: 4, column: 3 });
            assert_eq!(lines.locate(text.as_bytes(), padding + 2), Location { line: 2, column: 1 });
        }
    }
}
