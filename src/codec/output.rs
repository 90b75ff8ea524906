//! Where a writer's bytes go: in chunks to a sink, or only into a count.

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::progress;
use crate::text::hex;

/// Takes the next chunk of output. Once it returns false, the rest is only counted.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

/// Small enough to stay in the processor's cache.
const CHUNK: usize = 128 << 10;
/// Room for the longest record and for the blocks that are written past its end.
const SLACK: usize = 640;

/// The leading fields of a record: up to eight bytes, high byte first.
#[derive(Clone, Copy)]
pub struct Head {
    /// The bytes in writing order, from the highest bits down.
    bytes: u64,
    length: usize,
}

impl Head {
    /// The low `length` bytes of `value`.
    #[inline(always)]
    pub fn new(value: u64, length: usize) -> Self {
        Self { bytes: value << (64 - 8 * length), length }
    }

    /// A 16-bit address, a count, and their `checksum`.
    #[inline(always)]
    pub fn checked(address: u32, count: usize, checksum: impl Fn(&[u8]) -> u8) -> Self {
        let fields = [(address >> 8) as u8, address as u8, count as u8];
        Self::new(u64::from(address) << 16 | (count as u64) << 8 | u64::from(checksum(&fields)), 4)
    }

    #[inline(always)]
    pub fn sum(&self) -> u32 {
        const EVEN: u64 = 0x00FF_00FF_00FF_00FF;
        (((self.bytes & EVEN) + (self.bytes >> 8 & EVEN)).wrapping_mul(0x0001_0001_0001_0001) >> 48) as u32
    }
}

/// What a writer tells about the file that it writes.
#[derive(Default)]
pub struct Remarks {
    pub diagnostics: Vec<Diagnostic>,
    /// Set if the format's usual extension does not suit this file.
    pub extension: Option<&'static str>,
    pub is_binary: bool,
    pub carries_start: bool,
    pub carries_header: bool,
    pub carries_symbols: bool,
}

/// The output of one writer.
pub struct Output<'a> {
    buffer: Vec<u8>,
    used: usize,
    /// Bytes that have left the buffer or were only counted.
    passed: u64,
    sink: Sink<'a>,
    live: bool,
    /// Padded, so that it can be written as one block.
    line_end: [u8; 8],
    line_end_length: usize,
    pub remarks: Remarks,
}

impl<'a> Output<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        let (buffer, remarks) = (vec![0; CHUNK + SLACK], Remarks::default());
        Self {
            buffer,
            used: 0,
            passed: 0,
            sink,
            live: true,
            line_end: [b'\n'; 8],
            line_end_length: 1,
            remarks,
        }
    }

    /// Sets what ends each line: at most eight bytes.
    pub fn set_line_end(&mut self, line_end: &[u8]) {
        self.line_end[..line_end.len()].copy_from_slice(line_end);
        self.line_end_length = line_end.len();
    }

    pub fn note(&mut self, code: Code, message: String) {
        self.say(Diagnostic::note(code, message));
    }

    pub fn say(&mut self, diagnostic: Diagnostic) {
        self.remarks.diagnostics.push(diagnostic);
    }

    /// Passes on what is buffered, and gives the size so far.
    pub fn flush(&mut self) -> u64 {
        self.live = self.live && (self.used == 0 || (self.sink)(&self.buffer[..self.used]));
        self.passed += std::mem::take(&mut self.used) as u64;
        progress::report("Writing", self.passed, 0);
        self.passed
    }

    pub fn bytes(&mut self, mut bytes: &[u8]) {
        while self.live && !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(CHUNK - self.used));
            self.buffer[self.used..self.used + now.len()].copy_from_slice(now);
            self.advance(now.len());
            bytes = later;
        }
        self.passed += bytes.len() as u64;
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub fn end_line(&mut self) {
        let (line_end, length) = (self.line_end, self.line_end_length);
        self.bytes(&line_end[..length]);
    }

    /// Writes each line of `text` and ends it.
    pub fn line(&mut self, text: &str) {
        for line in text.split('\n') {
            self.text(line);
            self.end_line();
        }
    }

    /// Writes the low `digits` hex digits of `value`.
    pub fn number(&mut self, value: u64, digits: usize) {
        self.bytes(&hex::encode_word(value)[16 - digits..]);
    }

    /// Writes up to 255 bytes as pairs of digits, each with the text of `around` before and after it.
    /// The text after the last is left off.
    pub fn spaced(&mut self, bytes: &[u8], [before, after]: [&str; 2]) {
        let width = before.len() + 2 + after.len();
        if !self.live {
            self.passed += (bytes.len() * width).saturating_sub(after.len()) as u64;
            return;
        }
        let mut cell = [0; 8];
        cell[..before.len()].copy_from_slice(before.as_bytes());
        cell[before.len() + 2..width].copy_from_slice(after.as_bytes());
        let (cell, shift) = (u64::from_le_bytes(cell), 8 * before.len());
        for (index, &byte) in bytes.iter().enumerate() {
            let filled = cell | u64::from(u16::from_le_bytes(hex::pair(byte))) << shift;
            self.buffer[self.used..self.used + 8].copy_from_slice(&filled.to_le_bytes());
            self.advance(if index + 1 == bytes.len() { width - after.len() } else { width });
        }
    }

    /// Writes one line: `prefix` (one or two characters), then `head`, `data` and a checksum
    /// of `checksum_length` bytes (at most two) in hex.
    #[inline(always)]
    pub fn record(&mut self, prefix: &[u8], head: Head, data: &[u8], checksum_length: usize, checksum: u32) {
        let data_at = prefix.len() + 2 * head.length;
        let checksum_at = data_at + 2 * data.len();
        let end_at = checksum_at + 2 * checksum_length;
        let length = end_at + self.line_end_length;
        if !self.live {
            self.passed += length as u64;
            return;
        }
        // Each part is written as a block of fixed size, whose surplus the next part overwrites.
        let line = &mut self.buffer[self.used..self.used + SLACK];
        (line[0], line[1]) = (prefix[0], prefix[prefix.len() - 1]);
        put(line, prefix.len(), hex::encode_word(head.bytes));
        hex::encode(data, &mut line[data_at..]);
        let checksum = checksum << (16 - 8 * checksum_length);
        let ([a, b], [c, d]) = (hex::pair((checksum >> 8) as u8), hex::pair(checksum as u8));
        put(line, checksum_at, [a, b, c, d]);
        put(line, end_at, self.line_end);
        self.advance(length);
    }

    #[inline(always)]
    fn advance(&mut self, length: usize) {
        self.used += length;
        if self.used >= CHUNK {
            self.flush();
        }
    }
}

#[inline(always)]
fn put<const N: usize>(line: &mut [u8], at: usize, bytes: [u8; N]) {
    if let Some(place) = line[at..].first_chunk_mut() {
        *place = bytes;
    }
}
