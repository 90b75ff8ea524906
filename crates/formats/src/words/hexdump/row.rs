//! Parses one line of a hex dump.

use std::ops::RangeInclusive;

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::hex;

use crate::codec::options::ByteOrder;
use crate::codec::words::{self, TokenClass};

/// The number of bytes in a full row, with the tools' default settings.
pub const ROW_BYTES: usize = 16;
/// The maximum number of groups that are tried as data when the spacing does not show where the data ends.
const MAX_GROUPS: usize = 32;
/// The minimum number of digits in an offset. Fewer are accepted before a colon, and fewer still if bytes follow.
const OFFSET_DIGITS: usize = 8;
pub const MIN_DIGITS_BEFORE_COLON: usize = 6;
const MIN_DIGITS_BEFORE_BYTES: usize = 4;
/// The lengths of an offset of 32 or 64 bits that has lost or gained a character.
const DAMAGED_OFFSET_LENGTHS: RangeInclusive<usize> = 7..=17;
/// A line is a row, whatever its first token, if the next tokens (up to this many) include half this many numbers.
const SAMPLED_TOKENS: usize = 8;
/// The number of characters that `srec_cat` uses for each byte.
const CELL_WIDTH: usize = 3;

/// The result of parsing one line of a hex dump.
pub enum DumpLine {
    Row(DumpRow),
    /// A row that is invalid because of this token.
    Invalid(Span),
    Other,
}

impl DumpLine {
    /// Whether the line can be read without knowing the byte order of multi-byte groups.
    pub fn is_same_in_either_order(&self) -> bool {
        match self {
            Self::Row(row) => row.text_matches && row.bytes.len() == row.groups,
            Self::Invalid(_) => false,
            Self::Other => true,
        }
    }
}

/// The tool whose layout a row has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DumpTool {
    /// A colon after the offset, then groups of any size.
    Xxd,
    /// No colon, single bytes, and bars around the text.
    Hexdump,
    /// A colon, single bytes in fixed columns, then `#` and the text of their low seven bits.
    SrecCat,
}

/// A parsed row of a hex dump.
pub struct DumpRow {
    pub tool: DumpTool,
    pub offset: u64,
    /// How many tokens after the offset are data.
    pub groups: usize,
    pub bytes: Vec<u8>,
    /// Whether the text column, if there is one, shows these bytes.
    pub text_matches: bool,
    /// Each byte's distance from the offset, if the row has empty columns. Otherwise empty.
    pub byte_offsets: Vec<u64>,
}

impl DumpRow {
    pub fn start(&self) -> u64 {
        self.offset.saturating_add(self.byte_offsets.first().copied().unwrap_or(0))
    }

    pub fn end(&self) -> u64 {
        self.offset.saturating_add(self.byte_offsets.last().map_or(self.bytes.len() as u64, |last| last + 1))
    }

    /// Whether anything follows the data, given the line's tokens.
    pub fn has_text_column(&self, tokens: &[Span]) -> bool {
        tokens.len() > self.groups + 1
    }
}

/// Returns the character that represents `byte` in the text column.
pub fn text_column_char(byte: u8) -> u8 {
    if (b' '..=b'~').contains(&byte) { byte } else { b'.' }
}

fn is_number(word: &[u8]) -> bool {
    hex::count_digits(word) == word.len()
}

fn is_comment(word: &[u8]) -> bool {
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
    // J-Link's words are little-endian, unlike the groups of `xxd`, so only its rows of bytes are accepted.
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

/// Parses a line. `order` is the byte order within each group.
pub fn parse(text: &[u8], tokens: &[Span], order: ByteOrder) -> DumpLine {
    let Some(parser) = RowParser::new(text, tokens, order) else { return DumpLine::Other };
    match parser.offset() {
        Some(offset) => parser.row(offset),
        None if parser.is_damaged_row() => DumpLine::Invalid(parser.first.clone()),
        None => DumpLine::Other,
    }
}

/// What may follow a text column that looks like more data.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trailing {
    Nothing,
    Comment,
}

struct RowParser<'a> {
    text: &'a [u8],
    first: &'a Span,
    /// The first token, without its colon.
    digits: &'a [u8],
    has_colon: bool,
    rest: &'a [Span],
    /// How many tokens at the start of `rest` could be data.
    numbers: usize,
    order: ByteOrder,
}

