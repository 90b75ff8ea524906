//! The ways in which editors and serial lines store ASCII.

use std::borrow::Cow;

use crate::diagnostic::Span;

/// How a file's bytes stand for its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// ASCII, UTF-8 or a code page: the bytes are the text.
    #[default]
    Plain,
    /// Seven-bit text with a parity bit.
    Parity,
    /// Every byte is a character of its own. Those from rub-out up are shown as letters, so none is hidden.
    EightBit,
    /// UTF-16 or UTF-32, by the bytes in a code unit.
    Wide { unit: usize, big_endian: bool },
}

/// What [`Encoding::EightBit`] adds to a byte from rub-out up, which makes a Latin letter of it.
const EIGHT_BIT_LETTERS: u32 = 0x100;
/// What it makes of a rub-out, without and with a parity bit.
pub const EIGHT_BIT_RUB_OUTS: [&str; 2] = ["\u{17F}", "\u{1FF}"];

/// New text for a span of the decoded text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// A place in the file, and the same place in its decoded text.
#[derive(Clone, Copy, Default)]
struct Cursor {
    in_file: usize,
    in_text: usize,
}

impl Encoding {
    /// The encodings that a file with these `samples` could be in, the likeliest first.
    /// Each sample starts at a multiple of four bytes.
    pub fn candidates(samples: &[&[u8]]) -> Vec<Self> {
        let mut candidates = Vec::new();
        // A wide character that is ASCII has a zero byte.
        let has_zero = samples.iter().any(|sample| memchr::memchr(0, sample).is_some());
        for (unit, big_endian) in
            [(4, false), (4, true), (2, false), (2, true)].into_iter().filter(|_| has_zero)
        {
            let units = || samples.iter().flat_map(|sample| sample.chunks_exact(unit));
            let values = || units().map(|bytes| unit_value(bytes, big_endian)).filter(|&value| value != 0);
            let marked = values().next() == Some(0xFEFF);
            let ascii = values().filter(|&value| value < 0x80).count();
            if ascii > 0 && (marked || ascii * 2 > values().count()) {
                candidates.push(Self::Wide { unit, big_endian });
            }
        }
        candidates.push(Self::Plain);
        if samples.iter().any(|sample| !sample.is_ascii()) {
            candidates.push(Self::Parity);
        }
        candidates
    }

    /// Its name, unless it is plain.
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

    /// Where another encoding begins in a decoded `text` that is not all in this encoding.
    pub fn other_part(self, text: &[u8]) -> Option<usize> {
        let is_wide = |at: &usize| {
            text.get(at - 1..at + 15).is_some_and(|run| {
                run.chunks(2)
                    .all(|unit| matches!(unit[0], b'!'..=b'~' | b' ' | b'\r' | b'\n') && unit[1] == 0)
            })
        };
        match self {
            Self::Wide { .. } => out_of_step(text),
            _ => memchr::memchr_iter(0, text).filter(|&at| at > 0).find(is_wide).map(|at| at - 1),
        }
    }

    /// The file `bytes` with spans of its decoded text replaced, and every other byte as it was.
    /// The spans must ascend; one that does not, or lies outside the text, is ignored.
    pub fn splice(self, bytes: &[u8], edits: &[Edit]) -> Vec<u8> {
        let parity = if self == Self::Parity { parity_rule(bytes) } else { |_| false };
        let mut spliced = Vec::with_capacity(bytes.len());
        let mut cursor = Cursor::default();
        for Edit { span, text: replacement } in edits {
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
    let letter = char::from_u32(EIGHT_BIT_LETTERS + u32::from(byte)).filter(|_| byte >= 0x7F);
    letter.unwrap_or(byte.into())
}

/// The byte that a character stands for in [`Encoding::EightBit`], or a question mark.
fn eight_bit_byte(c: char) -> u8 {
    Some(c as u8).filter(|&byte| eight_bit_character(byte) == c).unwrap_or(b'?')
}

fn unit_value(bytes: &[u8], big_endian: bool) -> u32 {
    let shift_in = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
    if big_endian { bytes.iter().fold(0, shift_in) } else { bytes.iter().rev().fold(0, shift_in) }
}

/// The first character of `bytes`, which must not be empty, and its length.
fn wide_character(bytes: &[u8], unit: usize, big_endian: bool) -> (char, usize) {
    let value = |index: usize| Some(unit_value(bytes.get(index * unit..(index + 1) * unit)?, big_endian));
    let (code, length) = match value(0) {
        None => (bytes[0].into(), 1),
        Some(high @ 0xD800..0xDC00) => match value(1) {
            Some(low @ 0xDC00..0xE000) => (0x1_0000 + ((high - 0xD800) << 10 | (low - 0xDC00)), 2 * unit),
            _ => (high, unit),
        },
        Some(code) => (code, unit),
    };
    (char::from_u32(code).unwrap_or('�'), length)
}

/// Where a decoded wide text begins to have its bytes the other way round: from a byte-order mark of
/// the other order, or because a byte was lost or added.
fn out_of_step(text: &[u8]) -> Option<usize> {
    /// So many characters in a row that would be digits or blanks are no words of any language.
    const TELLING_RUN: usize = 8;
    /// A swapped "0", which titles in Chinese and Japanese are indented with.
    const WIDE_BLANK: char = '\u{3000}';
    let is_swapped = |c: char| match u32::from(c).to_be_bytes() {
        [0, 0, high, 0] => high.is_ascii_hexdigit() || high.is_ascii_whitespace(),
        _ => c == char::REPLACEMENT_CHARACTER,
    };
    if text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text).is_ascii() {
        return None;
    }
    let (mut start, mut length, mut is_blank) = (0, 0, true);
    for (at, c) in str::from_utf8(text).ok()?.char_indices() {
        if c == '\u{FFFE}' {
            return Some(at);
        }
        if !is_swapped(c) {
            (start, length, is_blank) = (at + c.len_utf8(), 0, true);
            continue;
        }
        length += 1;
        is_blank &= c == WIDE_BLANK;
        if length >= TELLING_RUN && !is_blank {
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

/// Tells which characters get the top bit: mark, even, odd or space parity, as most of `bytes` have it.
fn parity_rule(bytes: &[u8]) -> fn(u8) -> bool {
    let rules: [fn(u8) -> bool; 4] =
        [|_| true, |c| c.count_ones() % 2 == 1, |c| c.count_ones() % 2 == 0, |_| false];
    let digits = || bytes.iter().filter(|&byte| (byte & 0x7F).is_ascii_graphic()).take(4096);
    let agreeing =
        |rule: &fn(u8) -> bool| digits().filter(|&byte| rule(byte & 0x7F) == (byte >> 7 == 1)).count();
    rules.into_iter().max_by_key(agreeing).unwrap_or(rules[0])
}
