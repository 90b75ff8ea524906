//! Tells a damaged record from a title, a time stamp or a hash.
//!
//! Skipping a record loses data, while refusing a title only annoys. So whatever is mostly
//! hex digits and has no better explanation is damage.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::first_character;
use hexdrop_core::text::{
    hex, is_line_end, line_end, line_prefix_end, next_line, skip_whitespace, whitespace_length, words,
};

use super::extent::{Blanks, Extent, LONGEST, SHORTEST, UNREADABLE, is_mostly_hex};
use super::position::Position;
use super::syntax::Syntax;

// The lengths here count the characters of a body, without its start character.

/// From this length on, chance no longer explains hex digits after a start character.
const LONG: usize = 20;
/// From this length on, digits that nearly fit their count are unlikely to be anything else.
const TELLING: usize = 8;
/// From this length on, digits after a start character are a record whatever stands around them.
const TELLING_IN_PROSE: usize = 10;
/// From this length on, digits without a start character are a record if they nearly fit their count.
const TELLING_UNMARKED: usize = 16;
/// From this length on, digits are too many for a date and a time, or to be skipped without a word.
const LONGER_THAN_STAMP: usize = 24;
/// The digits of MD5, SHA-1 and SHA-256.
const HASH_LENGTHS: [usize; 3] = [32, 40, 64];
/// How many digits a slip of the hand adds or drops.
const SLIP: usize = 2;
/// Where little else speaks for a record, at most one character in this many may be no digit.
const CHARACTERS_PER_FAULT: usize = 8;
/// The longest name of a prompt or a label.
const LONGEST_LABEL: usize = 16;
/// The most lines over which a record is joined.
const MOST_WRAPPED_LINES: usize = 32;
/// How many characters are looked at before a body without a start character is read.
const GLANCE: usize = 12;
/// With this many blanks between them, digits are bytes as another format lays them out.
const GAPS_OF_A_LIST: usize = 3;
/// How many hex digits begin a record whose data is text.
const TEXT_RECORD_HEAD: usize = 5;

