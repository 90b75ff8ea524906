//! Reads a hex dump row by row, including the repeats and gaps between rows.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::{self, count, parse_digits};
use hexdrop_core::printable::excerpt;

use super::fast_path::load_matching_rows;
use super::row::{DumpLine, DumpRow, DumpTool, MIN_DIGITS_BEFORE_COLON, ROW_BYTES, normalise, parse};
use crate::codec::options::{ByteOrder, INPUT_BYTE_ORDER};
use crate::codec::words::{self, Lexer, LexerRules};
use crate::codec::{Evidence, FieldKind, LayoutMarkers, Proportion, Reader};

/// No comments are recognised, because the text column can contain any comment marker.
const LEXER_RULES: LexerRules = LexerRules { line_comments: &[], block_comment: None, ..LexerRules::PLAIN };

/// Detects a hex dump. The text column repeats each byte, so it counts as a checksum.
pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let mut lexer = Lexer::new(text, &LEXER_RULES);
    let (mut checked, mut matching, mut ambiguous, mut all, mut has_colon) = (0, 0, 0, 0, false);
    let mut rows = 0;
    while lexer.advance() {
        normalise(text, &mut lexer.tokens);
        let tokens = &lexer.tokens;
        let characters: usize = tokens.iter().map(Span::len).sum();
        all += characters;
        let DumpLine::Row(row @ DumpRow { groups: 1.., .. }) = parse(text, tokens, ByteOrder::Big) else {
            continue;
        };
        let has_dump_layout =
            row.tool != DumpTool::Hexdump || row.has_text_column(tokens) || row.groups == ROW_BYTES;
        if !has_dump_layout || tokens[0].len() <= MIN_DIGITS_BEFORE_COLON {
            ambiguous += characters;
            continue;
        }
        let text_matches = row.text_matches
            || matches!(parse(text, tokens, ByteOrder::Little), DumpLine::Row(row) if row.text_matches);
        matching += characters;
        rows += 1;
        checked += if text_matches && row.has_text_column(tokens) { characters } else { 0 };
        has_colon |= row.tool != DumpTool::Hexdump;
    }
    if checked > 0 && rows == 1 && Proportion::of(checked, all) < Proportion::NearlyAll {
        Some(Evidence::single_record(matching))
    } else if checked > 0 {
        Some(Evidence::checksums(checked, matching))
    } else if Proportion::of(matching, all) >= Proportion::Much {
        Some(Evidence::layout(
            if has_colon { LayoutMarkers::Unique } else { LayoutMarkers::Shared },
            matching,
        ))
    } else if matching > 0 || Proportion::of(ambiguous, all) >= Proportion::Most {
        Some(Evidence::resemblance("A line may be an address and its bytes, as a monitor prints them."))
    } else {
        None
    }
}

/// Finds the byte order within a group. The first row whose text column matches only one order decides.
fn byte_order(reader: &mut Reader) -> ByteOrder {
    let (text, mut word) = (reader.text, 1);
    let mut lexer = Lexer::new(text, &LEXER_RULES);
    while !reader.options.is_given(&INPUT_BYTE_ORDER) && lexer.advance() {
        let Some(digits @ 3..) = lexer.tokens.get(1).map(Span::len) else { continue };
        let text_matches = |order| matches!(parse(text, &lexer.tokens, order), DumpLine::Row(row) if row.groups > 0 && row.text_matches);
        match (text_matches(ByteOrder::Big), text_matches(ByteOrder::Little)) {
            (true, false) => return ByteOrder::Big,
            (false, true) => return ByteOrder::Little,
            // Plain xxd groups two bytes, and `xxd -e` four.
            (true, true) if digits > 4 => word = digits / 2,
            _ => {}
        }
    }
    if words::reads_little_endian(reader, word) { ByteOrder::Little } else { ByteOrder::Big }
}

/// The state that is carried from one row to the next.
#[derive(Default)]
struct DumpState {
    /// The last row with data, or `None` if a damaged row came after it.
    last: Option<DumpRow>,
    /// The `*` line that marks the last row as repeated.
    star: Option<Span>,
    has_text_columns: bool,
    /// Whether the dump is incomplete if the text ends here.
    expects_more: bool,
}

