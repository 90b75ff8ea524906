//! `\x12\x34`, bare or in quotes, where other characters stand for themselves, as Python prints them.

use memchr::memmem;

use crate::base::code::Code;
use crate::base::diagnostic::Span;
use crate::base::printable::excerpt;
use crate::codec::words::Cursor;
use crate::codec::{Evidence, Marks, Reader, Share};
use crate::formats::source::quoted::{HexEscape, characters, closing_quote};
use crate::text::{hex, line_end, margin_of_code, next_line, words};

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

pub fn read(reader: &mut Reader, address: u64) {
    let (text, mut cursor) = (reader.text, Cursor::new(Some(address)));
    for (start, line) in lines(text) {
        let content = &text[line.clone()];
        let goes_on = cursor.inside && matches!(content, [b'"' | b'\'', ..] | [b'b', b'"' | b'\'', ..]);
        if is_comment(content) || !(goes_on || memmem::find(content, ESCAPE).is_some()) || reader.full {
            reader.skip(start..line.end);
            continue;
        }
        reader.skip(start..line.start);
        cursor.inside = true;
        read_line(reader, &mut cursor, line);
    }
}

fn read_line(reader: &mut Reader, cursor: &mut Cursor, line: Span) {
    let (text, mut at, mut skipped) = (&reader.text[..line.end], line.start, line.start);
    while at < line.end && !is_comment(&text[at..]) {
        let (inside, is_bare) = match text[at] {
            b'\\' if at + 1 < line.end => (words(text, at..line.end).next().unwrap_or(at..at + 1), true),
            b'"' | b'\'' => match closing_quote(text, at) {
                Some(close) => (at + 1..close, false),
                None => {
                    cursor.address = None;
                    return reader.damage(Code::Syntax, at..at + 1, None, &|| {
                        "This quote is not closed on its line.".into()
                    });
                }
            },
            _ => {
                at += 1;
                continue;
            }
        };
        reader.skip(skipped..inside.start);
        (skipped, at) = (inside.end, inside.end + usize::from(!is_bare));
        for (span, byte) in characters(text, inside, HexEscape::Two) {
            match byte {
                Some(byte) if span.len() > 1 || !is_bare => cursor.load(reader, &span, &[byte]),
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
    reader.skip(skipped..line.end);
}
