//! The buffered output of a writer. Bytes are sent to a sink in chunks, or are only counted.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::progress;
use hexdrop_core::text::hex;

/// Receives the next chunk of output. After the sink returns false, the remaining output is only counted.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

/// Small enough to stay in the processor's cache. Writing a file in chunks of exactly this size is a third faster than
/// with irregular sizes.
const CHUNK_SIZE: usize = 256 << 10;
/// Extra buffer space for the longest record and for the fixed-size blocks that are written past its end.
const SLACK: usize = 640;

/// The number of formatted bytes, of up to eight characters each, that fit in [`SLACK`].
const BYTES_PER_BLOCK: usize = SLACK / 8;

/// The text before and after a byte's two hex digits: at most six characters in total.
#[derive(Clone, Copy)]
pub struct ByteTemplate {
    /// The characters in little-endian order, with zeros where the digits go.
    text: u64,
    before: usize,
    after: usize,
}

impl ByteTemplate {
    pub const BARE: Self = Self::new("", "");
    pub const C_LIST: Self = Self::new("0x", ", ");
    pub const SPACED: Self = Self::new("", " ");

    pub const fn new(before: &str, after: &str) -> Self {
        let mut text = [0; 8];
        let (start, rest) = text.split_at_mut(before.len());
        start.copy_from_slice(before.as_bytes());
        rest.split_at_mut(2).1.split_at_mut(after.len()).0.copy_from_slice(after.as_bytes());
        Self { text: u64::from_le_bytes(text), before: before.len(), after: after.len() }
    }
}

/// The leading fields of a record: up to eight bytes, high byte first.
#[derive(Clone, Copy)]
pub struct RecordHead {
    /// The bytes in writing order, from the highest bits down.
    bytes: u64,
    length: usize,
}

impl RecordHead {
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

/// The diagnostics and properties that a writer reports about its output.
#[derive(Default)]
pub struct OutputInfo {
    pub diagnostics: Vec<Diagnostic>,
    /// Set if the format's usual extension does not suit this file.
    pub extension: Option<&'static str>,
    pub is_binary: bool,
    pub has_start: bool,
    pub has_header: bool,
    pub has_symbols: bool,
    pub has_depth: bool,
}

/// The output of one writer.
pub struct Output<'a> {
    buffer: Vec<u8>,
    used: usize,
    /// The number of bytes that were flushed from the buffer or only counted.
    flushed: u64,
    sink: Sink<'a>,
    is_sink_open: bool,
    /// The line ending, padded so that it can be written as one fixed-size block.
    line_end: [u8; 8],
    line_end_length: usize,
    pub info: OutputInfo,
}

