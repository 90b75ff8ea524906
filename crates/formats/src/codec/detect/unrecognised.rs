//! Builds the error for a text that matches no format. The message describes what the text looks like.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::text;

use super::candidates::{Candidates, RecordStats};
use super::sample::{is_text, without_filler};
use crate::codec::evidence::Proportion;
use crate::codec::format::Format;
use crate::codec::options::FROM;

/// The number of bytes at the start of a text that are examined to identify the kind of document.
const HEAD_LENGTH: usize = 512;
/// With fewer hex digits than this, a file may be binary data that happens to be printable.
const MIN_HEX_DIGITS: usize = 12;

/// Adds a remedy that reads the file as `format`.
pub fn with_format_remedy(diagnostic: Diagnostic, format: &Format) -> Diagnostic {
    diagnostic.with_remedy(&format!("Read as {}", format.name), FROM.set_to(Some(format.id.to_owned())))
}

fn unknown(message: &str) -> Diagnostic {
    Diagnostic::error(Code::UnknownFormat, message)
}

pub fn text_error(text: &[u8], candidates: &Candidates) -> Diagnostic {
    let known = kind_of_document(text).map(unknown).or_else(|| resemblance_error(candidates));
    known.unwrap_or_else(|| unknown("The file is text, but has no records in a known format."))
}

pub fn hex_digits_error(candidates: &Candidates) -> Diagnostic {
    resemblance_error(candidates)
        .unwrap_or_else(|| unknown("The file has hex digits, but no records in a known format."))
}

/// Returns the error for records that all fail their checksums. It suggests no format, because none would read them.
pub fn invalid_records_error(stats: &RecordStats) -> Diagnostic {
    unknown(&format!(
        "The lines begin with “{}” like records, but none has a valid checksum in any known format. \
         If you know the format, choose it to see what is wrong.",
        char::from(stats.mark)
    ))
}

pub fn damage_error(candidates: &Candidates) -> Option<Diagnostic> {
    candidates.record_stats.iter().find(|stats| stats.is_mostly_damaged()).map(invalid_records_error)
}

fn resemblance_error(candidates: &Candidates) -> Option<Diagnostic> {
    let similar = candidates.strongest();
    if similar.is_empty() {
        return damage_error(candidates);
    }
    let caveats = similar.iter().map(|candidate| candidate.evidence.caveat).collect::<Vec<_>>().join(" ");
    let error = unknown(&format!("The file is text with numbers, but their format is unclear. {caveats}"));
    Some(similar.iter().fold(error, |error, candidate| with_format_remedy(error, candidate.format)))
}

/// Whether `bytes` consist mostly of lines of hex digits, ignoring filler.
pub fn is_mostly_digits(bytes: &[u8]) -> bool {
    let bytes = without_filler(bytes);
    let digits = bytes.iter().filter(|c| c.is_ascii_hexdigit()).count();
    let has_lines = bytes.iter().any(|&c| text::is_line_end(c));
    digits >= MIN_HEX_DIGITS
        && Proportion::of(digits, bytes.len()) == Proportion::NearlyAll
        && has_lines
        && is_text(&bytes)
}

fn kind_of_document(document: &[u8]) -> Option<&'static str> {
    let mut start = text::skip_whitespace(document, 0);
    while document.get(start).is_some_and(|&c| text::is_line_end(c)) {
        start = text::skip_whitespace(document, start + 1);
    }
    let head = document[start..document.len().min(start + HEAD_LENGTH)].to_ascii_lowercase();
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
