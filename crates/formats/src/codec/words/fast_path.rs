//! The fast path, for lines that differ from the previous line only in the values of their digits.
//!
//! Such lines have the same tokens, so they need no lexer. A format reads one line with its reference parser and
//! describes the line's fields in a [`LineTemplate`]. The format then receives the decoded bytes of each following line
//! that has the same layout.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::image::fast_copy;
use hexdrop_core::text::hex;

use super::lexer::Lexer;
use super::number::without_0x;
use crate::codec::listing::FieldKind;
use crate::codec::options::MAX_WORD_BITS;
use crate::codec::reader::{MAX_MARK_GAP, Reader};

/// An address with at most this many digits cannot overflow 64 bits.
const MAX_ADDRESS_DIGITS: usize = 16;

#[cfg(test)]
thread_local! {
    pub static FAST_PATH_LINES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// The fields of a line that may vary. All other characters must be the same in the following lines.
pub struct LineTemplate<'t> {
    /// The address as it is marked in the listing, including any `@` or `0x` before it and any colon after it.
    pub address: Option<Span>,
    pub address_base: u32,
    /// The data words, in hex. Each may have a `0x` prefix.
    pub words: &'t [Span],
    pub order: ByteOrder,
    /// The part of the line that the format checks itself, such as the text column of a hex dump.
    pub unchecked: Span,
}

impl<'t> LineTemplate<'t> {
    pub fn new(address: Option<Span>, words: &'t [Span]) -> Self {
        Self { address, address_base: 16, words, order: ByteOrder::Big, unchecked: 0..0 }
    }
}

/// Eight characters of the template line, and a mask of the bits that must match.
#[derive(Clone, Copy)]
struct FixedChunk {
    bits: u64,
    mask: u64,
}

/// The layout of a line, compiled from a [`LineTemplate`]. Positions are relative to the start of the line.
pub struct LinePattern {
    /// The length of the line, including the line ending.
    length: usize,
    fixed: Vec<FixedChunk>,
    address: Option<Span>,
    address_digits: Span,
    address_base: u32,
    words: Vec<Span>,
    pub word_bytes: usize,
    /// The distance from each word to the next, if it is constant.
    stride: Option<usize>,
    /// The position of each byte's two digits, in memory order.
    byte_offsets: Vec<u32>,
}

/// A line that matches a [`LinePattern`], with its decoded address and bytes.
pub struct MatchedRow<'p> {
    pattern: &'p LinePattern,
    /// The offset of the line in the text.
    pub start: usize,
    /// The address as written (not converted to bytes), if the line has one.
    pub address: Option<u64>,
    pub bytes: &'p [u8],
}

impl LinePattern {
    /// Builds the pattern of the lexer's current line. Returns `None` if the line caused a diagnostic, has fields that
    /// the fast path cannot decode, or differs in length from the next line.
    pub fn from_template(lexer: &Lexer, reader: &Reader, model: &LineTemplate) -> Option<Self> {
        let (text, line) = (reader.text, lexer.template_line(reader)?);
        let relative = |span: &Span| span.start - line.start..span.end - line.start;
        let first = model.words.first()?;
        let digits = without_0x(&text[first.clone()]).len();
        let word_bytes = digits / 2;
        let is_like_first = |word: &Span| {
            let word_digits = without_0x(&text[word.clone()]);
            word.len() == first.len()
                && word_digits.len() == digits
                && hex::count_digits(word_digits) == digits
        };
        let is_whole_bytes =
            digits.is_multiple_of(2) && (1..=MAX_WORD_BITS as usize / 8).contains(&word_bytes);
        if !is_whole_bytes || !model.words.iter().all(is_like_first) {
            return None;
        }
        let address_digits = match &model.address {
            Some(address) => relative(&address_digits(text, address)?),
            None => 0..0,
        };
        let words: Vec<Span> = model.words.iter().map(relative).collect();
        let byte_offset = |word: &Span, byte: usize| match model.order {
            ByteOrder::Big => word.end - digits + 2 * byte,
            ByteOrder::Little => word.end - 2 - 2 * byte,
        };
        let byte_offsets = words
            .iter()
            .flat_map(|word| (0..word_bytes).map(move |byte| byte_offset(word, byte) as u32))
            .collect();

        let mut varying: Vec<Span> = words.iter().map(|word| word.end - digits..word.end).collect();
        varying.push(address_digits.clone());
        varying.extend((!model.unchecked.is_empty()).then(|| relative(&model.unchecked)));
        let mut strides = words.windows(2).map(|pair| pair[1].start - pair[0].start);
        let stride = strides.next().unwrap_or(first.len());
        Some(Self {
            length: line.len(),
            fixed: fixed_chunks(&text[line.clone()], &varying),
            address: model.address.as_ref().map(relative),
            address_digits,
            address_base: model.address_base,
            word_bytes,
            stride: strides.all(|other| other == stride).then_some(stride),
            words,
            byte_offsets,
        })
    }

