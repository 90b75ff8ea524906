//! Parses the header settings, which look like `#` comments.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;

use crate::codec::words::{Lexer, LexerRules, parse_width};
use crate::codec::{Evidence, Reader};

/// Does not treat `#` as a comment, so that the settings become tokens.
const LEXER_RULES: LexerRules =
    LexerRules { line_comments: &["//", ";"], punctuation: b"#=", ..LexerRules::PLAIN };

#[derive(Clone, Copy, PartialEq, Eq)]
enum SettingKey {
    Format,
    Depth,
    Width,
    /// The radix that Lattice's editor displays. It does not affect how the numbers are read.
    Display,
}

/// Lattice's names, then Gowin's.
const KEYS: [(&str, SettingKey); 8] = [
    ("Format", SettingKey::Format),
    ("Depth", SettingKey::Depth),
    ("Width", SettingKey::Width),
    ("AddrRadix", SettingKey::Display),
    ("DataRadix", SettingKey::Display),
    ("File_format", SettingKey::Format),
    ("Address_depth", SettingKey::Depth),
    ("Data_width", SettingKey::Width),
];

/// The settings in the header of a Lattice or Gowin memory file.
#[derive(Default)]
pub struct MemHeader {
    /// The base of the data words. Addresses are always in hex.
    pub base: Option<u32>,
    pub depth: Option<u64>,
    pub width: Option<u32>,
    /// The offset after the last setting.
    pub end: usize,
}

/// Calls `take` with the key and value of each setting.
fn for_each_setting(text: &[u8], mut take: impl FnMut(SettingKey, &Span)) {
    let mut lexer = Lexer::new(text, &LEXER_RULES);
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
    let mut has_signature = false;
    for_each_setting(text, |key, value| match key {
        SettingKey::Format => has_signature |= base_of(&text[value.clone()]).is_some(),
        SettingKey::Display => has_signature = true,
        SettingKey::Depth | SettingKey::Width => {}
    });
    has_signature.then_some(Evidence::SIGNATURE)
}

impl MemHeader {
    pub fn read(reader: &mut Reader) -> Self {
        let (text, mut header) = (reader.text, Self::default());
        for_each_setting(text, |key, span| {
            let value = &text[span.clone()];
            let is_valid = match key {
                SettingKey::Format => set(&mut header.base, base_of(value)),
                SettingKey::Depth => set(&mut header.depth, parse_digits(value, 10)),
                SettingKey::Width => set(&mut header.width, parse_width(value)),
                SettingKey::Display => true,
            };
            header.end = span.end;
            if !is_valid {
                let message = "The format must be Bin, Hex or AddrHex, the width 1 to 1024, and the depth a decimal number. Each can have only one value.";
                reader.log.push(Diagnostic::error(Code::Syntax, message).at(span.clone()));
            }
        });
        header
    }
}

/// Stores `value` if `setting` is unset. Returns false if `value` is `None` or contradicts an earlier value.
fn set<T: PartialEq + Copy>(setting: &mut Option<T>, value: Option<T>) -> bool {
    value.is_some_and(|value| *setting.get_or_insert(value) == value)
}