pub fn read(reader: &mut Reader) {
    let (text, mut order) = (reader.text, None);
    let (mut lexer, mut dump) = (Lexer::new(text, &LEXER_RULES), DumpState::default());
    while lexer.read_line(reader) {
        normalise(text, &mut lexer.tokens);
        let tokens = &lexer.tokens;
        if dump.last.is_some() && lexer.words().eq([b"*"]) {
            reader.mark(tokens[0].clone(), FieldKind::Keyword);
            dump.star = Some(tokens[0].clone());
            continue;
        }
        let mut line = parse(text, tokens, order.unwrap_or(ByteOrder::Big));
        // Finding the byte order may take a pass over the whole text, so avoid it while all groups are single bytes.
        if order.is_none() && !line.is_same_in_either_order() {
            line = parse(text, tokens, *order.insert(byte_order(reader)));
        }
        match line {
            DumpLine::Row(row) if row.groups > 0 || dump.last.is_some() => {
                let has_column = row.has_text_column(tokens);
                dump.add_row(reader, row, tokens);
                if let Some(last) = dump.last.as_mut().filter(|_| has_column) {
                    load_matching_rows(reader, &mut lexer, last, order.unwrap_or(ByteOrder::Big));
                }
            }
            DumpLine::Row(_) | DumpLine::Other => tokens.iter().for_each(|token| reader.skip(token.clone())),
            DumpLine::Invalid(token) => {
                let found = &text[token.clone()];
                reader.report_damage(Code::Digit, token, None, &|| {
                    format!(
                        "“{}” is not an offset or bytes in hex, as xxd and hexdump -C write them.",
                        excerpt(found)
                    )
                });
                (dump.last, dump.star) = (None, None);
            }
        }
    }
    if let Some(star) = dump.star {
        reader.report_damage(Code::Syntax, star, None, &|| {
            "No offset follows, so the number of repeats is unknown.".into()
        });
    } else if dump.expects_more {
        reader.warn_missing_end("closing offset, or text column in the last row");
    }
}

impl DumpState {
    fn add_row(&mut self, reader: &mut Reader, row: DumpRow, tokens: &[Span]) {
        match (self.last.take(), self.star.take()) {
            (Some(last), Some(star)) => repeat(reader, &last, row.start(), star),
            (Some(last), None) => check_gap(reader, last.end(), &row, &tokens[0]),
            (None, _) => {}
        }
        reader.mark(tokens[0].clone(), FieldKind::Address);
        let has_column = row.has_text_column(tokens);
        let lacks_text_column =
            self.has_text_columns && !has_column && row.bytes.iter().any(|&byte| byte != b' ');
        self.expects_more = row.groups > 0 && (row.tool == DumpTool::Hexdump || lacks_text_column);
        self.has_text_columns |= has_column;
        if row.groups > 0 {
            load(reader, &row, tokens);
            self.last = Some(row);
        }
    }
}

fn load(reader: &mut Reader, row: &DumpRow, tokens: &[Span]) {
    let data = tokens[1].start..tokens[row.groups].end;
    let column = data.end..tokens[tokens.len() - 1].end;
    reader.mark(data.clone(), FieldKind::Data);
    reader.mark(column.clone(), FieldKind::Text);
    if row.byte_offsets.is_empty() {
        reader.load(row.offset, &row.bytes, &data);
    }
    for (&byte_offset, &byte) in row.byte_offsets.iter().zip(&row.bytes) {
        reader.load(row.offset.saturating_add(byte_offset), &[byte], &data);
    }
    if !row.text_matches {
        reader.warn(Code::Doubtful, column, &|| {
            "The text column does not match these bytes. The hex digits are used.".into()
        });
    }
}

/// Repeats a row up to the address `until`.
fn repeat(reader: &mut Reader, row: &DumpRow, until: u64, star: Span) {
    match until.checked_sub(row.end()).filter(|length| length.is_multiple_of(row.bytes.len() as u64)) {
        Some(length) => reader.load_repeated(row.end(), &row.bytes, length, &star),
        None => reader.report_damage(Code::Syntax, star, None, &|| {
            "The next offset is not a whole number of repeats away.".into()
        }),
    }
}

/// Reports a row that does not start at `end`, the end of the previous row.
fn check_gap(reader: &mut Reader, end: u64, row: &DumpRow, offset: &Span) {
    if row.start() == end {
        return;
    }
    let as_decimal = parse_digits(number::hex(row.offset, 1).as_bytes(), 10);
    if row.tool != DumpTool::SrecCat && as_decimal == Some(end) {
        return reader.report_damage(Code::Syntax, offset.clone(), None, &|| {
            "The offsets are decimal. Make the dump with offsets in hex.".into()
        });
    }
    reader.warn(Code::Gap, offset.clone(), &|| match row.start().checked_sub(end) {
        Some(gap) => format!("The dump has no line for the {} at {}.", count(gap, "byte"), hex_address(end)),
        None => format!("The offset goes back from {}.", hex_address(end)),
    });
}
