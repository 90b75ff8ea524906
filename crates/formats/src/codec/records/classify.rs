//! Distinguishes a damaged record from a title, a timestamp or a hash.
//!
//! Skipping a record loses data, while rejecting a title is only an inconvenience. So text that is mostly hex digits
//! and has no better explanation counts as damage.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::first_character;
use hexdrop_core::text::{continuation_start, hex, is_line_end, skip_whitespace, whitespace_length, words};

use super::extent::{CandidateBody, MAX_BODY_LENGTH, MIN_BODY_LENGTH, UNREADABLE, Whitespace, is_mostly_hex};
use super::position::Position;
use super::syntax::Syntax;

// The lengths here count the characters of a body, without its start character.

/// From this length on, hex digits after a start character are not a coincidence.
const LONG_BODY: usize = 20;
/// From this length on, digits that nearly match their count field are very likely a record.
const MIN_LIKELY_LENGTH: usize = 8;
/// From this length on, digits after a start character are a record regardless of the surrounding text.
const MIN_LENGTH_IN_PROSE: usize = 10;
/// From this length on, digits without a start character are a record if they nearly match their count field.
const MIN_LENGTH_WITHOUT_START: usize = 16;
/// From this length on, a run of digits is too long to be a timestamp, or to be skipped without a warning.
const LONGER_THAN_TIMESTAMP: usize = 24;
/// The number of digits in MD5, SHA-1 and SHA-256 hashes.
const HASH_LENGTHS: [usize; 3] = [32, 40, 64];
/// The maximum number of digits that a typing mistake adds or removes.
const MAX_TYPO_DIGITS: usize = 2;
/// If there is little other evidence of a record, at most one character in this many may be a non-digit.
const CHARACTERS_PER_NON_DIGIT: usize = 8;
/// The maximum length of the name in a prompt or a label.
const MAX_LABEL_LENGTH: usize = 16;
/// The maximum number of lines that are joined into one record.
const MAX_WRAPPED_LINES: usize = 32;
/// The number of characters that are checked before a body without a start character is read in full.
const PRECHECK_LENGTH: usize = 12;
/// Digits with at least this many gaps between them look like a list of bytes in another format.
const MIN_GAPS_IN_LIST: usize = 3;
/// The number of hex digits at the start of a record whose data is text.
const TEXT_RECORD_HEAD: usize = 5;

