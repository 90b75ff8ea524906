//! Takes one line of a dump apart.

use std::ops::RangeInclusive;

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::hex;

use crate::codec::options::ByteOrder;
use crate::codec::words::{self, Look};

/// The bytes in a full row, as the tools print it unless told otherwise.
pub const ROW: usize = 16;
/// How many groups are tried as the end of the data, where the spacing does not tell.
const MOST_GROUPS: usize = 32;
/// The digits of an offset. With a colon fewer will do, and fewer still if bytes follow.
const OFFSET_DIGITS: usize = 8;
pub const DIGITS_BEFORE_COLON: usize = 6;
const DIGITS_BEFORE_BYTES: usize = 4;
/// The lengths of an offset of 32 or 64 bits that has lost or gained a character.
const DAMAGED_OFFSET: RangeInclusive<usize> = 7..=17;
/// A line is a row, whatever it begins with, if half of this many tokens after that are numbers.
const TELLING_TOKENS: usize = 8;
/// The characters that `srec_cat` gives each byte.
const CELL: usize = 3;

pub enum Line {
    Row(Row),
    /// A row that this token spoils.
    Spoilt(Span),
    Other,
}

impl Line {
    /// Whether it has no groups of several bytes.
    pub fn is_same_in_either_order(&self) -> bool {
        match self {
            Self::Row(row) => row.agrees && row.bytes.len() == row.groups,
            Self::Spoilt(_) => false,
            Self::Other => true,
        }
    }
}

/// Whose layout a row has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    /// A colon after the offset, then groups of any size.
    Xxd,
    /// No colon, single bytes, and bars around the text.
    Hexdump,
    /// A colon, single bytes in fixed places, then `#` and the text of their low seven bits.
    SrecCat,
}

pub struct Row {
    pub tool: Tool,
    pub offset: u64,
    /// How many tokens after the offset are data.
    pub groups: usize,
    pub bytes: Vec<u8>,
    /// Whether the text column, if there is one, shows these bytes.
    pub agrees: bool,
    /// Each byte's distance from the offset, if the row leaves some places blank.
    pub places: Vec<u64>,
}

impl Row {
    pub fn start(&self) -> u64 {
        self.offset.saturating_add(self.places.first().copied().unwrap_or(0))
    }

    pub fn end(&self) -> u64 {
        self.offset.saturating_add(self.places.last().map_or(self.bytes.len() as u64, |last| last + 1))
    }

    /// Whether anything follows the data, given the line's tokens.
    pub fn has_column(&self, tokens: &[Span]) -> bool {
        tokens.len() > self.groups + 1
    }
}

/// How a byte appears in the text column.
pub fn shown(byte: u8) -> u8 {
    if (b' '..=b'~').contains(&byte) { byte } else { b'.' }
}

fn is_number(word: &[u8]) -> bool {
    hex::run(word) == word.len()
}