/// A damaged record.
pub struct Damage {
    /// All of it, with the start character or what stands in its place.
    pub span: Span,
    /// The offset of its body.
    pub body: usize,
    /// The body without blanks, and with digits in place of their look-alikes.
    pub clean: Vec<u8>,
    pub kind: DamageKind,
    /// Whether `clean` is a sound record.
    pub is_mendable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DamageKind {
    /// It has its start character.
    Body,
    /// It has its start character, and goes on over the next lines.
    Wrapped,
    /// Its start character is lost or garbled.
    Start,
}

impl Damage {
    pub fn has_mark(&self) -> bool {
        self.kind != DamageKind::Start
    }
}

pub enum Suspect {
    Damaged(Damage),
    Doubtful(Span),
}

/// The damaged record that starts at `position`, if there is one.
pub fn classify(position: &Position) -> Option<Suspect> {
    if !position.line.glued && is_label(position) {
        return None;
    }
    let has_mark = position.syntax.is_mark(position.text[position.at]);
    has_mark.then(|| marked(position)).flatten().or_else(|| unmarked(position))
}

/// Whether a prompt or a label starts here, such as `ok>` or `sha256:`.
fn is_label(position: &Position) -> bool {
    let rest = &position.text[position.at..];
    let name = &rest[..rest.iter().take(LONGEST_LABEL).take_while(|c| c.is_ascii_alphanumeric()).count()];
    let is_word = name.iter().skip(1).any(|c| !c.is_ascii_hexdigit());
    match rest.get(name.len()).filter(|_| !name.is_empty()) {
        Some(b'>') => is_word || (name.len() == 1 && !position.syntax.is_mark(name[0])),
        Some(b':' | b'=') => is_word,
        _ => false,
    }
}

/// Whether `clean` is a sound record but for a digit that is missing at `at`.
fn lacks_one_digit(syntax: &Syntax, clean: &[u8], at: usize) -> bool {
    b"0123456789ABCDEF".iter().any(|digit| syntax.is_sound(&[&clean[..at], &[*digit], &clean[at..]].concat()))
}

fn damaged(position: &Position, body: usize, extent: Extent, kind: DamageKind) -> Suspect {
    let is_mendable = position.syntax.is_sound(&extent.clean);
    Suspect::Damaged(Damage { span: position.at..extent.end, body, clean: extent.clean, kind, is_mendable })
}

fn ends_line(text: &[u8], at: usize) -> bool {
    text.get(skip_whitespace(text, at)).is_none_or(|&c| is_line_end(c))
}

/// Judges the text after a start character.
fn marked(position: &Position) -> Option<Suspect> {
    let Position { syntax, text, line, inside, .. } = *position;
    let body = position.at + 1;
    let rest = &text[body..];
    if (syntax.shape)(rest).is_text
        && hex::count_digits(&rest[..rest.len().min(TEXT_RECORD_HEAD)]) == TEXT_RECORD_HEAD
    {
        let end = words(text, body..text.len().min(body + LONGEST)).next()?.end;
        return Some(damaged(position, body, Extent::of(text[body..end].to_vec(), end), DamageKind::Body));
    }
    if let Some(extent) = unwrapped(position, body) {
        return Some(damaged(position, body, extent, DamageKind::Wrapped));
    }
    let blanks = if line.glued { Blanks::End } else { Blanks::MayInterrupt };
    // After a slash, another in place of the first digit looks like a comment mark.
    if syntax.mark == b'/' && rest.first() == Some(&b'/') {
        let mut extent = Extent::read(position, body + 1, blanks);
        let is_record = extent.length() >= TELLING && lacks_one_digit(syntax, &extent.clean, 0);
        extent.clean.insert(0, UNREADABLE);
        return is_record.then(|| damaged(position, body, extent, DamageKind::Body));
    }
    let extent = Extent::read(position, body, blanks);
    let length = extent.length();
    let is_damage = if whitespace_length(rest) > 0 {
        // "; 20240105" is a comment.
        let fits =
            || extent.is_near(usize::from(length >= LONG)) || lacks_one_digit(syntax, &extent.clean, 0);
        length >= TELLING && extent.faults() == 0 && fits()
    } else if length >= LONG && line.glued {
        let is_dense = extent.faults() * CHARACTERS_PER_FAULT <= length;
        if is_dense && !inside && !extent.is_near(SLIP) {
            return Some(Suspect::Doubtful(position.at..extent.end));
        }
        is_dense
    } else if length >= LONG {
        extent.is_dense()
    } else if line.glued {
        extent.is_pure() && length >= TELLING && extent.is_near(1)
    } else {
        is_short_damage(position, &extent)
    };
    is_damage.then(|| damaged(position, body, extent, DamageKind::Body))
}

/// Judges a few characters after a start character that begins a word.
fn is_short_damage(position: &Position, extent: &Extent) -> bool {
    let Position { syntax, text, at, line, inside } = *position;
    let length = extent.length();
    let stands_alone = (!line.has_words && !line.has_record) || extent.end == text.len();
    // Before the first record, "S19" or ";2024" is a title. Anywhere, a lone ";" is an empty comment.
    let shortest_stub = match (inside, syntax.mark) {
        (true, b';') | (false, b':' | b'%') => 1,
        (true, _) => 0,
        (false, _) => SHORTEST + 1,
    };
    if extent.is_pure() && stands_alone && ends_line(text, extent.end) && length >= shortest_stub {
        return true;
    }
    let shortest = if inside { SHORTEST } else { TELLING };
    if length < shortest || extent.unreadable > 1 {
        return false;
    }
    // "Serial" is a word.
    let is_word = syntax.mark.is_ascii_alphabetic() && text.get(at + 1).is_some_and(u8::is_ascii_alphabetic);
    let has_one_slip = match extent.gaps {
        0 => extent.faults() <= 1,
        1 => extent.faults() == 0 && stands_alone,
        _ => false,
    };
    extent.is_near(SLIP)
        || (has_one_slip && (inside || !is_word) && (stands_alone || length >= TELLING_IN_PROSE))
}

/// The record that starts at `body` and is sound once its lines are joined.
fn unwrapped(position: &Position, body: usize) -> Option<Extent> {
    let syntax = position.syntax;
    let text = &position.text[..position.text.len().min(body + 2 * LONGEST)];
    let (mut clean, mut at) = (Vec::new(), body);
    for breaks in 0..MOST_WRAPPED_LINES {
        let digits = hex::count_digits(&text[at..]);
        clean.extend_from_slice(&text[at..at + digits]);
        at += digits;
        // The line break may have taken a digit's place.
        let is_short =
            || breaks == 1 && clean.len() > TELLING && lacks_one_digit(syntax, &clean, clean.len() - digits);
        if breaks > 0 && (digits == 0 || syntax.is_sound(&clean) || is_short()) {
            return (digits > 0 && clean.len() > 2).then(|| Extent::of(clean, at));
        }
        // Mail marks a soft line break with an equals sign.
        at = skip_whitespace(text, at + usize::from(matches!(text.get(at), Some(b'=' | b'\\'))));
        text.get(at).filter(|&&c| is_line_end(c))?;
        let next = next_line(text, at);
        at = line_prefix_end(text, next..line_end(text, next));
    }
    None
}

/// Judges digits that have no start character before them.
fn unmarked(position: &Position) -> Option<Suspect> {
    let Position { syntax, text, at, line, inside } = *position;
    let (first, size) = first_character(&text[at..]);
    let is_quote = matches!(first, '>' | '"' | '\'' | '`' | '|' | '[' | '(');
    let may_be_garbled = !line.in_word && !is_quote;
    if line.glued || !(first.is_ascii_hexdigit() || may_be_garbled) {
        return None;
    }
    let body = if first.is_ascii_hexdigit() { at } else { at + size };
    let begins_with_byte = hex::count_digits(&text[body..text.len().min(body + 2)]) == 2;
    if !begins_with_byte && !is_mostly_hex(text.get(body..body + GLANCE)?) {
        return None;
    }
    let mut extent = Extent::read(position, body, Blanks::End);
    let begins_line = !line.has_words && !line.has_record;
    if begins_line
        && body == at
        && extent.length() <= TELLING
        && let Some(suspect) = spaced(position)
    {
        return Some(suspect);
    }
    // A start character can be garbled into a digit, too.
    for skipped in 0..=usize::from(body == at) {
        let clean = extent.clean.get(skipped..).unwrap_or_default();
        let is_sound = clean.len() >= SHORTEST && syntax.is_sound(clean);
        if is_sound && (syntax.record(clean, false).data_length() > 0 || (inside && !line.has_words)) {
            extent.clean.drain(..skipped);
            return Some(damaged(position, body + skipped, extent, DamageKind::Start));
        }
    }

    let length = extent.length();
    let is_alone = begins_line && ends_line(text, extent.end);
    let is_decimal = extent.clean.iter().all(|&c| c.is_ascii_digit() || c == UNREADABLE);
    let is_stamp = is_decimal && length < LONGER_THAN_STAMP && !is_alone;
    if is_stamp || extent.faults() * CHARACTERS_PER_FAULT > length {
        return None;
    }
    let is_own_line = is_alone && !matches!(first, '#' | ';');
    let is_hash = !inside && extent.is_pure() && HASH_LENGTHS.contains(&length);
    let is_word = body > at && first.is_alphabetic() && length < TELLING;
    let is_damage = match length {
        TELLING_UNMARKED.. => extent.is_near(SLIP) || (is_own_line && !is_hash),
        SHORTEST.. => inside && is_own_line && !is_word,
        _ => false,
    };
    if is_damage {
        return Some(damaged(position, body, extent, DamageKind::Start));
    }
    let is_bare = is_alone && body == at && extent.is_pure() && length >= SHORTEST;
    (is_bare || (length >= LONGER_THAN_STAMP && !is_hash)).then_some(Suspect::Doubtful(at..extent.end))
}

/// Judges digits with blanks between them, at the start of a line.
fn spaced(position: &Position) -> Option<Suspect> {
    let Position { syntax, text, at, .. } = *position;
    let extent = Extent::read(position, at, Blanks::MayInterrupt);
    if extent.gaps > 0 && extent.length() >= TELLING_IN_PROSE && syntax.is_sound(&extent.clean) {
        return Some(damaged(position, at, extent, DamageKind::Start));
    }
    let is_stamp = text.get(skip_whitespace(text, extent.end)).is_some_and(|&c| syntax.is_mark(c));
    (extent.gaps >= GAPS_OF_A_LIST && !is_stamp).then_some(Suspect::Doubtful(at..extent.end))
}
