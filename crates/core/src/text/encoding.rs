//! The encodings in which editors and serial lines store ASCII text.

use std::borrow::Cow;

use crate::diagnostic::Span;

/// The text encoding of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// ASCII, UTF-8 or a code page: the bytes are the text.
    #[default]
    Plain,
    /// Seven-bit text with a parity bit.
    Parity,
    /// Each byte is one character. Bytes from 0x7F (DEL) up are decoded as letters, so that all of them are visible.
    EightBit,
    /// UTF-16 or UTF-32. `unit` is the size of a code unit in bytes.
    Wide { unit: usize, big_endian: bool },
}

/// [`Encoding::EightBit`] adds this offset to bytes from 0x7F up, which maps them to Latin letters.
const EIGHT_BIT_LETTER_OFFSET: u32 = 0x100;
/// The characters that [`Encoding::EightBit`] produces for DEL, without and with a parity bit.
pub const EIGHT_BIT_DEL_CHARACTERS: [&str; 2] = ["\u{17F}", "\u{1FF}"];

/// A replacement for a span of the decoded text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

/// An offset in the file, and the corresponding offset in the decoded text.
#[derive(Clone, Copy, Default)]
struct Cursor {
    in_file: usize,
    in_text: usize,
}

impl Encoding {
    /// Returns the possible encodings of a file with these `samples`, most likely first. Each sample must start at a
    /// multiple of four bytes.
    pub fn candidates(samples: &[&[u8]]) -> Vec<Self> {
        let mut candidates = Vec::new();
        // In UTF-16 and UTF-32, every ASCII character contains a zero byte.
        let has_zero = samples.iter().any(|sample| memchr::memchr(0, sample).is_some());
        for (unit, big_endian) in
            [(4, false), (4, true), (2, false), (2, true)].into_iter().filter(|_| has_zero)
        {
            let units = || samples.iter().flat_map(|sample| sample.chunks_exact(unit));
            let values = || units().map(|bytes| unit_value(bytes, big_endian)).filter(|&value| value != 0);
            let has_byte_order_mark = values().next() == Some(0xFEFF);
            let ascii = values().filter(|&value| value < 0x80).count();
            if ascii > 0 && (has_byte_order_mark || ascii * 2 > values().count()) {
                candidates.push(Self::Wide { unit, big_endian });
            }
        }
        candidates.push(Self::Plain);
        if samples.iter().any(|sample| !sample.is_ascii()) {
            candidates.push(Self::Parity);
        }
        candidates
    }

    /// Returns the name of the encoding, or `None` for [`Self::Plain`].
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Plain => None,
            Self::Parity => Some("7-bit text with a parity bit"),
            Self::EightBit => Some("8-bit text"),
            Self::Wide { unit: 2, .. } => Some("UTF-16"),
            Self::Wide { .. } => Some("UTF-32"),
        }
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Plain => Cow::Borrowed(bytes),
            Self::Parity => bytes.iter().map(|byte| byte & 0x7F).collect(),
            Self::EightBit => Cow::Owned(
                bytes.iter().map(|&byte| eight_bit_character(byte)).collect::<String>().into_bytes(),
            ),
            Self::Wide { unit, big_endian } => {
                let (mut text, mut rest) = (Vec::with_capacity(bytes.len() / unit), bytes);
                while !rest.is_empty() {
                    let (c, length) = wide_character(rest, unit, big_endian);
                    match c {
                        '\0'..='\x7F' => text.push(c as u8),
                        _ => text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
                    }
                    rest = &rest[length..];
                }
                Cow::Owned(text)
            }
        }
    }

    /// Returns the offset in the decoded `text` at which the file changes to a different encoding, if it does.
    pub fn find_encoding_change(self, text: &[u8]) -> Option<usize> {
        let is_wide = |at: &usize| {
            text.get(at - 1..at + 15).is_some_and(|run| {
                run.chunks(2)
                    .all(|unit| matches!(unit[0], b'!'..=b'~' | b' ' | b'\r' | b'\n') && unit[1] == 0)
            })
        };
        match self {
            Self::Wide { .. } => find_byte_order_change(text),
            _ => memchr::memchr_iter(0, text).filter(|&at| at > 0).find(is_wide).map(|at| at - 1),
        }
    }

    /// Applies `edits`, whose spans refer to the decoded text, to the file's `bytes`. All other bytes stay unchanged.
    /// The spans must be in ascending order. A span that is out of order or outside the text is ignored.
    pub fn splice(self, bytes: &[u8], edits: &[TextEdit]) -> Vec<u8> {
        let parity = if self == Self::Parity { parity_rule(bytes) } else { |_| false };
        let mut spliced = Vec::with_capacity(bytes.len());
        let mut cursor = Cursor::default();
        for TextEdit { span, text: replacement } in edits {
            let Some(start) = self.seek(bytes, cursor, span.start) else { continue };
            let Some(end) = self.seek(bytes, start, span.end) else { continue };
            spliced.extend_from_slice(&bytes[cursor.in_file..start.in_file]);
            match self {
                Self::Wide { unit, big_endian } => encode_wide(replacement, unit, big_endian, &mut spliced),
                Self::EightBit => spliced.extend(replacement.chars().map(eight_bit_byte)),
                _ => spliced.extend(replacement.bytes().map(|byte| byte | u8::from(parity(byte)) << 7)),
            }
            cursor = end;
        }
        spliced.extend_from_slice(&bytes[cursor.in_file..]);
        spliced
    }

    fn seek(self, bytes: &[u8], from: Cursor, to: usize) -> Option<Cursor> {
        let Cursor { mut in_file, mut in_text } = from;
        if matches!(self, Self::Plain | Self::Parity) {
            return (in_text..=bytes.len()).contains(&to).then_some(Cursor { in_file: to, in_text: to });
        }
        while in_text < to && in_file < bytes.len() {
            let (c, length) = match self {
                Self::Wide { unit, big_endian } => wide_character(&bytes[in_file..], unit, big_endian),
                _ => (eight_bit_character(bytes[in_file]), 1),
            };
            (in_file, in_text) = (in_file + length, in_text + c.len_utf8());
        }
        (in_text == to).then_some(Cursor { in_file, in_text })
    }
}