fn is_remark(word: &[u8]) -> bool {
    matches!(word, [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// Regroups a line's tokens so that two other styles of row can be read like the rows of `xxd` and `hexdump -C`.
/// J-Link puts ` =` after the offset, and some boot consoles put a dot after every fourth byte.
pub fn normalise(text: &[u8], tokens: &mut Vec<Span>) {
    let word = |token: &Span| &text[token.clone()];
    let [offset, second, third, ..] = &tokens[..] else { return };
    if offset.len() != OFFSET_DIGITS || !is_number(word(offset)) {
        return;
    }
    // J-Link's words are little-endian, unlike the groups of `xxd`, so only its rows of bytes are taken.
    if word(second) == b"=" && third.len() == 2 {
        let equals = tokens.remove(1);
        tokens[0].end = equals.end;
        return;
    }
    let Some(bar) = tokens.iter().position(|token| text[token.start] == b'|') else { return };
    for index in (1..bar).rev() {
        let token = tokens[index].clone();
        if matches!(word(&token), [_, _, b'.', _, _]) {
            tokens.splice(index..=index, [token.start..token.start + 2, token.end - 2..token.end]);
        }
    }
}

/// Reads a line, whose groups have their bytes in this `order`.
pub fn parse(text: &[u8], tokens: &[Span], order: ByteOrder) -> Line {
    let Some(parser) = Parser::new(text, tokens, order) else { return Line::Other };
    match parser.offset() {
        Some(offset) => parser.row(offset),
        None if parser.is_meant_as_row() => Line::Spoilt(parser.first.clone()),
        None => Line::Other,
    }
}

/// What may follow a text column that looks like more data.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Nothing,
    Remark,
}

struct Parser<'a> {
    text: &'a [u8],
    first: &'a Span,
    /// The first token, less its colon.
    digits: &'a [u8],
    has_colon: bool,
    rest: &'a [Span],
    /// How many of the rest, from the first on, could be data.
    numbers: usize,
    order: ByteOrder,
}

impl<'a> Parser<'a> {
    fn new(text: &'a [u8], tokens: &'a [Span], order: ByteOrder) -> Option<Self> {
        let (first, mut rest) = tokens.split_first()?;
        if rest.first().is_some_and(|token| is_remark(&text[token.clone()])) {
            rest = &[];
        }
        let offset = &text[first.clone()];
        let before_colon =
            offset.strip_suffix(b":").or(offset.strip_suffix(b" =").map(<[u8]>::trim_ascii_end));
        let has_colon = before_colon.is_some();
        let is_group = |token: &&Span| {
            let has_size = if has_colon { token.len().is_multiple_of(2) } else { token.len() == 2 };
            has_size && is_number(&text[(*token).clone()])
        };
        let numbers = rest.iter().take_while(is_group).count();
        let digits = before_colon.unwrap_or(&text[first.clone()]);
        Some(Self { text, first, digits, has_colon, rest, numbers, order })
    }

    fn word(&self, token: &Span) -> &'a [u8] {
        &self.text[token.clone()]
    }

    fn offset(&self) -> Option<u64> {
        let fewest = match (self.has_colon, self.numbers) {
            (false, _) => OFFSET_DIGITS,
            (true, 0) => DIGITS_BEFORE_COLON,
            (true, _) => DIGITS_BEFORE_BYTES,
        };
        parse_digits(self.digits, 16).filter(|_| self.digits.len() >= fewest)
    }

    /// Whether a line without a valid offset is a damaged row, rather than other text.
    fn is_meant_as_row(&self) -> bool {
        let digits = self.digits;
        let following = self.rest.iter().take(TELLING_TOKENS).map(|token| self.word(token));
        let numbers = following.filter(|word| word.len() > 1 && is_number(word)).count();
        let has_data = numbers * 2 >= TELLING_TOKENS && !is_remark(self.word(self.first));
        let is_like_offset = DAMAGED_OFFSET.contains(&digits.len())
            && words::look(digits, OFFSET_DIGITS) != Look::Prose
            && digits.contains(&b'0')
            && (self.numbers > 0 || self.rest.is_empty());
        let leading = hex::run(digits);
        let is_joined_to_data = leading >= *DAMAGED_OFFSET.start() && digits.get(leading) == Some(&b':');
        has_data || is_like_offset || is_joined_to_data
    }

    fn row(&self, offset: u64) -> Line {
        let from_srec_cat = match self.srec_cat_row(offset) {
            Some(row) if row.agrees => return Line::Row(row),
            doubtful => doubtful,
        };
        let laid_out = self.groups_by_layout();
        // Where the spacing was changed, the text column tells.
        let tries = [laid_out].into_iter().chain((1..=self.numbers.min(MOST_GROUPS)).rev());
        // Only then may a remark follow it, since a gap amid the data could pass for one before the text.
        let tries = tries.map(|groups| (groups, After::Nothing)).chain([(laid_out, After::Remark)]);
        let mut rows = tries
            .filter(|&(groups, _)| groups <= self.numbers)
            .map(|(groups, after)| self.row_of(offset, groups, after));
        if let Some(row) = rows.find(|row| row.agrees).or(from_srec_cat) {
            return if row.groups > 0 || self.rest.is_empty() { Line::Row(row) } else { Line::Other };
        }
        match self.rest[..laid_out].get(self.numbers) {
            Some(token) if self.numbers == 0 && words::look(self.word(token), 2) == Look::Prose => {
                Line::Other
            }
            Some(token) => Line::Spoilt(token.clone()),
            None => Line::Row(Row {
                agrees: laid_out == self.rest.len(),
                ..self.row_of(offset, laid_out, After::Remark)
            }),
        }
    }

    /// How many tokens come before a bar or a wider gap.
    fn groups_by_layout(&self) -> usize {
        let rest = self.rest;
        let begins_column = |&index: &usize| {
            if !self.has_colon {
                return self.text[rest[index].start] == b'|';
            }
            let follows_gap = index > 0 && rest[index].start > rest[index - 1].end + 1;
            let is_second_half = index == ROW / 2 && rest[index].len() == 2 && self.numbers >= ROW;
            follows_gap && !is_second_half
        };
        (0..rest.len()).find(begins_column).unwrap_or(rest.len())
    }

    /// The row whose data is the first `groups` tokens.
    fn row_of(&self, offset: u64, groups: usize, after: After) -> Row {
        let (data, column) = self.rest.split_at(groups);
        let mut bytes = Vec::new();
        for token in data {
            let at = bytes.len();
            bytes.extend(hex::bytes(self.word(token)));
            if self.order == ByteOrder::Little {
                bytes[at..].reverse();
            }
        }
        let (tool, bar) = if self.has_colon { (Tool::Xxd, None) } else { (Tool::Hexdump, Some(b'|')) };
        let expected = bar.into_iter().chain(bytes.iter().copied().map(shown)).chain(bar);
        // What looks like data is only taken for text if that explains the whole line.
        let must_be_all =
            groups < self.numbers && (after == After::Nothing || bytes.iter().all(|&byte| byte == b' '));
        let agrees = self.after_text(column, expected).is_some_and(|rest| rest.is_empty() || !must_be_all);
        Row { tool, offset, groups, bytes, agrees, places: Vec::new() }
    }

    fn srec_cat_row(&self, offset: u64) -> Option<Row> {
        let (data, column) = self.rest.split_at(self.numbers);
        let (last, mark) = (data.last()?, column.first()?);
        if !self.has_colon || data.iter().any(|token| token.len() != 2) || self.text[mark.start] != b'#' {
            return None;
        }
        let bytes: Vec<u8> = data.iter().flat_map(|token| hex::bytes(self.word(token))).collect();
        let expected = [b'#'].into_iter().chain(bytes.iter().map(|byte| shown(byte & 0x7F)));
        let agrees = self.after_text(column, expected).is_some_and(<[_]>::is_empty);

        let indent = |token: &Span| token.start.saturating_sub(self.first.end + 1);
        let is_in_cells = data.iter().all(|token| indent(token) % CELL == 0) && indent(mark) % CELL == 1;
        let has_blanks = is_in_cells && indent(last) / CELL >= data.len();
        let places = data.iter().filter(|_| has_blanks).map(|token| (indent(token) / CELL) as u64).collect();
        (agrees || is_in_cells).then_some(Row {
            tool: Tool::SrecCat,
            offset,
            groups: data.len(),
            bytes,
            agrees,
            places,
        })
    }

    /// What follows the `expected` text, if `tokens` begin with it. Blanks do not count, as mail drops them.
    fn after_text(&self, mut tokens: &'a [Span], expected: impl Iterator<Item = u8>) -> Option<&'a [Span]> {
        let mut expected = expected.filter(|&c| c != b' ').peekable();
        while expected.peek().is_some() {
            let word = self.word(tokens.split_off_first()?);
            if !word.iter().all(|&c| expected.next() == Some(c)) {
                return None;
            }
        }
        Some(tokens)
    }
}
