//! Says what a text that no format claims looks like.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text;

use super::claims::{Claims, Count};
use super::sample::{is_text, without_filler};
use crate::codec::evidence::Share;
use crate::codec::format::Format;
use crate::codec::options::FROM;

/// How much of a text's start tells what kind of document it is.
const HEAD: usize = 512;
/// Fewer hex digits than this may be bytes that happen to be printable.
const TELLING_DIGITS: usize = 12;

/// Adds the choice to read the file as `format`.
pub fn offer(diagnostic: Diagnostic, format: &Format) -> Diagnostic {
    diagnostic.with_remedy(&format!("Read as {}", format.name), FROM.set_to(Some(format.id.to_owned())))
}

fn unknown(message: &str) -> Diagnostic {
    Diagnostic::error(Code::UnknownFormat, message)
}

pub fn of_text(text: &[u8], claims: &Claims) -> Diagnostic {
    let known = kind_of_document(text).map(unknown).or_else(|| of_likeness(claims));
    known.unwrap_or_else(|| unknown("This is text without any record that Hexdrop knows."))
}

pub fn of_digits(claims: &Claims) -> Diagnostic {
    of_likeness(claims).unwrap_or_else(|| unknown("This is hex digits, but no record that Hexdrop knows."))
}

/// No format is offered, since none would read the file.
pub fn of_unsound_records(count: &Count) -> Diagnostic {
    unknown(&format!(
        "Its lines begin with “{}”, as records do, but none passes the checksum of any format that Hexdrop reads. \
         If you know the format, choose it to see what is wrong.",
        char::from(count.mark)
    ))
}

pub fn of_damage(claims: &Claims) -> Option<Diagnostic> {
    claims.counts.iter().find(|count| count.is_mostly_damage()).map(of_unsound_records)
}

fn of_likeness(claims: &Claims) -> Option<Diagnostic> {
    let alike = claims.strongest();
    if alike.is_empty() {
        return of_damage(claims);
    }
    let doubts = alike.iter().map(|claim| claim.evidence.doubt).collect::<Vec<_>>().join(" ");
    let refusal = unknown(&format!("This is text with numbers, but nothing says what they mean. {doubts}"));
    Some(alike.iter().fold(refusal, |refusal, claim| offer(refusal, claim.format)))
}

/// Whether `bytes` are lines of hex digits, for the most part, once any filler is gone.
pub fn is_mostly_digits(bytes: &[u8]) -> bool {
    let bytes = without_filler(bytes);
    let digits = bytes.iter().filter(|c| c.is_ascii_hexdigit()).count();
    let has_lines = bytes.iter().any(|&c| text::is_line_end(c));
    digits >= TELLING_DIGITS
        && Share::of(digits, bytes.len()) == Share::NearlyAll
        && has_lines
        && is_text(&bytes)
}

fn kind_of_document(document: &[u8]) -> Option<&'static str> {
    let mut start = text::skip_blanks(document, 0);
    while document.get(start).is_some_and(|&c| text::is_line_end(c)) {
        start = text::skip_blanks(document, start + 1);
    }
    let head = document[start..document.len().min(start + HEAD)].to_ascii_lowercase();
    let has = |word: &[u8]| head.windows(word.len()).any(|window| window == word);
    Some(match head.first() {
        None => "The file is empty.",
        Some(b'<') if has(b"html") || has(b"<title") => {
            "This is a web page, not firmware. Perhaps a download failed."
        }
        Some(b'<') => "This is XML or a web page, not firmware.",
        Some(b'{') if has(b"\\rtf") => "This is a rich-text document. Save it as plain text.",
        Some(b'{') => "This looks like JSON, not firmware.",
        _ if head.starts_with(b"version https://git-lfs") => {
            "This is a Git LFS pointer. Fetch the real file."
        }
        _ => return None,
    })
}
