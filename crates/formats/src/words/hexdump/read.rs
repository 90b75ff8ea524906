//! Reads a dump row by row, and accounts for what lies between the rows.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::{self, count, parse_digits};
use hexdrop_core::printable::excerpt;

use super::alike::load_alike;
use super::row::{DIGITS_BEFORE_COLON, Line, ROW, Row, Tool, normalise, parse};
use crate::codec::options::{ByteOrder, INPUT_BYTE_ORDER};
use crate::codec::words::{self, Lexer, Lexicon};
use crate::codec::{Evidence, Field, Marks, Reader, Share};

/// The text column can hold any comment mark.
const LEXICON: Lexicon = Lexicon { line_comments: &[], block_comment: None, ..Lexicon::PLAIN };

/// The text column says each byte again, and so serves as a checksum.
pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let mut lexer = Lexer::new(text, &LEXICON);
    let (mut checked, mut fitting, mut vague, mut all, mut has_colon) = (0, 0, 0, 0, false);
    let mut rows = 0;
    while lexer.advance() {
        normalise(text, &mut lexer.tokens);
        let tokens = &lexer.tokens;
        let characters: usize = tokens.iter().map(Span::len).sum();
        all += characters;
        let Line::Row(row @ Row { groups: 1.., .. }) = parse(text, tokens, ByteOrder::Big) else { continue };
        let is_marked = row.tool != Tool::Hexdump || row.has_column(tokens) || row.groups == ROW;
        if !is_marked || tokens[0].len() <= DIGITS_BEFORE_COLON {
            vague += characters;
            continue;
        }
        let agrees =
            row.agrees || matches!(parse(text, tokens, ByteOrder::Little), Line::Row(row) if row.agrees);
        fitting += characters;
        rows += 1;
        checked += if agrees && row.has_column(tokens) { characters } else { 0 };
        has_colon |= row.tool != Tool::Hexdump;
    }
    if checked > 0 && rows == 1 && Share::of(checked, all) < Share::NearlyAll {
        Some(Evidence::lone(fitting))
    } else if checked > 0 {
        Some(Evidence::checksums(checked, fitting))
    } else if Share::of(fitting, all) >= Share::Much {
        Some(Evidence::layout(if has_colon { Marks::Own } else { Marks::Shared }, fitting))
    } else if fitting > 0 || Share::of(vague, all) >= Share::Most {
        Some(Evidence::likeness("A line may be an address and its bytes, as a monitor prints them."))
    } else {
        None
    }
}

/// The order of the bytes in a group. The first row whose text column fits only one order decides.
fn byte_order(reader: &mut Reader) -> ByteOrder {
    let (text, mut word) = (reader.text, 1);
    let mut lexer = Lexer::new(text, &LEXICON);
    while !reader.options.is_given(&INPUT_BYTE_ORDER) && lexer.advance() {
        let Some(digits @ 3..) = lexer.tokens.get(1).map(Span::len) else { continue };
        let agrees = |order| matches!(parse(text, &lexer.tokens, order), Line::Row(row) if row.groups > 0 && row.agrees);
        match (agrees(ByteOrder::Big), agrees(ByteOrder::Little)) {
            (true, false) => return ByteOrder::Big,
            (false, true) => return ByteOrder::Little,
            // Plain xxd groups two bytes, and `xxd -e` four.
            (true, true) if digits > 4 => word = digits / 2,
            _ => {}
        }
    }
    if words::reads_little_endian(reader, word) { ByteOrder::Little } else { ByteOrder::Big }
}

/// What the rows so far mean for the next.
#[derive(Default)]
struct Dump {
    /// The last row with data, unless damage has come since.
    last: Option<Row>,
    /// The star that says that it repeats.
    star: Option<Span>,
    has_columns: bool,
    /// Whether something is missing if the text ends here.
    is_open: bool,
}

