//! The fast path: lines that differ from the one before only in the values of their digits.
//!
//! Such lines have the same tokens, so they need no lexer. A format reads one line with care, names
//! its parts in a [`Model`], and is then given the bytes of each line like it.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::image::copy;
use hexdrop_core::text::hex;

use super::lexer::Lexer;
use super::number::without_0x;
use crate::codec::listing::Field;
use crate::codec::options::WIDEST_WORD;
use crate::codec::reader::{JOINED_MARKS, Reader};

/// So many cannot overflow 64 bits.
const MOST_ADDRESS_DIGITS: usize = 16;

#[cfg(test)]
thread_local! {
    pub static LINES_FOLLOWED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// The parts of a line that may vary. All else in it must be the same in the next.
pub struct Model<'t> {
    /// As it is marked in the listing: with any `@` or `0x` before it, and any colon after it.
    pub address: Option<Span>,
    pub address_base: u32,
    /// Hex digits, each perhaps after `0x`.
    pub words: &'t [Span],
    pub order: ByteOrder,
    /// What the format checks for itself, such as a dump's text column.
    pub unchecked: Span,
}

impl<'t> Model<'t> {
    pub fn new(address: Option<Span>, words: &'t [Span]) -> Self {
        Self { address, address_base: 16, words, order: ByteOrder::Big, unchecked: 0..0 }
    }
}

/// Eight characters of a line, and which of their bits must be just so.
#[derive(Clone, Copy)]
struct Fixed {
    bits: u64,
    mask: u64,
}

/// Where a line has what. Places count from its start.
pub struct Pattern {
    /// With the line end.
    length: usize,
    fixed: Vec<Fixed>,
    address: Option<Span>,
    address_digits: Span,
    address_base: u32,
    words: Vec<Span>,
    pub word_bytes: usize,
    /// From each word to the next, if that is always the same.
    pitch: Option<usize>,
    /// Where each byte's two digits are, in the order of memory.
    pairs: Vec<u32>,
}

/// A line that fits a pattern.
pub struct Row<'p> {
    pattern: &'p Pattern,
    /// Its offset in the text.
    pub start: usize,
    /// As it is written, if the line has one.
    pub address: Option<u64>,
    pub bytes: &'p [u8],
}

impl Pattern {
    /// That of the line which `lexer` is at, if `reader` found nothing to say of it and the next may be like it.
    pub fn of(lexer: &Lexer, reader: &Reader, model: &Model) -> Option<Self> {
        let (text, line) = (reader.text, lexer.line_to_repeat(reader)?);
        let within = |span: &Span| span.start - line.start..span.end - line.start;
        let first = model.words.first()?;
        let digits = without_0x(&text[first.clone()]).len();
        let word_bytes = digits / 2;
        let is_like_first = |word: &Span| {
            let own = without_0x(&text[word.clone()]);
            word.len() == first.len() && own.len() == digits && hex::run(own) == digits
        };
        let is_whole = digits.is_multiple_of(2) && (1..=WIDEST_WORD as usize / 8).contains(&word_bytes);
        if !is_whole || !model.words.iter().all(is_like_first) {
            return None;
        }
        let address_digits = match &model.address {
            Some(address) => within(&address_digits(text, address)?),
            None => 0..0,
        };
        let words: Vec<Span> = model.words.iter().map(within).collect();
        let place = |word: &Span, byte: usize| match model.order {
            ByteOrder::Big => word.end - digits + 2 * byte,
            ByteOrder::Little => word.end - 2 - 2 * byte,
        };
        let pairs =
            words.iter().flat_map(|word| (0..word_bytes).map(move |byte| place(word, byte) as u32)).collect();

        let mut varying: Vec<Span> = words.iter().map(|word| word.end - digits..word.end).collect();
        varying.push(address_digits.clone());
        varying.extend((!model.unchecked.is_empty()).then(|| within(&model.unchecked)));
        let mut pitches = words.windows(2).map(|pair| pair[1].start - pair[0].start);
        let pitch = pitches.next().unwrap_or(first.len());
        Some(Self {
            length: line.len(),
            fixed: fixed_parts(&text[line.clone()], &varying),
            address: model.address.as_ref().map(within),
            address_digits,
            address_base: model.address_base,
            word_bytes,
            pitch: pitches.all(|other| other == pitch).then_some(pitch),
            words,
            pairs,
        })
    }