impl<'a> RowParser<'a> {
    fn new(text: &'a [u8], tokens: &'a [Span], order: ByteOrder) -> Option<Self> {
        let (first, mut rest) = tokens.split_first()?;
        if rest.first().is_some_and(|token| is_comment(&text[token.clone()])) {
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
        let min_digits = match (self.has_colon, self.numbers) {
            (false, _) => OFFSET_DIGITS,
            (true, 0) => MIN_DIGITS_BEFORE_COLON,
            (true, _) => MIN_DIGITS_BEFORE_BYTES,
        };
        parse_digits(self.digits, 16).filter(|_| self.digits.len() >= min_digits)
    }

    /// Whether a line without a valid offset is a damaged row, rather than other text.
    fn is_damaged_row(&self) -> bool {
        let digits = self.digits;
        let following = self.rest.iter().take(SAMPLED_TOKENS).map(|token| self.word(token));
        let numbers = following.filter(|word| word.len() > 1 && is_number(word)).count();
        let has_data = numbers * 2 >= SAMPLED_TOKENS && !is_comment(self.word(self.first));
        let is_like_offset = DAMAGED_OFFSET_LENGTHS.contains(&digits.len())
            && words::classify_token(digits, OFFSET_DIGITS) != TokenClass::Text
            && digits.contains(&b'0')
            && (self.numbers > 0 || self.rest.is_empty());
        let leading = hex::count_digits(digits);
        let is_joined_to_data =
            leading >= *DAMAGED_OFFSET_LENGTHS.start() && digits.get(leading) == Some(&b':');
        has_data || is_like_offset || is_joined_to_data
    }

    fn row(&self, offset: u64) -> DumpLine {
        let from_srec_cat = match self.srec_cat_row(offset) {
            Some(row) if row.text_matches => return DumpLine::Row(row),
            mismatched => mismatched,
        };
        let layout_groups = self.groups_by_layout();
        // If the spacing was changed, the text column shows where the data ends.
        let candidates = [layout_groups].into_iter().chain((1..=self.numbers.min(MAX_GROUPS)).rev());
        // Allow a comment after the text column only in the last candidate, because a gap within the data could be
        // mistaken for the gap before the text column.
        let candidates =
            candidates.map(|groups| (groups, Trailing::Nothing)).chain([(layout_groups, Trailing::Comment)]);
        let mut rows = candidates
            .filter(|&(groups, _)| groups <= self.numbers)
            .map(|(groups, trailing)| self.row_with_groups(offset, groups, trailing));
        if let Some(row) = rows.find(|row| row.text_matches).or(from_srec_cat) {
            return if row.groups > 0 || self.rest.is_empty() { DumpLine::Row(row) } else { DumpLine::Other };
        }
        match self.rest[..layout_groups].get(self.numbers) {
            Some(token)
                if self.numbers == 0 && words::classify_token(self.word(token), 2) == TokenClass::Text =>
            {
                DumpLine::Other
            }
            Some(token) => DumpLine::Invalid(token.clone()),
            None => DumpLine::Row(DumpRow {
                text_matches: layout_groups == self.rest.len(),
                ..self.row_with_groups(offset, layout_groups, Trailing::Comment)
            }),
        }
    }

    /// Returns how many tokens come before a bar or a wider gap.
    fn groups_by_layout(&self) -> usize {
        let rest = self.rest;
        let begins_column = |&index: &usize| {
            if !self.has_colon {
                return self.text[rest[index].start] == b'|';
            }
            let follows_gap = index > 0 && rest[index].start > rest[index - 1].end + 1;
            let is_second_half =
                index == ROW_BYTES / 2 && rest[index].len() == 2 && self.numbers >= ROW_BYTES;
            follows_gap && !is_second_half
        };
        (0..rest.len()).find(begins_column).unwrap_or(rest.len())
    }

    /// Builds the row whose data is the first `groups` tokens.
    fn row_with_groups(&self, offset: u64, groups: usize, trailing: Trailing) -> DumpRow {
        let (data, column) = self.rest.split_at(groups);
        let mut bytes = Vec::new();
        for token in data {
            let at = bytes.len();
            bytes.extend(hex::bytes(self.word(token)));
            if self.order == ByteOrder::Little {
                bytes[at..].reverse();
            }
        }
        let (tool, bar) =
            if self.has_colon { (DumpTool::Xxd, None) } else { (DumpTool::Hexdump, Some(b'|')) };
        let expected = bar.into_iter().chain(bytes.iter().copied().map(text_column_char)).chain(bar);
        // Tokens that look like data are treated as the text column only if that explains the whole line.
        let must_match_whole_line = groups < self.numbers
            && (trailing == Trailing::Nothing || bytes.iter().all(|&byte| byte == b' '));
        let agrees =
            self.after_text(column, expected).is_some_and(|rest| rest.is_empty() || !must_match_whole_line);
        DumpRow { tool, offset, groups, bytes, text_matches: agrees, byte_offsets: Vec::new() }
    }

    fn srec_cat_row(&self, offset: u64) -> Option<DumpRow> {
        let (data, column) = self.rest.split_at(self.numbers);
        let (last, mark) = (data.last()?, column.first()?);
        if !self.has_colon || data.iter().any(|token| token.len() != 2) || self.text[mark.start] != b'#' {
            return None;
        }
        let bytes: Vec<u8> = data.iter().flat_map(|token| hex::bytes(self.word(token))).collect();
        let expected = [b'#'].into_iter().chain(bytes.iter().map(|byte| text_column_char(byte & 0x7F)));
        let agrees = self.after_text(column, expected).is_some_and(<[_]>::is_empty);

        let indent = |token: &Span| token.start.saturating_sub(self.first.end + 1);
        let is_in_cells =
            data.iter().all(|token| indent(token) % CELL_WIDTH == 0) && indent(mark) % CELL_WIDTH == 1;
        let has_gaps = is_in_cells && indent(last) / CELL_WIDTH >= data.len();
        let places =
            data.iter().filter(|_| has_gaps).map(|token| (indent(token) / CELL_WIDTH) as u64).collect();
        (agrees || is_in_cells).then_some(DumpRow {
            tool: DumpTool::SrecCat,
            offset,
            groups: data.len(),
            bytes,
            text_matches: agrees,
            byte_offsets: places,
        })
    }

    /// Returns the tokens after the `expected` text, if `tokens` start with that text. Spaces are ignored, because
    /// email can drop them.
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