    /// Calls `take` with each matching line until it returns false. `lexer` continues after the last accepted line.
    // A browser optimises a function only between calls, so this loop must not be inlined into a reader.
    #[inline(never)]
    pub fn read_matching_lines(&self, lexer: &mut Lexer, mut take: impl FnMut(&MatchedRow) -> bool) {
        let mut bytes = vec![0; self.byte_offsets.len()];
        let (text, mut start) = lexer.next_batch();
        while let Some(line) = text.get(start..start + 8 * self.fixed.len()).filter(|line| self.matches(line))
        {
            let address = self.address.as_ref().and_then(|_| self.address_in(line));
            let is_valid = address.is_some() == self.address.is_some() && self.decode(line, &mut bytes);
            if !is_valid || !take(&MatchedRow { pattern: self, start, address, bytes: &bytes }) {
                break;
            }
            start += self.length;
            #[cfg(test)]
            FAST_PATH_LINES.set(FAST_PATH_LINES.get() + 1);
        }
        lexer.skip_to(start);
    }

    #[inline(always)]
    fn matches(&self, line: &[u8]) -> bool {
        let mut differing = 0;
        for (&characters, fixed) in line.as_chunks().0.iter().zip(&self.fixed) {
            differing |= (u64::from_le_bytes(characters) ^ fixed.bits) & fixed.mask;
        }
        differing == 0
    }

    /// Decodes the data into `bytes`, and returns whether all digits are valid. An invalid digit has the value 0xFF, so
    /// one test at the end covers all of them.
    #[inline(always)]
    fn decode(&self, line: &[u8], bytes: &mut [u8]) -> bool {
        let mut all = 0;
        for (byte, &at) in bytes.iter_mut().zip(&self.byte_offsets) {
            let low = hex::value(line[at as usize + 1]);
            let high = hex::value(line[at as usize]);
            (*byte, all) = (high << 4 | low, all | high | low);
        }
        all < 16
    }

    #[inline(always)]
    fn address_in(&self, line: &[u8]) -> Option<u64> {
        let (mut address, mut highest) = (0u64, 0);
        for &digit in &line[self.address_digits.clone()] {
            let value = hex::value(digit);
            address = address.wrapping_mul(self.address_base.into()).wrapping_add(value.into());
            highest = value.max(highest);
        }
        (u32::from(highest) < self.address_base).then_some(address)
    }
}

fn address_digits(text: &[u8], address: &Span) -> Option<Span> {
    let written = &text[address.clone()];
    let rest = written.strip_prefix(b"@").unwrap_or(without_0x(written));
    let (start, digits) = (address.end - rest.len(), hex::count_digits(rest));
    let is_plain =
        (1..=MAX_ADDRESS_DIGITS).contains(&digits) && rest[digits..].iter().all(|c| b": \t".contains(c));
    is_plain.then_some(start..start + digits)
}

fn fixed_chunks(line: &[u8], varying: &[Span]) -> Vec<FixedChunk> {
    let padded = line.len().next_multiple_of(8);
    let (mut bits, mut mask) = (line.to_vec(), vec![0xFF; line.len()]);
    varying.iter().for_each(|span| mask[span.clone()].fill(0));
    bits.resize(padded, 0);
    mask.resize(padded, 0);
    let parts = bits.as_chunks().0.iter().zip(mask.as_chunks().0);
    parts
        .map(|(&bits, &mask)| FixedChunk { bits: u64::from_le_bytes(bits), mask: u64::from_le_bytes(mask) })
        .collect()
}

impl MatchedRow<'_> {
    #[inline(always)]
    fn in_text(&self, span: &Span) -> Span {
        self.start + span.start..self.start + span.end
    }

    #[inline(always)]
    pub fn word_count(&self) -> usize {
        self.pattern.words.len()
    }

    #[inline(always)]
    pub fn word_bytes(&self) -> usize {
        self.pattern.word_bytes
    }

    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.chunks(self.word_bytes())
    }

    /// Returns the span from the row's first word to its last.
    #[inline(always)]
    pub fn data(&self) -> Span {
        let words = &self.pattern.words;
        self.in_text(&(words[0].start..words[words.len() - 1].end))
    }

    #[inline(always)]
    pub fn mark_address(&self, reader: &mut Reader) {
        if let Some(address) = &self.pattern.address {
            reader.mark(self.in_text(address), FieldKind::Address);
        }
    }

    /// Marks the row's address and each of its words in the listing.
    #[inline(always)]
    pub fn mark(&self, reader: &mut Reader) {
        if !reader.mode.marks {
            return;
        }
        self.mark_address(reader);
        let LinePattern { words, stride, .. } = self.pattern;
        if stride.is_some_and(|stride| stride - words[0].len() <= MAX_MARK_GAP) {
            return reader.mark(self.data(), FieldKind::Data);
        }
        words.iter().for_each(|word| reader.mark(self.in_text(word), FieldKind::Data));
    }

    /// Loads each word as a separate record. The caller must check that the words fit at `address`.
    #[inline(always)]
    pub fn load_words(&self, reader: &mut Reader, address: u64) {
        let LinePattern { words, word_bytes, stride, .. } = self.pattern;
        let (mut address, mut rest) = (address, self.bytes);
        for (index, word) in words.iter().enumerate() {
            let bytes;
            (bytes, rest) = rest.split_at(*word_bytes);
            reader.load_prechecked(address, bytes, self.start + word.start);
            address += bytes.len() as u64;
            // Once the image builder knows that the words are evenly spaced, copy the remaining words in one step.
            if let Some(room) =
                stride.and_then(|stride| reader.builder.space_for_records(*word_bytes, stride))
                && let Some(target) = room.get_mut(..rest.len())
            {
                fast_copy(rest, target);
                return reader.builder.commit_records(words.len() - 1 - index);
            }
        }
    }
}
