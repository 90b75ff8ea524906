//! Reads `\x12\x34`, with or without quotes. In quotes, other characters are literal bytes, as Python prints them.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::excerpt;
use hexdrop_core::text::{code_line_prefix_end, hex, line_end, next_line, whitespace_length, words};
use memchr::memmem;

use crate::codec::words::LoadCursor;
use crate::codec::{Evidence, LayoutMarkers, Proportion, Reader};
use crate::source::quoted::{HexEscape, characters, closing_quote};

const ESCAPE: &[u8] = b"\\x";
const ESCAPE_LENGTH: usize = 4;

fn escapes(text: &[u8]) -> impl Iterator<Item = usize> {
    memmem::find_iter(text, ESCAPE).filter(|&at| {
        text.get(at + 2..at + ESCAPE_LENGTH).is_some_and(|digits| hex::count_digits(digits) == 2)
    })
}

/// Returns each line's start offset, and the span of its text after any line prefix, such as a prompt or a timestamp.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, Span)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, end) = (at, line_end(text, Some(at).filter(|&at| at < text.len())?));
        at = next_line(text, end);
        Some((start, code_line_prefix_end(text, start..end)..end))
    })
}

fn is_comment(rest: &[u8]) -> bool {
    matches!(rest, [b'#', ..] | [b'/', b'/' | b'*', ..])
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let matching_length = escapes(text).count() * ESCAPE_LENGTH;
    let code = || lines(text).map(|(_, line)| &text[line]).filter(|line| !is_comment(line));
    let code_length = || code().flatten().filter(|c| c.is_ascii_graphic()).count();
    (matching_length > 0 && Proportion::of(matching_length, code_length()) >= Proportion::Much)
        .then(|| Evidence::layout(LayoutMarkers::Shared, matching_length))
}

/// The strings on a line, and a summary of the code around them.
#[derive(Default)]
struct ParsedLine {
    strings: Vec<StringLiteral>,
    /// Whether the line begins with `name =`, which starts a new list.
    has_assignment: bool,
    /// The offset of the first code that does more than assign or concatenate the strings.
    other_code: Option<usize>,
    unclosed_quote: Option<usize>,
}

struct StringLiteral {
    inside: Span,
    is_quoted: bool,
    has_escape: bool,
}

impl ParsedLine {
    fn parse(text: &[u8], span: Span) -> Self {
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
                    (line.has_assignment, line.other_code) = (text[at] == b'=', None);
                    at + if line.has_assignment { 1 } else { 2 }
                }
                [b'b', b'"' | b'\'', ..] | [b'+' | b'(' | b')' | b';' | b'\\', ..] => at + 1,
                [c, ..] if c.is_ascii_graphic() && whitespace_length(&text[at..]) == 0 => {
                    line.other_code.get_or_insert(at);
                    at + 1
                }
                _ => at + whitespace_length(&text[at..]).max(1),
            };
        }
        line
    }

    /// Adds a string and returns its end offset.
    fn add(&mut self, text: &[u8], inside: Span, is_quoted: bool) -> usize {
        let (end, has_escape) = (inside.end, memmem::find(&text[inside.clone()], ESCAPE).is_some());
        self.strings.push(StringLiteral { inside, is_quoted, has_escape });
        end
    }
}

pub fn read(reader: &mut Reader, address: u64) {
    let (text, mut cursor, mut has_assignment) = (reader.text, LoadCursor::new(Some(address)), false);
    for (start, span) in lines(text) {
        let line = ParsedLine::parse(text, span.clone());
        let is_data = |string: &&StringLiteral| string.has_escape || line.other_code.is_none();
        let has_escape = memmem::find(&text[span.clone()], ESCAPE).is_some();
        if let Some(quote) = line.unclosed_quote.filter(|_| has_escape || line.other_code.is_none()) {
            cursor.address = None;
            reader.report_damage(Code::Syntax, quote..quote + 1, None, &|| {
                "This quote is not closed on its line.".into()
            });
        }
        if let Some(at) =
            line.other_code.filter(|_| !line.strings.is_empty() && (has_escape || cursor.in_data))
        {
            reader.warn(Code::Doubtful, at..at + 1, &|| {
                "This code is not evaluated. Only the strings with \\x on this line are loaded.".into()
            });
        }
        if line.has_assignment
            && line.strings.iter().any(|string| is_data(&string))
            && std::mem::replace(&mut has_assignment, true)
        {
            reader.report_damage(Code::Syntax, span.clone(), None, &|| {
                "A second string begins here. Keep one of them.".into()
            });
        }
        let mut skipped = start;
        for string in line.strings.iter().filter(is_data) {
            if !string.has_escape && !cursor.in_data {
                reader.warn(Code::Doubtful, string.inside.clone(), &|| {
                    "This text is loaded as the first bytes.".into()
                });
            }
            reader.skip(skipped..string.inside.start);
            load(reader, &mut cursor, string);
            (skipped, cursor.in_data) = (string.inside.end, true);
        }
        reader.skip(skipped..span.end);
    }
}

fn load(reader: &mut Reader, cursor: &mut LoadCursor, string: &StringLiteral) {
    let text = reader.text;
    for (span, byte) in characters(text, string.inside.clone(), HexEscape::Two) {
        match byte {
            Some(byte) if span.len() > 1 || string.is_quoted => cursor.load(reader, &span, &[byte]),
            Some(b',') => {}
            _ => {
                cursor.address = None;
                reader.report_damage(Code::Digit, span.clone(), None, &|| {
                    format!("“{}” is not a valid byte, such as \\x1F.", excerpt(&text[span.clone()]))
                });
            }
        }
    }
}
