//! The text listing of a binary file.

use hexdrop_core::diagnostic::Span;

/// A generated listing with one row for each frame of a binary file. The file's spans refer to this text.
#[derive(Default)]
pub struct Outline {
    pub text: Vec<u8>,
    rows: Vec<Row>,
}

struct Row {
    /// The position of the row in the text.
    start: usize,
    /// The offset of the row's frame in the file.
    offset: usize,
}

impl Outline {
    /// Begins the row for the frame at `offset`, and returns the row's position in the text.
    pub fn begin_row(&mut self, offset: usize) -> usize {
        self.rows.push(Row { start: self.text.len(), offset });
        self.text.len()
    }

    pub fn push(&mut self, words: &str) -> Span {
        let start = self.text.len();
        self.text.extend_from_slice(words.as_bytes());
        start..self.text.len()
    }

    /// Ends the row, and returns the position of its line end.
    pub fn end_row(&mut self) -> usize {
        self.push("\n").start
    }

    /// Returns the file offset of the frame whose row contains the text `position`.
    pub fn offset_of(&self, position: usize) -> Option<u64> {
        let after = self.rows.partition_point(|row| row.start <= position);
        Some(self.rows[..after].last()?.offset as u64)
    }
}
