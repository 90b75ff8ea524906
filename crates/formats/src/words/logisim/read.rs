//! Reads version 2's runs, and version 3's words or bytes, with or without addresses.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;

use crate::codec::words::{
    Item, Lexer, Lexicon, Look, Number, Padding, WordList, address_and_values, items, look_addressed,
    without_0x,
};
use crate::codec::{Evidence, Field, Reader};

const MARK: &[u8] = b":";
/// What may follow the version.
const TAGS: [&str; 10] =
    ["raw", "hex", "binary", "ascii", "words", "bytes", "plain", "addressed", "big-endian", "little-endian"];

#[derive(Clone, Copy, Default)]
struct Style {
    has_addresses: bool,
    /// Whether it is the memory's bytes, whatever its words.
    is_bytes: bool,
    is_hex: bool,
    /// Whether the header says neither `plain` nor `addressed`. A colon then shows that there are addresses.
    may_have_addresses: bool,
}

impl Style {
    /// The style that a line of `tokens` begins by naming, and how many of them do so.
    fn named(text: &[u8], tokens: &[Span]) -> Option<(Self, usize)> {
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
    let mut lexer = Lexer::new(text, &Lexicon::PLAIN);
    while lexer.advance() {
        if Style::named(text, &lexer.tokens).is_some() {
            return Some(Evidence::SIGNATURE);
        }
    }
    None
}

fn look(token: &[u8]) -> Look {
    look_addressed(token, b":*")
}

pub fn read(reader: &mut Reader) {
    WordList::read(reader, 0, Padding::Rare, &|reader, list| {
        let (mut lexer, mut named) = (Lexer::new(reader.text, &Lexicon::PLAIN), None::<Style>);
        while lexer.read_line(reader) {
            let mut tokens = &lexer.tokens[..];
            if let Some((style, length)) = Style::named(reader.text, tokens) {
                if !take_header(reader, list, style, tokens[0].start..tokens[length - 1].end) {
                    return;
                }
                (named, tokens) = (Some(style), &tokens[length..]);
            }
            if let Some(style) = named.as_mut().filter(|style| style.may_have_addresses) {
                style.has_addresses |=
                    tokens.first().is_some_and(|first| reader.text[first.clone()].ends_with(MARK));
            }
            let style = named.unwrap_or_default();
            if style.has_addresses {
                tokens = before_two_blanks(reader, tokens);
            }
            let data = list.cursor.select(reader, tokens, &look);
            load_line(reader, list, style, data);
            if !style.is_bytes
                && data.len() == lexer.tokens.len()
                && let Some((address, words)) = address_and_values(items_of(reader.text, style, data))
                && let Some(pattern) = list.pattern(&lexer, reader, address, &words)
            {
                let word = list.word_bytes();
                pattern.follow(&mut lexer, |row| list.load_row(reader, row, word));
            }
        }
    });
}

/// Says whether what follows can be read.
fn take_header(reader: &mut Reader, list: &mut WordList, style: Style, span: Span) -> bool {
    reader.mark(span.clone(), Field::Keyword);
    if !style.is_hex {
        let message =
            "Only Logisim's images in hex are read. Save it as “v3.0 hex words”, or as a plain binary file.";
        reader.log.push(Diagnostic::error(Code::Syntax, message).at(span));
        return false;
    }
    if list.cursor.inside {
        reader.damage(Code::Syntax, span, None, &|| {
            "There is data or another header before this one. Were two files joined?".into()
        });
    }
    list.cursor.inside = true;
    if style.is_bytes {
        list.state_width(8);
    }
    true
}

/// In a line with an address, Logisim ignores what follows two blanks, which may show the data as text.
fn before_two_blanks<'t>(reader: &mut Reader, tokens: &'t [Span]) -> &'t [Span] {
    let text = reader.text;
    let follows_gap = |&index: &usize| text[tokens[index - 1].end..tokens[index].start].starts_with(b"  ");
    let Some(first) = (2..tokens.len()).find(follows_gap) else { return tokens };
    let span = tokens[first].start..tokens[tokens.len() - 1].end;
    let digits = |token: &Span| without_0x(&text[token.clone()]);
    if tokens[first..]
        .iter()
        .map(digits)
        .all(|word| word.len() == digits(&tokens[1]).len() && look(word) == Look::Data)
    {
        reader.warn(Code::Doubtful, span.clone(), &|| {
            "Logisim ignores what follows two blanks, so this is not loaded.".into()
        });
    }
    reader.skip(span);
    &tokens[..first]
}

fn items_of<'a>(text: &'a [u8], style: Style, tokens: &'a [Span]) -> impl Iterator<Item = Item> + 'a {
    let marks = if style.has_addresses { MARK } else { b"" };
    items(text, tokens, marks).enumerate().map(move |(index, item)| match item {
        // The colon is optional.
        Item::Value(token) if style.has_addresses && index == 0 => Item::Address(token),
        item => item,
    })
}

fn load_line(reader: &mut Reader, list: &mut WordList, style: Style, tokens: &[Span]) {
    let text = reader.text;
    for item in items_of(text, style, tokens) {
        match item {
            Item::Address(token) => list.seek(reader, &token, without_0x(&text[token.clone()])),
            Item::Value(token) if style.is_bytes => {
                list.cursor.string(reader, &token, without_0x(&text[token.clone()]))
            }
            Item::Value(token) => load_run(reader, list, &token),
        }
    }
}

/// Loads a word, or a decimal count, a star and a word.
fn load_run(reader: &mut Reader, list: &mut WordList, token: &Span) {
    let found = &reader.text[token.clone()];
    let run = memchr::memchr(b'*', found)
        .and_then(|star| Some((parse_digits(&found[..star], 10)?, &found[star + 1..])));
    let (times, digits) = run.unwrap_or((1, found));
    list.load(reader, token, Number::new(without_0x(digits), 16), times);
}