impl<'a> Output<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        let (buffer, remarks) = (vec![0; CHUNK_SIZE + SLACK], OutputInfo::default());
        Self {
            buffer,
            used: 0,
            flushed: 0,
            sink,
            is_sink_open: true,
            line_end: [b'\n'; 8],
            line_end_length: 1,
            info: remarks,
        }
    }

    /// Sets the line ending, which has at most eight bytes.
    pub fn set_line_end(&mut self, line_end: &[u8]) {
        self.line_end[..line_end.len()].copy_from_slice(line_end);
        self.line_end_length = line_end.len();
    }

    pub fn note(&mut self, code: Code, message: String) {
        self.report(Diagnostic::note(code, message));
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.info.diagnostics.push(diagnostic);
    }

    /// Sends the buffered bytes to the sink, and returns the total size so far.
    pub fn flush(&mut self) -> u64 {
        self.send(self.used);
        self.flushed
    }

    #[cold]
    fn send(&mut self, length: usize) {
        self.is_sink_open = self.is_sink_open && (length == 0 || (self.sink)(&self.buffer[..length]));
        self.buffer.copy_within(length..self.used, 0);
        self.used -= length;
        self.flushed += length as u64;
        progress::report("Writing", self.flushed, 0);
    }

    pub fn bytes(&mut self, mut bytes: &[u8]) {
        while self.is_sink_open && !bytes.is_empty() {
            let (part, rest) = bytes.split_at(bytes.len().min(CHUNK_SIZE - self.used));
            self.buffer[self.used..self.used + part.len()].copy_from_slice(part);
            self.advance(part.len());
            bytes = rest;
        }
        self.flushed += bytes.len() as u64;
    }

    /// Calls `fill` to write `length` bytes at the start of a block of [`SLACK`] bytes. `fill` may overwrite the rest
    /// of the block with anything.
    #[inline(always)]
    pub fn block(&mut self, length: usize, fill: impl FnOnce(&mut [u8])) {
        if !self.is_sink_open {
            self.flushed += length as u64;
            return;
        }
        fill(&mut self.buffer[self.used..self.used + SLACK]);
        self.advance(length);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    #[inline]
    pub fn end_line(&mut self) {
        let line_end = self.line_end;
        self.block(self.line_end_length, |block| put(block, 0, line_end));
    }

    /// Writes each line of `text`, followed by the line ending.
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

    /// Writes each byte as two hex digits inside `template`. The text after the last byte is omitted.
    pub fn hex_bytes(&mut self, bytes: &[u8], template: &ByteTemplate) {
        let &ByteTemplate { text, before, after } = template;
        // Fast path for the usual row of 16 bytes, in which every position is a constant.
        if let (Ok(row), 0, 1) = (<&[u8; 16]>::try_from(bytes), before, after) {
            return self.block(3 * row.len() - 1, |block| {
                for (index, &byte) in row.iter().enumerate() {
                    let digits = u32::from(u16::from_le_bytes(hex::pair(byte)));
                    put(block, 3 * index, (text as u32 | digits).to_le_bytes());
                }
            });
        }
        let (width, mut rest) = (before + 2 + after, bytes);
        while !rest.is_empty() {
            let part;
            (part, rest) = rest.split_at(rest.len().min(BYTES_PER_BLOCK));
            self.block(part.len() * width - if rest.is_empty() { after } else { 0 }, |block| {
                let mut at = 0;
                for &byte in part {
                    let digits = u64::from(u16::from_le_bytes(hex::pair(byte)));
                    put(block, at, (text | digits << (8 * before)).to_le_bytes());
                    at += width;
                }
            });
        }
    }

    /// Writes one line: `prefix` (one or two characters), then `head`, `data` and a checksum of `checksum_length` bytes
    /// (at most two) in hex. `checksum` is not called if the output is only counted.
    #[inline(always)]
    pub fn record(
        &mut self,
        prefix: &[u8],
        head: RecordHead,
        data: &[u8],
        checksum_length: usize,
        checksum: impl FnOnce() -> u32,
    ) {
        let data_at = prefix.len() + 2 * head.length;
        let checksum_at = data_at + 2 * data.len();
        let end_at = checksum_at + 2 * checksum_length;
        let line_end = self.line_end;
        // Each part is written as a fixed-size block, and the next part overwrites the excess.
        self.block(
            end_at + self.line_end_length,
            #[inline(always)]
            |line| {
                (line[0], line[1]) = (prefix[0], prefix[prefix.len() - 1]);
                put(line, prefix.len(), hex::encode_word(head.bytes));
                hex::encode(data, &mut line[data_at..]);
                let checksum = checksum() << (16 - 8 * checksum_length);
                let ([a, b], [c, d]) = (hex::pair((checksum >> 8) as u8), hex::pair(checksum as u8));
                put(line, checksum_at, [a, b, c, d]);
                put(line, end_at, line_end);
            },
        );
    }

    #[inline(always)]
    fn advance(&mut self, length: usize) {
        self.used += length;
        if self.used >= CHUNK_SIZE {
            self.send(CHUNK_SIZE);
        }
    }
}

#[inline(always)]
fn put<const N: usize>(line: &mut [u8], at: usize, bytes: [u8; N]) {
    if let Some(target) = line[at..].first_chunk_mut() {
        *target = bytes;
    }
}
