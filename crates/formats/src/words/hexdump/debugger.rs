//! Reads the output of gdb's `x/x` and OpenOCD's `mdb`, `mdh` and `mdw`: `0x8000000 <name>:`, then words.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::hex;

use crate::codec::options::{ByteOrder, INPUT_BYTE_ORDER};
use crate::codec::words::{Lexer, LexerRules, LinePattern, LineTemplate, LoadCursor, without_0x};
use crate::codec::{Evidence, FieldKind, LayoutMarkers, Proportion, Reader};

/// `#` does not start a comment, because a symbol name can contain it.
const LEXER_RULES: LexerRules =
    LexerRules { line_comments: &["//"], block_comment: None, ..LexerRules::PLAIN };
/// Both tools pad each word to its full width.
const WORD_DIGITS: [usize; 4] = [2, 4, 8, 16];

struct DebuggerRow<'a> {
    address: &'a Span,
    digits: &'a [u8],
    words: &'a [Span],
}

impl<'a> DebuggerRow<'a> {
    fn parse(text: &'a [u8], tokens: &'a [Span]) -> Option<Self> {
        let word = |token: &Span| &text[token.clone()];
        let (address, rest) = tokens.split_first()?;
        let digits = word(address).strip_prefix(b"0x")?;
        if let Some(digits) = digits.strip_suffix(b":") {
            return Some(Self { address, digits, words: rest });
        }
        rest.first().filter(|symbol| word(symbol).starts_with(b"<"))?;
        let last = rest.iter().rposition(|token| word(token).ends_with(b">:"))?;
        Some(Self { address, digits, words: &rest[last + 1..] })
    }

    /// OpenOCD prints one space before each word and no symbols. gdb prints tabs, which a terminal expands to spaces.
    fn is_from_gdb(&self, text: &[u8], token: &Span) -> bool {
        text[self.address.end - 1] != b':' || matches!(text[..token.start], [.., b'\t'] | [.., b' ', b' '])
    }

    /// Returns the digits of a word if it is valid hex. In gdb's output, words without `0x` are decimal.
    fn hex_digits(&self, text: &'a [u8], token: &Span) -> Option<&'a [u8]> {
        let digits = without_0x(&text[token.clone()]);
        let is_decimal = digits.len() == token.len() && self.is_from_gdb(text, token);
        let has_expected_length = token.len() == self.words[0].len() && WORD_DIGITS.contains(&digits.len());
        (!is_decimal && has_expected_length && hex::count_digits(digits) == digits.len()).then_some(digits)
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut lexer, mut matching, mut all) = (Lexer::new(text, &LEXER_RULES), 0, 0);
    while lexer.advance() {
        let characters: usize = lexer.tokens.iter().map(Span::len).sum();
        let is_valid =
            |row: DebuggerRow| row.words.first().is_some_and(|word| row.hex_digits(text, word).is_some());
        matching +=
            if DebuggerRow::parse(text, &lexer.tokens).is_some_and(is_valid) { characters } else { 0 };
        all += characters;
    }
    (Proportion::of(matching, all) >= Proportion::Much)
        .then(|| Evidence::layout(LayoutMarkers::Unique, matching))
}

/// Whether any line starts like a row of debugger output.
pub fn has_any_row(text: &[u8]) -> bool {
    let mut lexer = Lexer::new(text, &LEXER_RULES);
    while lexer.advance() {
        if DebuggerRow::parse(text, &lexer.tokens).is_some() {
            return true;
        }
    }
    false
}

pub fn read(reader: &mut Reader) {
    let (text, order) = (reader.text, reader.options.get(&INPUT_BYTE_ORDER));
    let (mut lexer, mut cursor, mut has_words) =
        (Lexer::new(text, &LEXER_RULES), LoadCursor::new(None), false);
    while lexer.read_line(reader) {
        let Some(row) = DebuggerRow::parse(text, &lexer.tokens) else {
            skip_line(reader, &lexer.tokens);
            continue;
        };
        let expected = cursor.address;
        cursor.seek(reader, row.address, row.digits, 1);
        if let Some(end) =
            expected.filter(|&end| parse_digits(row.digits, 16).is_some_and(|address| address != end))
        {
            reader.warn(Code::Gap, row.address.clone(), &|| {
                format!("The line before ends at {}.", hex_address(end))
            });
        }
        for token in row.words {
            let Some(digits) = row.hex_digits(text, token) else {
                reject(reader, token.start..row.words[row.words.len() - 1].end);
                cursor.address = None;
                break;
            };
            let mut bytes: Vec<u8> = hex::bytes(digits).collect();
            if order != Some(ByteOrder::Big) {
                bytes.reverse();
            }
            has_words |= bytes.len() > 1;
            cursor.load(reader, token, &bytes);
        }
        let model = LineTemplate {
            order: order.unwrap_or(ByteOrder::Little),
            ..LineTemplate::new(Some(row.address.clone()), row.words)
        };
        if let Some(pattern) = LinePattern::from_template(&lexer, reader, &model) {
            pattern.read_matching_lines(&mut lexer, |row| {
                row.address == cursor.address && cursor.load_row(reader, row, 1)
            });
        }
    }
    if has_words && order.is_none() {
        let message = "A debugger prints words without their byte order. They are read as little-endian, as most processors are.";
        let warning = Diagnostic::warning(Code::Assumed, message);
        reader
            .log
            .push(warning.with_remedy("Read as big-endian", INPUT_BYTE_ORDER.set_to(Some(ByteOrder::Big))));
    }
    reader.meta.is_little_endian = has_words && order != Some(ByteOrder::Big);
}

fn reject(reader: &mut Reader, rest: Span) {
    if reader.text[rest.clone()].starts_with(b"Cannot access") {
        reader.mark(rest.clone(), FieldKind::Skipped);
        return reader
            .warn(Code::Gap, rest, &|| "The debugger could not read the memory from here on.".into());
    }
    reader.report_damage(Code::Digit, rest, None, &|| {
        "This is not a hex word as wide as the first on its line. In gdb, use x/x.".into()
    });
}

/// Skips a debugger command or message, or reports the line if it is a row with a damaged address.
fn skip_line(reader: &mut Reader, tokens: &[Span]) {
    let text = reader.text;
    let is_word = |token: &&Span| {
        let digits = without_0x(&text[(*token).clone()]);
        WORD_DIGITS.contains(&digits.len()) && hex::count_digits(digits) == digits.len()
    };
    let words = tokens.iter().filter(is_word).count();
    // A row may start in the middle of the line, for example after a pager's prompt.
    let address = tokens.iter().position(|token| text[token.clone()].windows(2).any(|pair| pair == b"0x"));
    let mut pairs = tokens[address.unwrap_or(tokens.len())..].windows(2);
    let contains_row = pairs.any(|pair| text[pair[0].end - 1] == b':' && is_word(&&pair[1]));
    if contains_row || (words > 1 && Proportion::of(words, tokens.len()) == Proportion::NearlyAll) {
        reader.report_damage(Code::Syntax, tokens[0].clone(), None, &|| {
            "These words are not loaded, since their line does not begin with an address.".into()
        });
    } else {
        tokens.iter().for_each(|token| reader.skip(token.clone()));
    }
}
