//! The settings, which look like comments.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;

use crate::codec::words::{Lexer, Lexicon, parse_width};
use crate::codec::{Evidence, Reader};

/// Leaves what follows a `#` as tokens.
const LEXICON: Lexicon = Lexicon { line_comments: &["//", ";"], punctuation: b"#=", ..Lexicon::PLAIN };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Format,
    Depth,
    Width,
    /// How Lattice's editor shows the numbers, which does not change how they are read.
    Display,
}

/// Lattice's names, then Gowin's.
const KEYS: [(&str, Key); 8] = [
    ("Format", Key::Format),
    ("Depth", Key::Depth),
    ("Width", Key::Width),
    ("AddrRadix", Key::Display),
    ("DataRadix", Key::Display),
    ("File_format", Key::Format),
    ("Address_depth", Key::Depth),
    ("Data_width", Key::Width),
];

#[derive(Default)]
pub struct Header {
    /// Of the words. Addresses are always in hex.
    pub base: Option<u32>,
    pub depth: Option<u64>,
    pub width: Option<u32>,
    /// The offset after the last setting.
    pub end: usize,
}

/// Passes on each setting's key and value.
fn for_each_setting(text: &[u8], mut take: impl FnMut(Key, &Span)) {
    let mut lexer = Lexer::new(text, &LEXICON);
    while lexer.advance() {
        let [hash, name, equals, value, ..] = &lexer.tokens[..] else { continue };
        let known = KEYS.iter().find(|(known, _)| text[name.clone()].eq_ignore_ascii_case(known.as_bytes()));
        if let Some(&(_, key)) = known.filter(|_| text[hash.start] == b'#' && text[equals.start] == b'=') {
            take(key, value);
        }
    }
}

fn base_of(format: &[u8]) -> Option<u32> {
    match &format.to_ascii_lowercase()[..] {
        b"bin" => Some(2),
        b"hex" | b"addrhex" => Some(16),
        _ => None,
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let mut is_it = false;
    for_each_setting(text, |key, value| match key {
        Key::Format => is_it |= base_of(&text[value.clone()]).is_some(),
        Key::Display => is_it = true,
        Key::Depth | Key::Width => {}
    });
    is_it.then_some(Evidence::SIGNATURE)
}

impl Header {
    pub fn read(reader: &mut Reader) -> Self {
        let (text, mut header) = (reader.text, Self::default());
        for_each_setting(text, |key, span| {
            let value = &text[span.clone()];
            let is_valid = match key {
                Key::Format => set(&mut header.base, base_of(value)),
                Key::Depth => set(&mut header.depth, parse_digits(value, 10)),
                Key::Width => set(&mut header.width, parse_width(value)),
                Key::Display => true,
            };
            header.end = span.end;
            if !is_valid {
                let message = "The format is Bin, Hex or AddrHex, the width 1 to 1024 and the depth a decimal number, and a file has one of each.";
                reader.log.push(Diagnostic::error(Code::Syntax, message).at(span.clone()));
            }
        });
        header
    }
}

/// Says whether there is a `value`, and it does not contradict an earlier one.
fn set<T: PartialEq + Copy>(setting: &mut Option<T>, value: Option<T>) -> bool {
    value.is_some_and(|value| *setting.get_or_insert(value) == value)
}
