//! `\x12\x34`, bare or in quotes, where other characters stand for themselves, as Python prints them.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::excerpt;
use hexdrop_core::text::{blank_length, hex, line_end, margin_of_code, next_line, words};
use memchr::memmem;

use crate::codec::words::Cursor;
use crate::codec::{Evidence, Marks, Reader, Share};
use crate::source::quoted::{HexEscape, characters, closing_quote};

const ESCAPE: &[u8] = b"\\x";
const ESCAPE_LENGTH: usize = 4;

fn escapes(text: &[u8]) -> impl Iterator<Item = usize> {
    memmem::find_iter(text, ESCAPE)
        .filter(|&at| text.get(at + 2..at + ESCAPE_LENGTH).is_some_and(|digits| hex::run(digits) == 2))
}

/// Each line's start, and what it has after its margin.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, Span)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, end) = (at, line_end(text, Some(at).filter(|&at| at < text.len())?));
        at = next_line(text, end);
        Some((start, margin_of_code(text, start..end)..end))
    })
}

fn is_comment(rest: &[u8]) -> bool {
    matches!(rest, [b'#', ..] | [b'/', b'/' | b'*', ..])
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let fitting = escapes(text).count() * ESCAPE_LENGTH;
    let code = || lines(text).map(|(_, line)| &text[line]).filter(|line| !is_comment(line));
    let all = || code().flatten().filter(|c| c.is_ascii_graphic()).count();
    (fitting > 0 && Share::of(fitting, all()) >= Share::Much)
        .then(|| Evidence::layout(Marks::Shared, fitting))
}

/// A line's strings, and what stands around them.
#[derive(Default)]
struct Line {
    strings: Vec<Text>,
    /// Whether it begins with `name =`, and so begins a list.
    is_named: bool,
    /// The first character of anything that does more than name and join the strings.
    other_code: Option<usize>,
    unclosed_quote: Option<usize>,
}

struct Text {
    inside: Span,
    is_quoted: bool,
    has_escape: bool,
}

impl Line {
    fn of(text: &[u8], span: Span) -> Self {
        let (text, mut at, mut line) = (&text[..span.end], span.start, Self::default());
        while at < span.end && !is_comment(&text[at..]) {
            at = match text[at..] {
                [b'\\', b'x', ..] => {
                    line.add(text, words(text, at..span.end).next().unwrap_or(at..at + 1), false)
                }
                [b'"' | b'\'', ..] => match closing_quote(text, at) {
                    Some(close) => line.add(text, at + 1..close, true) + 1,
                    None => return Self { unclosed_quote: Some(at), ..line },
                },
                [b'+', b'=', ..] | [b'=', ..] if line.strings.is_empty() => {
                    (line.is_named, line.other_code) = (text[at] == b'=', None);
                    at + if line.is_named { 1 } else { 2 }
                }
                [b'b', b'"' | b'\'', ..] | [b'+' | b'(' | b')' | b';' | b'\\', ..] => at + 1,
                [c, ..] if c.is_ascii_graphic() && blank_length(&text[at..]) == 0 => {
                    line.other_code.get_or_insert(at);
                    at + 1
                }
                _ => at + blank_length(&text[at..]).max(1),
            };
        }
        line
    }

    /// Gives its end.
    fn add(&mut self, text: &[u8], inside: Span, is_quoted: bool) -> usize {
        let (end, has_escape) = (inside.end, memmem::find(&text[inside.clone()], ESCAPE).is_some());
        self.strings.push(Text { inside, is_quoted, has_escape });
        end
    }
}

pub fn read(reader: &mut Reader, address: u64) {
    let (text, mut cursor, mut is_named) = (reader.text, Cursor::new(Some(address)), false);
    for (start, span) in lines(text) {
        let line = Line::of(text, span.clone());
        let is_data = |string: &&Text| string.has_escape || line.other_code.is_none();
        let has_escape = memmem::find(&text[span.clone()], ESCAPE).is_some();
        if let Some(quote) = line.unclosed_quote.filter(|_| has_escape || line.other_code.is_none()) {
            cursor.address = None;
            reader.damage(Code::Syntax, quote..quote + 1, None, &|| {
                "This quote is not closed on its line.".into()
            });
        }
        if let Some(at) =
            line.other_code.filter(|_| !line.strings.is_empty() && (has_escape || cursor.inside))
        {
            reader.warn(Code::Doubtful, at..at + 1, &|| {
                "What this code does is not worked out. Of its line, only the strings with \\x are loaded.".into()
            });
        }
        if line.is_named
            && line.strings.iter().any(|string| is_data(&string))
            && std::mem::replace(&mut is_named, true)
        {
            reader.damage(Code::Syntax, span.clone(), None, &|| {
                "A second string begins here. Keep one of them.".into()
            });
        }
        let mut skipped = start;
        for string in line.strings.iter().filter(is_data) {
            if !string.has_escape && !cursor.inside {
                reader.warn(Code::Doubtful, string.inside.clone(), &|| {
                    "This text is loaded as the first bytes.".into()
                });
            }
            reader.skip(skipped..string.inside.start);
            load(reader, &mut cursor, string);
            (skipped, cursor.inside) = (string.inside.end, true);
        }
        reader.skip(skipped..span.end);
    }
}

fn load(reader: &mut Reader, cursor: &mut Cursor, string: &Text) {
    let text = reader.text;
    for (span, byte) in characters(text, string.inside.clone(), HexEscape::Two) {
        match byte {
            Some(byte) if span.len() > 1 || string.is_quoted => cursor.load(reader, &span, &[byte]),
            Some(b',') => {}
            _ => {
                cursor.address = None;
                reader.damage(Code::Digit, span.clone(), None, &|| {
                    format!("“{}” is no byte, as \\x1F would be.", excerpt(&text[span.clone()]))
                });
            }
        }
    }
}
