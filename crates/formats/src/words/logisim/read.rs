//! Reads version 2's runs, and version 3's words or bytes, with or without addresses.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;

use crate::codec::words::{
    Lexer, LexerRules, LineItem, NumberToken, TokenClass, WordListLoader, ZeroPadding, address_and_values,
    classify_addressed, line_items, without_0x,
};
use crate::codec::{Evidence, FieldKind, Reader};

const ADDRESS_DELIMITER: &[u8] = b":";
/// The keywords that may follow the version in the header.
const TAGS: [&str; 10] =
    ["raw", "hex", "binary", "ascii", "words", "bytes", "plain", "addressed", "big-endian", "little-endian"];

#[derive(Clone, Copy, Default)]
struct HeaderStyle {
    has_addresses: bool,
    /// Whether the file lists the memory's bytes, regardless of its word width.
    is_bytes: bool,
    is_hex: bool,
    /// Whether the header says neither `plain` nor `addressed`. A colon then shows that there are addresses.
    may_have_addresses: bool,
}

impl HeaderStyle {
    /// Parses a header at the start of `tokens`. Returns the style and the number of tokens in the header.
    fn parse(text: &[u8], tokens: &[Span]) -> Option<(Self, usize)> {
        let is = |token: &Span, word: &str| text[token.clone()].eq_ignore_ascii_case(word.as_bytes());
        let (_, rest) =
            tokens.split_first().filter(|(version, _)| is(version, "v2.0") || is(version, "v3.0"))?;
        let tags = &rest[..rest.iter().take_while(|token| TAGS.iter().any(|tag| is(token, tag))).count()];
        let has = |tag: &str| tags.iter().any(|token| is(token, tag));
        let style = Self {
            has_addresses: has("addressed"),
            is_bytes: has("bytes"),
            is_hex: has("raw") || has("hex"),
            may_have_addresses: has("hex") && !has("plain") && !has("addressed"),
        };
        (!tags.is_empty()).then_some((style, 1 + tags.len()))
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let mut lexer = Lexer::new(text, &LexerRules::PLAIN);
    while lexer.advance() {
        if HeaderStyle::parse(text, &lexer.tokens).is_some() {
            return Some(Evidence::SIGNATURE);
        }
    }
    None
}

fn classify(token: &[u8]) -> TokenClass {
    classify_addressed(token, b":*")
}

pub fn read(reader: &mut Reader) {
    WordListLoader::read(reader, 0, ZeroPadding::Rare, &|reader, list| {
        let (mut lexer, mut header_style) =
            (Lexer::new(reader.text, &LexerRules::PLAIN), None::<HeaderStyle>);
        while lexer.read_line(reader) {
            let mut tokens = &lexer.tokens[..];
            if let Some((style, length)) = HeaderStyle::parse(reader.text, tokens) {
                if !apply_header(reader, list, style, tokens[0].start..tokens[length - 1].end) {
                    return;
                }
                (header_style, tokens) = (Some(style), &tokens[length..]);
            }
            if let Some(style) = header_style.as_mut().filter(|style| style.may_have_addresses) {
                style.has_addresses |= tokens
                    .first()
                    .is_some_and(|first| reader.text[first.clone()].ends_with(ADDRESS_DELIMITER));
            }
            let style = header_style.unwrap_or_default();
            if style.has_addresses {
                tokens = cut_at_double_space(reader, tokens);
            }
            let data = list.cursor.select_data(reader, tokens, &classify);
            load_line(reader, list, style, data);
            if !style.is_bytes
                && data.len() == lexer.tokens.len()
                && let Some((address, words)) = address_and_values(items_of(reader.text, style, data))
                && let Some(pattern) = list.pattern(&lexer, reader, address, &words)
            {
                let word = list.word_bytes();
                pattern.read_matching_lines(&mut lexer, |row| list.load_row(reader, row, word));
            }
        }
    });
}

/// Applies a header line. Returns whether the data after it can be read.
fn apply_header(reader: &mut Reader, list: &mut WordListLoader, style: HeaderStyle, span: Span) -> bool {
    reader.mark(span.clone(), FieldKind::Keyword);
    if !style.is_hex {
        let message =
            "Only hex Logisim images can be read. Save it as “v3.0 hex words”, or as a plain binary file.";
        reader.log.push(Diagnostic::error(Code::Syntax, message).at(span));
        return false;
    }
    if list.cursor.in_data {
        reader.report_damage(Code::Syntax, span, None, &|| {
            "There is data or another header before this one. Were two files joined?".into()
        });
    }
    list.cursor.in_data = true;
    if style.is_bytes {
        list.set_stated_width(8);
    }
    true
}

/// Returns the tokens before the first double space in the data. On a line with an address, Logisim ignores the rest,
/// which may show the data as text.
fn cut_at_double_space<'t>(reader: &mut Reader, tokens: &'t [Span]) -> &'t [Span] {
    let text = reader.text;
    let follows_gap = |&index: &usize| text[tokens[index - 1].end..tokens[index].start].starts_with(b"  ");
    let Some(first) = (2..tokens.len()).find(follows_gap) else { return tokens };
    let span = tokens[first].start..tokens[tokens.len() - 1].end;
    let digits = |token: &Span| without_0x(&text[token.clone()]);
    if tokens[first..]
        .iter()
        .map(digits)
        .all(|word| word.len() == digits(&tokens[1]).len() && classify(word) == TokenClass::Data)
    {
        reader.warn(Code::Doubtful, span.clone(), &|| {
            "Logisim ignores what follows two spaces, so this is not loaded.".into()
        });
    }
    reader.skip(span);
    &tokens[..first]
}

fn items_of<'a>(
    text: &'a [u8],
    style: HeaderStyle,
    tokens: &'a [Span],
) -> impl Iterator<Item = LineItem> + 'a {
    let delimiters = if style.has_addresses { ADDRESS_DELIMITER } else { b"" };
    line_items(text, tokens, delimiters).enumerate().map(move |(index, item)| match item {
        // The colon is optional.
        LineItem::Value(token) if style.has_addresses && index == 0 => LineItem::Address(token),
        item => item,
    })
}

fn load_line(reader: &mut Reader, list: &mut WordListLoader, style: HeaderStyle, tokens: &[Span]) {
    let text = reader.text;
    for item in items_of(text, style, tokens) {
        match item {
            LineItem::Address(token) => list.seek(reader, &token, without_0x(&text[token.clone()])),
            LineItem::Value(token) if style.is_bytes => {
                list.cursor.load_hex_string(reader, &token, without_0x(&text[token.clone()]))
            }
            LineItem::Value(token) => load_run(reader, list, &token),
        }
    }
}

/// Loads a single word, or a run written as `count*word` with a decimal count.
fn load_run(reader: &mut Reader, list: &mut WordListLoader, token: &Span) {
    let found = &reader.text[token.clone()];
    let run = memchr::memchr(b'*', found)
        .and_then(|star| Some((parse_digits(&found[..star], 10)?, &found[star + 1..])));
    let (times, digits) = run.unwrap_or((1, found));
    list.load(reader, token, NumberToken::new(without_0x(digits), 16), times);
}