pub fn read(reader: &mut Reader) {
    let (text, mut order) = (reader.text, None);
    let (mut lexer, mut dump) = (Lexer::new(text, &LEXICON), Dump::default());
    while lexer.read_line(reader) {
        normalise(text, &mut lexer.tokens);
        let tokens = &lexer.tokens;
        if dump.last.is_some() && lexer.words().eq([b"*"]) {
            reader.mark(tokens[0].clone(), Field::Keyword);
            dump.star = Some(tokens[0].clone());
            continue;
        }
        let mut line = parse(text, tokens, order.unwrap_or(ByteOrder::Big));
        // Finding the order may take a pass over the whole text, which single bytes can do without.
        if order.is_none() && !line.is_same_in_either_order() {
            line = parse(text, tokens, *order.insert(byte_order(reader)));
        }
        match line {
            Line::Row(row) if row.groups > 0 || dump.last.is_some() => {
                let has_column = row.has_column(tokens);
                dump.take(reader, row, tokens);
                if let Some(last) = dump.last.as_mut().filter(|_| has_column) {
                    load_alike(reader, &mut lexer, last, order.unwrap_or(ByteOrder::Big));
                }
            }
            Line::Row(_) | Line::Other => tokens.iter().for_each(|token| reader.skip(token.clone())),
            Line::Spoilt(token) => {
                let found = &text[token.clone()];
                reader.damage(Code::Digit, token, None, &|| {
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
        reader.damage(Code::Syntax, star, None, &|| {
            "No offset follows, so nothing says how often the line repeats.".into()
        });
    } else if dump.is_open {
        reader.missing_end("closing offset, or text column in the last row");
    }
}

impl Dump {
    fn take(&mut self, reader: &mut Reader, row: Row, tokens: &[Span]) {
        match (self.last.take(), self.star.take()) {
            (Some(last), Some(star)) => repeat(reader, &last, row.start(), star),
            (Some(last), None) => check_gap(reader, last.end(), &row, &tokens[0]),
            (None, _) => {}
        }
        reader.mark(tokens[0].clone(), Field::Address);
        let has_column = row.has_column(tokens);
        let lacks_column = self.has_columns && !has_column && row.bytes.iter().any(|&byte| byte != b' ');
        self.is_open = row.groups > 0 && (row.tool == Tool::Hexdump || lacks_column);
        self.has_columns |= has_column;
        if row.groups > 0 {
            load(reader, &row, tokens);
            self.last = Some(row);
        }
    }
}

fn load(reader: &mut Reader, row: &Row, tokens: &[Span]) {
    let data = tokens[1].start..tokens[row.groups].end;
    let column = data.end..tokens[tokens.len() - 1].end;
    reader.mark(data.clone(), Field::Data);
    reader.mark(column.clone(), Field::Text);
    if row.places.is_empty() {
        reader.load(row.offset, &row.bytes, &data);
    }
    for (&place, &byte) in row.places.iter().zip(&row.bytes) {
        reader.load(row.offset.saturating_add(place), &[byte], &data);
    }
    if !row.agrees {
        reader.warn(Code::Doubtful, column, &|| {
            "The text column does not show these bytes. The hex digits count.".into()
        });
    }
}

/// Repeats a row up to the address `until`.
fn repeat(reader: &mut Reader, row: &Row, until: u64, star: Span) {
    match until.checked_sub(row.end()).filter(|length| length.is_multiple_of(row.bytes.len() as u64)) {
        Some(length) => reader.load_repeated(row.end(), &row.bytes, length, &star),
        None => reader.damage(Code::Syntax, star, None, &|| {
            "The next offset is no whole number of repeats away.".into()
        }),
    }
}

/// Tells of a row that does not begin at the `end` of the one before.
fn check_gap(reader: &mut Reader, end: u64, row: &Row, offset: &Span) {
    if row.start() == end {
        return;
    }
    let as_decimal = parse_digits(number::hex(row.offset, 1).as_bytes(), 10);
    if row.tool != Tool::SrecCat && as_decimal == Some(end) {
        return reader.damage(Code::Syntax, offset.clone(), None, &|| {
            "The offsets are decimal. Make the dump with offsets in hex.".into()
        });
    }
    reader.warn(Code::Gap, offset.clone(), &|| match row.start().checked_sub(end) {
        Some(gap) => format!("The dump has no line for the {} at {}.", count(gap, "byte"), hex_address(end)),
        None => format!("The offset goes back from {}.", hex_address(end)),
    });
}