    /// Offers each line that fits to `take`, until that declines one. `lexer` goes on after the last that is taken.
    // A browser optimises a function only between calls, so this must not become part of a reader.
    #[inline(never)]
    pub fn follow(&self, lexer: &mut Lexer, mut take: impl FnMut(&Row) -> bool) {
        let mut bytes = vec![0; self.pairs.len()];
        let (text, mut start) = lexer.ahead();
        while let Some(line) = text.get(start..start + 8 * self.fixed.len()).filter(|line| self.fits(line)) {
            let address = self.address.as_ref().and_then(|_| self.address_in(line));
            let is_sound = address.is_some() == self.address.is_some() && self.decode(line, &mut bytes);
            if !is_sound || !take(&Row { pattern: self, start, address, bytes: &bytes }) {
                break;
            }
            start += self.length;
            #[cfg(test)]
            LINES_FOLLOWED.set(LINES_FOLLOWED.get() + 1);
        }
        lexer.skip_to(start);
    }

    #[inline(always)]
    fn fits(&self, line: &[u8]) -> bool {
        let mut differing = 0;
        for (&characters, fixed) in line.as_chunks().0.iter().zip(&self.fixed) {
            differing |= (u64::from_le_bytes(characters) ^ fixed.bits) & fixed.mask;
        }
        differing == 0
    }

    /// Says whether all digits are digits. Any other character has the value 0xFF, so one test covers them all.
    #[inline(always)]
    fn decode(&self, line: &[u8], bytes: &mut [u8]) -> bool {
        let mut all = 0;
        for (byte, &at) in bytes.iter_mut().zip(&self.pairs) {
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
    let (start, digits) = (address.end - rest.len(), hex::run(rest));
    let is_plain =
        (1..=MOST_ADDRESS_DIGITS).contains(&digits) && rest[digits..].iter().all(|c| b": \t".contains(c));
    is_plain.then_some(start..start + digits)
}

fn fixed_parts(line: &[u8], varying: &[Span]) -> Vec<Fixed> {
    let padded = line.len().next_multiple_of(8);
    let (mut bits, mut mask) = (line.to_vec(), vec![0xFF; line.len()]);
    varying.iter().for_each(|span| mask[span.clone()].fill(0));
    bits.resize(padded, 0);
    mask.resize(padded, 0);
    let parts = bits.as_chunks().0.iter().zip(mask.as_chunks().0);
    parts
        .map(|(&bits, &mask)| Fixed { bits: u64::from_le_bytes(bits), mask: u64::from_le_bytes(mask) })
        .collect()
}

impl Row<'_> {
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

    /// From its first word to its last.
    #[inline(always)]
    pub fn data(&self) -> Span {
        let words = &self.pattern.words;
        self.in_text(&(words[0].start..words[words.len() - 1].end))
    }

    #[inline(always)]
    pub fn mark_address(&self, reader: &mut Reader) {
        if let Some(address) = &self.pattern.address {
            reader.mark(self.in_text(address), Field::Address);
        }
    }

    /// Marks its address and each of its words.
    #[inline(always)]
    pub fn mark(&self, reader: &mut Reader) {
        if !reader.wanted.marks {
            return;
        }
        self.mark_address(reader);
        let Pattern { words, pitch, .. } = self.pattern;
        if pitch.is_some_and(|pitch| pitch - words[0].len() <= JOINED_MARKS) {
            return reader.mark(self.data(), Field::Data);
        }
        words.iter().for_each(|word| reader.mark(self.in_text(word), Field::Data));
    }

    /// Loads each word as a record of its own. There must be room for them at `address`.
    #[inline(always)]
    pub fn load_words(&self, reader: &mut Reader, address: u64) {
        let Pattern { words, word_bytes, pitch, .. } = self.pattern;
        let (mut address, mut rest) = (address, self.bytes);
        for (index, word) in words.iter().enumerate() {
            let bytes;
            (bytes, rest) = rest.split_at(*word_bytes);
            reader.load_fitting(address, bytes, self.start + word.start);
            address += bytes.len() as u64;
            // As soon as the words are known to be evenly spaced, the rest go in at once.
            if let Some(room) = pitch.and_then(|pitch| reader.builder.room_for_more(*word_bytes, pitch))
                && let Some(place) = room.get_mut(..rest.len())
            {
                copy(rest, place);
                return reader.builder.took_more(words.len() - 1 - index);
            }
        }
    }
}
