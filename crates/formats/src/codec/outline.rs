//! The listing of a file that is not text: a row for each frame. Its spans refer to this.

use hexdrop_core::diagnostic::Span;

#[derive(Default)]
pub struct Outline {
    pub text: Vec<u8>,
    rows: Vec<Row>,
}

struct Row {
    /// Where it begins in the text.
    start: usize,
    /// Where its frame begins in the file.
    offset: usize,
}

impl Outline {
    /// Begins the row for the frame at `offset`, and gives its place in the text.
    pub fn begin_row(&mut self, offset: usize) -> usize {
        self.rows.push(Row { start: self.text.len(), offset });
        self.text.len()
    }

    pub fn push(&mut self, words: &str) -> Span {
        let start = self.text.len();
        self.text.extend_from_slice(words.as_bytes());
        start..self.text.len()
    }

    /// Gives the end of the row.
    pub fn end_row(&mut self) -> usize {
        self.push("\n").start
    }

    /// The offset in the file of the frame whose row holds `place`.
    pub fn offset_of(&self, place: usize) -> Option<u64> {
        let after = self.rows.partition_point(|row| row.start <= place);
        Some(self.rows[..after].last()?.offset as u64)
    }
}