/// A damaged record.
pub struct Damage {
    /// The whole record, including the start character or the character that replaced it.
    pub span: Span,
    /// The offset of the body in the text.
    pub body: usize,
    /// The body without whitespace, and with look-alikes replaced by their digits.
    pub normalised: Vec<u8>,
    pub kind: DamageKind,
    /// Whether `normalised` is a valid record.
    pub is_repairable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DamageKind {
    /// The start character is intact, and the body is damaged.
    Body,
    /// The start character is intact, and the record continues on the following lines.
    Wrapped,
    /// The start character is missing or corrupted.
    Start,
}

impl Damage {
    pub fn has_start_char(&self) -> bool {
        self.kind != DamageKind::Start
    }
}

pub enum Classification {
    Damaged(Damage),
    Doubtful(Span),
}

/// Returns the damaged or suspected record that starts at `position`, if there is one.
pub fn classify(position: &Position) -> Option<Classification> {
    if !position.line.after_alphanumeric && is_label(position) {
        return None;
    }
    let has_start_char = position.syntax.is_start_char(position.text[position.at]);
    has_start_char
        .then(|| classify_after_start_char(position))
        .flatten()
        .or_else(|| classify_without_start_char(position))
}

/// Returns whether a prompt or a label, such as `ok>` or `sha256:`, starts at `position`.
fn is_label(position: &Position) -> bool {
    let rest = &position.text[position.at..];
    let name = &rest[..rest.iter().take(MAX_LABEL_LENGTH).take_while(|c| c.is_ascii_alphanumeric()).count()];
    let is_word = name.iter().skip(1).any(|c| !c.is_ascii_hexdigit());
    match rest.get(name.len()).filter(|_| !name.is_empty()) {
        Some(b'>') => is_word || (name.len() == 1 && !position.syntax.is_start_char(name[0])),
        Some(b':' | b'=') => is_word,
        _ => false,
    }
}

/// Returns whether inserting one digit at `at` would make `normalised` a valid record.
fn lacks_one_digit(syntax: &Syntax, normalised: &[u8], at: usize) -> bool {
    b"0123456789ABCDEF"
        .iter()
        .any(|digit| syntax.is_valid(&[&normalised[..at], &[*digit], &normalised[at..]].concat()))
}

fn damaged(position: &Position, body: usize, candidate: CandidateBody, kind: DamageKind) -> Classification {
    let is_repairable = position.syntax.is_valid(&candidate.normalised);
    Classification::Damaged(Damage {
        span: position.at..candidate.end,
        body,
        normalised: candidate.normalised,
        kind,
        is_repairable,
    })
}

fn ends_line(text: &[u8], at: usize) -> bool {
    text.get(skip_whitespace(text, at)).is_none_or(|&c| is_line_end(c))
}

/// Classifies the text after a start character.
fn classify_after_start_char(position: &Position) -> Option<Classification> {
    let Position { syntax, text, line, in_records, .. } = *position;
    let body = position.at + 1;
    let rest = &text[body..];
    if (syntax.layout)(rest).is_text
        && hex::count_digits(&rest[..rest.len().min(TEXT_RECORD_HEAD)]) == TEXT_RECORD_HEAD
    {
        let end = words(text, body..text.len().min(body + MAX_BODY_LENGTH)).next()?.end;
        return Some(damaged(
            position,
            body,
            CandidateBody::new(text[body..end].to_vec(), end),
            DamageKind::Body,
        ));
    }
    if let Some(candidate) = join_wrapped_lines(position, body) {
        return Some(damaged(position, body, candidate, DamageKind::Wrapped));
    }
    let whitespace = if line.after_alphanumeric { Whitespace::End } else { Whitespace::Skip };
    // If the start character is a slash, a second slash in place of the first digit looks like a comment marker.
    if syntax.start_char == b'/' && rest.first() == Some(&b'/') {
        let mut candidate = CandidateBody::read(position, body + 1, whitespace);
        let is_record =
            candidate.length() >= MIN_LIKELY_LENGTH && lacks_one_digit(syntax, &candidate.normalised, 0);
        candidate.normalised.insert(0, UNREADABLE);
        return is_record.then(|| damaged(position, body, candidate, DamageKind::Body));
    }
    let candidate = CandidateBody::read(position, body, whitespace);
    let length = candidate.length();
    let is_damage = if whitespace_length(rest) > 0 {
        // "; 20240105" is a comment.
        let fits = || {
            candidate.is_near(usize::from(length >= LONG_BODY))
                || lacks_one_digit(syntax, &candidate.normalised, 0)
        };
        length >= MIN_LIKELY_LENGTH && candidate.non_digits() == 0 && fits()
    } else if length >= LONG_BODY && line.after_alphanumeric {
        let is_dense = candidate.non_digits() * CHARACTERS_PER_NON_DIGIT <= length;
        if is_dense && !in_records && !candidate.is_near(MAX_TYPO_DIGITS) {
            return Some(Classification::Doubtful(position.at..candidate.end));
        }
        is_dense
    } else if length >= LONG_BODY {
        candidate.is_dense()
    } else if line.after_alphanumeric {
        candidate.has_only_digits() && length >= MIN_LIKELY_LENGTH && candidate.is_near(1)
    } else {
        is_short_damage(position, &candidate)
    };
    is_damage.then(|| damaged(position, body, candidate, DamageKind::Body))
}

/// Returns whether a few characters after a start character at the beginning of a word are a damaged record.
fn is_short_damage(position: &Position, candidate: &CandidateBody) -> bool {
    let Position { syntax, text, at, line, in_records } = *position;
    let length = candidate.length();
    let stands_alone = (!line.has_words && !line.has_record) || candidate.end == text.len();
    // Before the first record, "S19" or ";2024" is a title. A ";" by itself is always an empty comment.
    let min_stub_length = match (in_records, syntax.start_char) {
        (true, b';') | (false, b':' | b'%') => 1,
        (true, _) => 0,
        (false, _) => MIN_BODY_LENGTH + 1,
    };
    if candidate.has_only_digits()
        && stands_alone
        && ends_line(text, candidate.end)
        && length >= min_stub_length
    {
        return true;
    }
    let min_length = if in_records { MIN_BODY_LENGTH } else { MIN_LIKELY_LENGTH };
    if length < min_length || candidate.unreadable > 1 {
        return false;
    }
    // "Serial" is a word.
    let is_word =
        syntax.start_char.is_ascii_alphabetic() && text.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    let has_one_typo = match candidate.gaps {
        0 => candidate.non_digits() <= 1,
        1 => candidate.non_digits() == 0 && stands_alone,
        _ => false,
    };
    candidate.is_near(MAX_TYPO_DIGITS)
        || (has_one_typo && (in_records || !is_word) && (stands_alone || length >= MIN_LENGTH_IN_PROSE))
}

/// Returns the body that starts at `body`, if joining its lines gives a valid record or one that lacks a digit at the
/// line break.
fn join_wrapped_lines(position: &Position, body: usize) -> Option<CandidateBody> {
    let syntax = position.syntax;
    let text = &position.text[..position.text.len().min(body + 2 * MAX_BODY_LENGTH)];
    let (mut normalised, mut at) = (Vec::new(), body);
    for breaks in 0..MAX_WRAPPED_LINES {
        let digits = hex::count_digits(&text[at..]);
        normalised.extend_from_slice(&text[at..at + digits]);
        at += digits;
        // The line break may have replaced a digit.
        let is_short = || {
            breaks == 1
                && normalised.len() > MIN_LIKELY_LENGTH
                && lacks_one_digit(syntax, &normalised, normalised.len() - digits)
        };
        if breaks > 0 && (digits == 0 || syntax.is_valid(&normalised) || is_short()) {
            return (digits > 0 && normalised.len() > 2).then(|| CandidateBody::new(normalised, at));
        }
        // Email marks a soft line break with an equals sign.
        at = skip_whitespace(text, at + usize::from(matches!(text.get(at), Some(b'=' | b'\\'))));
        text.get(at).filter(|&&c| is_line_end(c))?;
        at = continuation_start(text, at);
    }
    None
}

/// Classifies digits that have no start character before them.
fn classify_without_start_char(position: &Position) -> Option<Classification> {
    let Position { syntax, text, at, line, in_records } = *position;
    let (first, size) = first_character(&text[at..]);
    let is_quote = matches!(first, '>' | '"' | '\'' | '`' | '|' | '[' | '(');
    let may_be_corrupted_start = !line.in_word && !is_quote;
    if line.after_alphanumeric || !(first.is_ascii_hexdigit() || may_be_corrupted_start) {
        return None;
    }
    let body = if first.is_ascii_hexdigit() { at } else { at + size };
    let begins_with_byte = hex::count_digits(&text[body..text.len().min(body + 2)]) == 2;
    if !begins_with_byte && !is_mostly_hex(text.get(body..body + PRECHECK_LENGTH)?) {
        return None;
    }
    let mut candidate = CandidateBody::read(position, body, Whitespace::End);
    let begins_line = !line.has_words && !line.has_record;
    if begins_line
        && body == at
        && candidate.length() <= MIN_LIKELY_LENGTH
        && let Some(classification) = classify_spaced_digits(position)
    {
        return Some(classification);
    }
    // The start character may also have been corrupted into a digit.
    for skipped in 0..=usize::from(body == at) {
        let normalised = candidate.normalised.get(skipped..).unwrap_or_default();
        let is_valid = normalised.len() >= MIN_BODY_LENGTH && syntax.is_valid(normalised);
        if is_valid && (syntax.record(normalised, false).data_length() > 0 || (in_records && !line.has_words))
        {
            candidate.normalised.drain(..skipped);
            return Some(damaged(position, body + skipped, candidate, DamageKind::Start));
        }
    }

    let length = candidate.length();
    let is_alone = begins_line && ends_line(text, candidate.end);
    let is_decimal = candidate.normalised.iter().all(|&c| c.is_ascii_digit() || c == UNREADABLE);
    let is_timestamp = is_decimal && length < LONGER_THAN_TIMESTAMP && !is_alone;
    if is_timestamp || candidate.non_digits() * CHARACTERS_PER_NON_DIGIT > length {
        return None;
    }
    let is_own_line = is_alone && !matches!(first, '#' | ';');
    let is_hash = !in_records && candidate.has_only_digits() && HASH_LENGTHS.contains(&length);
    let is_word = body > at && first.is_alphabetic() && length < MIN_LIKELY_LENGTH;
    let is_damage = match length {
        MIN_LENGTH_WITHOUT_START.. => candidate.is_near(MAX_TYPO_DIGITS) || (is_own_line && !is_hash),
        MIN_BODY_LENGTH.. => in_records && is_own_line && !is_word,
        _ => false,
    };
    if is_damage {
        return Some(damaged(position, body, candidate, DamageKind::Start));
    }
    let is_bare = is_alone && body == at && candidate.has_only_digits() && length >= MIN_BODY_LENGTH;
    (is_bare || (length >= LONGER_THAN_TIMESTAMP && !is_hash))
        .then_some(Classification::Doubtful(at..candidate.end))
}

/// Classifies digits that are separated by whitespace, at the start of a line.
fn classify_spaced_digits(position: &Position) -> Option<Classification> {
    let Position { syntax, text, at, .. } = *position;
    let candidate = CandidateBody::read(position, at, Whitespace::Skip);
    if candidate.gaps > 0
        && candidate.length() >= MIN_LENGTH_IN_PROSE
        && syntax.is_valid(&candidate.normalised)
    {
        return Some(damaged(position, at, candidate, DamageKind::Start));
    }
    let is_timestamp =
        text.get(skip_whitespace(text, candidate.end)).is_some_and(|&c| syntax.is_start_char(c));
    (candidate.gaps >= MIN_GAPS_IN_LIST && !is_timestamp)
        .then_some(Classification::Doubtful(at..candidate.end))
}
