//! What gdb's `x/x` and OpenOCD's `mdb`, `mdh` and `mdw` print: `0x8000000 <name>:`, then words.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;
use hexdrop_core::text::hex;

use crate::codec::options::{ByteOrder, INPUT_BYTE_ORDER};
use crate::codec::words::{Cursor, Lexer, Lexicon, Model, Pattern, without_0x};
use crate::codec::{Evidence, Field, Marks, Reader, Share};

/// A symbol's name can hold `#`.
const LEXICON: Lexicon = Lexicon { line_comments: &["//"], block_comment: None, ..Lexicon::PLAIN };
/// Both tools give each word all of its digits.
const WORD_DIGITS: [usize; 4] = [2, 4, 8, 16];

struct Row<'a> {
    address: &'a Span,
    digits: &'a [u8],
    words: &'a [Span],
}

impl<'a> Row<'a> {
    fn of(text: &'a [u8], tokens: &'a [Span]) -> Option<Self> {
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

    /// OpenOCD has one blank before each word and no symbols. gdb has tabs, which a terminal turns into several.
    fn is_from_gdb(&self, text: &[u8], token: &Span) -> bool {
        text[self.address.end - 1] != b':' || matches!(text[..token.start], [.., b'\t'] | [.., b' ', b' '])
    }

    /// The digits of one of its words. In gdb's, those without `0x` are decimal.
    fn hex_digits(&self, text: &'a [u8], token: &Span) -> Option<&'a [u8]> {
        let digits = without_0x(&text[token.clone()]);
        let is_decimal = digits.len() == token.len() && self.is_from_gdb(text, token);
        let is_usual = token.len() == self.words[0].len() && WORD_DIGITS.contains(&digits.len());
        (!is_decimal && is_usual && hex::run(digits) == digits.len()).then_some(digits)
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut lexer, mut fitting, mut all) = (Lexer::new(text, &LEXICON), 0, 0);
    while lexer.advance() {
        let characters: usize = lexer.tokens.iter().map(Span::len).sum();
        let is_sound = |row: Row| row.words.first().is_some_and(|word| row.hex_digits(text, word).is_some());
        fitting += if Row::of(text, &lexer.tokens).is_some_and(is_sound) { characters } else { 0 };
        all += characters;
    }
    (Share::of(fitting, all) >= Share::Much).then(|| Evidence::layout(Marks::Own, fitting))
}

/// Whether any line begins as such a row.
pub fn occurs_in(text: &[u8]) -> bool {
    let mut lexer = Lexer::new(text, &LEXICON);
    while lexer.advance() {
        if Row::of(text, &lexer.tokens).is_some() {
            return true;
        }
    }
    false
}

pub fn read(reader: &mut Reader) {
    let (text, order) = (reader.text, reader.options.get(&INPUT_BYTE_ORDER));
    let (mut lexer, mut cursor, mut has_words) = (Lexer::new(text, &LEXICON), Cursor::new(None), false);
    while lexer.read_line(reader) {
        let Some(row) = Row::of(text, &lexer.tokens) else {
            pass_over(reader, &lexer.tokens);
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
        let model = Model {
            order: order.unwrap_or(ByteOrder::Little),
            ..Model::new(Some(row.address.clone()), row.words)
        };
        if let Some(pattern) = Pattern::of(&lexer, reader, &model) {
            pattern
                .follow(&mut lexer, |row| row.address == cursor.address && cursor.load_row(reader, row, 1));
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
        reader.mark(rest.clone(), Field::Skipped);
        return reader
            .warn(Code::Gap, rest, &|| "The debugger could not read the memory from here on.".into());
    }
    reader.damage(Code::Digit, rest, None, &|| {
        "This is not a word in hex like the first on its line. In gdb, use x/x.".into()
    });
}

/// Skips a command or a message, unless it is a row whose address is damaged.
fn pass_over(reader: &mut Reader, tokens: &[Span]) {
    let text = reader.text;
    let is_word = |token: &&Span| {
        let digits = without_0x(&text[(*token).clone()]);
        WORD_DIGITS.contains(&digits.len()) && hex::run(digits) == digits.len()
    };
    let words = tokens.iter().filter(is_word).count();
    // As when a pager's prompt stands before the row.
    let address = tokens.iter().position(|token| text[token.clone()].windows(2).any(|pair| pair == b"0x"));
    let mut pairs = tokens[address.unwrap_or(tokens.len())..].windows(2);
    let holds_row = pairs.any(|pair| text[pair[0].end - 1] == b':' && is_word(&&pair[1]));
    if holds_row || (words > 1 && Share::of(words, tokens.len()) == Share::NearlyAll) {
        reader.damage(Code::Syntax, tokens[0].clone(), None, &|| {
            "These words are not loaded, since their line does not begin with an address.".into()
        });
    } else {
        tokens.iter().for_each(|token| reader.skip(token.clone()));
    }
}