fn eight_bit_character(byte: u8) -> char {
    let letter = char::from_u32(EIGHT_BIT_LETTER_OFFSET + u32::from(byte)).filter(|_| byte >= 0x7F);
    letter.unwrap_or(byte.into())
}

/// Encodes `c` in [`Encoding::EightBit`]. Returns a question mark if `c` has no encoding.
fn eight_bit_byte(c: char) -> u8 {
    Some(c as u8).filter(|&byte| eight_bit_character(byte) == c).unwrap_or(b'?')
}

fn unit_value(bytes: &[u8], big_endian: bool) -> u32 {
    let shift_in = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
    if big_endian { bytes.iter().fold(0, shift_in) } else { bytes.iter().rev().fold(0, shift_in) }
}

/// Returns the first character of `bytes` and its length in bytes. `bytes` must not be empty.
fn wide_character(bytes: &[u8], unit: usize, big_endian: bool) -> (char, usize) {
    let value = |index: usize| Some(unit_value(bytes.get(index * unit..(index + 1) * unit)?, big_endian));
    let Some(first) = value(0) else { return (bytes[0].into(), 1) };
    if let Some(character) = char::from_u32(first) {
        return (character, unit);
    }
    let surrogates = [Some(first), value(1)].into_iter().map_while(|value| u16::try_from(value?).ok());
    match char::decode_utf16(surrogates).next() {
        Some(Ok(character)) => (character, 2 * unit),
        _ => (char::REPLACEMENT_CHARACTER, unit),
    }
}

/// Returns the offset at which decoded UTF-16 or UTF-32 text starts to have the opposite byte order. This happens after
/// a byte-order mark of the opposite order, or when a byte was lost or added.
fn find_byte_order_change(text: &[u8]) -> Option<usize> {
    /// No natural language has this many consecutive characters that are all byte-swapped hex digits or whitespace.
    const MIN_SWAPPED_RUN: usize = 8;
    /// U+3000 is a byte-swapped "0", but Chinese and Japanese titles also use it for indentation.
    const IDEOGRAPHIC_SPACE: char = '\u{3000}';
    let is_swapped = |c: char| match u32::from(c).to_be_bytes() {
        [0, 0, high, 0] => high.is_ascii_hexdigit() || high.is_ascii_whitespace(),
        _ => c == char::REPLACEMENT_CHARACTER,
    };
    if text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text).is_ascii() {
        return None;
    }
    let (mut start, mut length, mut is_only_spaces) = (0, 0, true);
    for (at, c) in str::from_utf8(text).ok()?.char_indices() {
        if c == '\u{FFFE}' {
            return Some(at);
        }
        if !is_swapped(c) {
            (start, length, is_only_spaces) = (at + c.len_utf8(), 0, true);
            continue;
        }
        length += 1;
        is_only_spaces &= c == IDEOGRAPHIC_SPACE;
        if length >= MIN_SWAPPED_RUN && !is_only_spaces {
            return Some(start);
        }
    }
    None
}

fn encode_wide(text: &str, unit: usize, big_endian: bool, into: &mut Vec<u8>) {
    let mut put = |value: u32| match big_endian {
        true => into.extend_from_slice(&value.to_be_bytes()[4 - unit..]),
        false => into.extend_from_slice(&value.to_le_bytes()[..unit]),
    };
    match unit {
        2 => text.encode_utf16().for_each(|value| put(value.into())),
        _ => text.chars().for_each(|c| put(c.into())),
    }
}

/// Detects whether most of `bytes` have mark, even, odd or space parity. Returns a function that computes the parity
/// bit of a character by that rule.
fn parity_rule(bytes: &[u8]) -> fn(u8) -> bool {
    let rules: [fn(u8) -> bool; 4] =
        [|_| true, |c| c.count_ones() % 2 == 1, |c| c.count_ones() % 2 == 0, |_| false];
    let sample = || bytes.iter().filter(|&byte| (byte & 0x7F).is_ascii_graphic()).take(4096);
    let match_count =
        |rule: &fn(u8) -> bool| sample().filter(|&byte| rule(byte & 0x7F) == (byte >> 7 == 1)).count();
    rules.into_iter().max_by_key(match_count).unwrap_or(rules[0])
}
