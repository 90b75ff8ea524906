//! Tells a damaged record from a title, a time stamp or a hash.
//!
//! Skipping a record loses data, while refusing a title only annoys. So whatever is mostly
//! hex digits and has no better explanation is damage.

use super::position::Position;
use super::syntax::Syntax;
use crate::base::diagnostic::Span;
use crate::base::printable::character;
use crate::text::{
    blank_length, hex, is_line_end, line_end, look_alike, margin, next_line, skip_blanks, words,
};

/// Stands for a character that is no digit and looks like none.
pub const UNREADABLE: u8 = b'?';
/// Twice the longest record. More digits than this are passed over unseen.
const LONGEST: usize = 1100;
/// From this many digits on, chance no longer explains them.
const LONG: usize = 20;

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

/// A stretch of text that may be a record's body.
#[derive(Default)]
struct Extent {
    end: usize,
    clean: Vec<u8>,
    /// The length that its count calls for.
    wanted: Option<usize>,
    unreadable: usize,
    alike: usize,
    gaps: usize,
}

impl Extent {
    /// Works out the wanted length, once there are enough digits not to take it for a bare end record.
    fn measure(&mut self, syntax: &Syntax) {
        let length = self.clean.len();
        self.wanted =
            (syntax.shape)(&self.clean).length.filter(|&wanted| length >= 6 && (wanted > 6 || length > 7));
    }

    fn is_near(&self, distance: usize) -> bool {
        self.wanted.is_some_and(|wanted| wanted.abs_diff(self.clean.len()) <= distance)
    }

    fn is_pure(&self) -> bool {
        self.unreadable + self.alike + self.gaps == 0
    }

    fn is_dense(&self) -> bool {
        self.unreadable * 5 <= self.clean.len() && self.alike * 2 <= self.clean.len()
    }
}

/// Whether most of `word` is hex digits.
fn is_mostly_hex(word: &[u8]) -> bool {
    word.iter().filter(|c| c.is_ascii_hexdigit()).count() * 4 >= word.len() * 3
}

/// The damaged record that starts at `position`, if there is one.
pub fn classify(position: &Position) -> Option<Suspect> {
    position.suspect()
}

impl Position<'_> {
    fn suspect(&self) -> Option<Suspect> {
        if !self.line.glued && self.is_label() {
            return None;
        }
        let marked = self.syntax.is_mark(self.text[self.at]).then(|| self.marked()).flatten();
        marked.or_else(|| self.headless())
    }

    /// Whether a prompt or a label starts here, such as `ok>` or `sha256:`.
    fn is_label(&self) -> bool {
        let rest = &self.text[self.at..];
        let name = &rest[..rest.iter().take(16).take_while(|c| c.is_ascii_alphanumeric()).count()];
        let is_word = name.iter().skip(1).any(|c| !c.is_ascii_hexdigit());
        match rest.get(name.len()).filter(|_| !name.is_empty()) {
            Some(b'>') => is_word || (name.len() == 1 && !self.syntax.is_mark(name[0])),
            Some(b':' | b'=') => is_word,
            _ => false,
        }
    }

    /// Whether `clean` is a sound record but for a digit that is missing at `at`.
    fn lacks_one_digit(&self, clean: &[u8], at: usize) -> bool {
        b"0123456789ABCDEF"
            .iter()
            .any(|digit| self.syntax.is_sound(&[&clean[..at], &[*digit], &clean[at..]].concat()))
    }

    fn damaged(&self, body: usize, extent: Extent, kind: DamageKind) -> Option<Suspect> {
        let is_mendable = self.syntax.is_sound(&extent.clean);
        Some(Suspect::Damaged(Damage {
            span: self.at..extent.end,
            body,
            clean: extent.clean,
            kind,
            is_mendable,
        }))
    }

    fn ends_line(&self, at: usize) -> bool {
        self.text.get(skip_blanks(self.text, at)).is_none_or(|&c| is_line_end(c))
    }

    /// Whether a record of about the right length starts at `at`.
    fn starts_record(&self, at: usize) -> bool {
        let body = &self.text[at + 1..self.text.len().min(at + LONGEST)];
        let digits = hex::run(body);
        self.record_at(at).is_some()
            || (digits >= 8 && (self.syntax.shape)(body).length.is_some_and(|n| n.abs_diff(digits) <= 1))
    }

    /// Reads what may be a body from `at` on. If `spaced`, it goes on over blanks while digits are missing.
    fn extent(&self, mut at: usize, spaced: bool) -> Extent {
        let text = self.text;
        let digits = hex::run(&text[at..text.len().min(at + LONGEST)]);
        let clean = text[at..at + digits].to_vec();
        at += digits;
        let mut extent = Extent { end: at, clean, ..Extent::default() };
        extent.measure(self.syntax);
        while text.get(at).is_some_and(|&c| !is_line_end(c)) {
            let length = extent.clean.len();
            let lacks = |slack: usize| extent.wanted.is_none_or(|wanted| length + slack < wanted);
            if blank_length(&text[at..]) > 0 {
                let goes_on = spaced && lacks(0) && extent.unreadable == 0;
                let next = words(text, at..text.len().min(at + LONGEST)).next().filter(|_| goes_on);
                match next.filter(|word| {
                    is_mostly_hex(&text[word.clone()]) && !self.syntax.is_mark(text[word.start])
                }) {
                    Some(word) => (at, extent.gaps) = (word.start, extent.gaps + 1),
                    None => break,
                }
            }
            let (c, size) = character(&text[at..]);
            let digit = if c.is_ascii_hexdigit() {
                c as u8
            } else {
                let is_next_record =
                    self.syntax.is_mark(text[at]) && (!lacks(1) || self.line.glued || self.starts_record(at));
                let is_closing = !lacks(0)
                    && !c.is_alphanumeric()
                    && hex::run(&text[at + size..text.len().min(at + 8)]) == 0;
                // Giving up early keeps a long word with many starts from being read over and over.
                let most_unreadable = if self.line.in_word && !spaced { 1 } else { 2 + length / 5 };
                let is_hopeless =
                    extent.unreadable > most_unreadable || extent.alike > 12 + length / 2 || length > LONGEST;
                if is_next_record || is_closing || is_hopeless {
                    break;
                }
                let alike = look_alike(c);
                *if alike.is_some() { &mut extent.alike } else { &mut extent.unreadable } += 1;
                alike.unwrap_or(UNREADABLE)
            };
            if length <= LONGEST {
                extent.clean.push(digit);
            }
            at += size;
            extent.end = at;
            if extent.clean.len() <= 10 {
                extent.measure(self.syntax);
            }
        }
        extent.wanted = (self.syntax.shape)(&extent.clean).length;
        extent
    }

    /// Judges the text after a start character.
    fn marked(&self) -> Option<Suspect> {
        let (body, line) = (self.at + 1, self.line);
        let rest = &self.text[body..];
        if (self.syntax.shape)(rest).is_text && hex::run(&rest[..rest.len().min(5)]) == 5 {
            let end = words(self.text, body..self.text.len().min(body + LONGEST)).next()?.end;
            let extent = Extent { end, clean: self.text[body..end].to_vec(), ..Extent::default() };
            return self.damaged(body, extent, DamageKind::Body);
        }
        if let Some(extent) = self.unwrapped(body) {
            return self.damaged(body, extent, DamageKind::Wrapped);
        }
        // In Tektronix, a slash in place of the first digit looks like a comment mark.
        let is_comment = self.syntax.mark == b'/' && rest.first() == Some(&b'/');
        let mut extent = self.extent(body + usize::from(is_comment), !line.glued);
        if is_comment {
            let is_record = extent.clean.len() >= 8 && self.lacks_one_digit(&extent.clean, 0);
            extent.clean.insert(0, UNREADABLE);
            return if is_record { self.damaged(body, extent, DamageKind::Body) } else { None };
        }
        let (length, faults) = (extent.clean.len(), extent.unreadable + extent.alike);
        // "; 20240105" is a comment, and "Serial" a word.
        let is_apart = blank_length(rest) > 0;
        let is_word =
            self.syntax.mark.is_ascii_alphabetic() && rest.first().is_some_and(u8::is_ascii_alphabetic);
        let is_damage = if is_apart {
            length >= 8
                && faults == 0
                && (extent.is_near(usize::from(length >= LONG)) || self.lacks_one_digit(&extent.clean, 0))
        } else if length >= LONG {
            let is_dense = if line.glued { faults * 8 <= length } else { extent.is_dense() };
            if is_dense && line.glued && !self.inside && !extent.is_near(2) {
                return Some(Suspect::Doubtful(self.at..extent.end));
            }
            is_dense
        } else if line.glued {
            extent.is_pure() && length >= 8 && extent.is_near(1)
        } else {
            let stands_alone = (!line.has_words && !line.has_record) || extent.end == self.text.len();
            let is_cut = extent.is_pure() && stands_alone && self.ends_line(extent.end);
            let is_likely = length >= if self.inside { 6 } else { 8 } && extent.unreadable <= 1;
            // Before the first record, "S19" or ";2024" is a title. Anywhere, a lone ";" is an empty comment.
            let least_cut = match (self.inside, self.syntax.mark) {
                (true, b';') | (false, b':' | b'%') => 1,
                (true, _) => 0,
                (false, _) => 7,
            };
            (is_cut && length >= least_cut)
                || (is_likely && extent.is_near(2))
                || (is_likely
                    && faults <= 1
                    && (extent.gaps == 0 || (extent.gaps == 1 && faults == 0 && stands_alone))
                    && (!is_word || self.inside)
                    && (length >= 10 || stands_alone))
        };
        if is_damage { self.damaged(body, extent, DamageKind::Body) } else { None }
    }

    /// The record that starts at `body` and is sound once its lines are joined.
    fn unwrapped(&self, body: usize) -> Option<Extent> {
        let text = &self.text[..self.text.len().min(body + 2 * LONGEST)];
        let (mut clean, mut at) = (Vec::new(), body);
        for lines in 0..32 {
            let digits = hex::run(&text[at..]);
            clean.extend_from_slice(&text[at..at + digits]);
            at += digits;
            // The line break may have taken a digit's place.
            let is_short =
                || lines == 1 && clean.len() > 8 && self.lacks_one_digit(&clean, clean.len() - digits);
            if lines > 0 && (digits == 0 || self.syntax.is_sound(&clean) || is_short()) {
                return (digits > 0 && clean.len() > 2).then_some(Extent {
                    end: at,
                    clean,
                    ..Extent::default()
                });
            }
            // Mail marks a soft line break with an equals sign.
            at = skip_blanks(text, at + usize::from(matches!(text.get(at), Some(b'=' | b'\\'))));
            text.get(at).filter(|&&c| is_line_end(c))?;
            let next = next_line(text, at);
            at = margin(text, next..line_end(text, next));
        }
        None
    }

    /// Judges digits that have no start character before them.
    fn headless(&self) -> Option<Suspect> {
        let (text, line) = (self.text, self.line);
        let (first, size) = character(&text[self.at..]);
        let is_quote = matches!(first, '>' | '"' | '\'' | '`' | '|' | '[' | '(');
        let may_be_garbled = !line.in_word && !is_quote;
        if line.glued || !(first.is_ascii_hexdigit() || may_be_garbled) {
            return None;
        }
        let body = if first.is_ascii_hexdigit() { self.at } else { self.at + size };
        if hex::run(&text[body..text.len().min(body + 16)]) < 2 && !is_mostly_hex(text.get(body..body + 12)?)
        {
            return None;
        }
        let mut extent = self.extent(body, false);
        if extent.clean.len() <= 8 && !line.has_words && !line.has_record && body == self.at {
            let spaced = self.extent(body, true);
            if spaced.gaps > 0 && spaced.clean.len() >= 10 && self.syntax.is_sound(&spaced.clean) {
                return self.damaged(body, spaced, DamageKind::Start);
            }
            // Bytes as another format lays them out, unless they are a stamp before a record.
            if spaced.gaps >= 3
                && !text.get(skip_blanks(text, spaced.end)).is_some_and(|&c| self.syntax.is_mark(c))
            {
                return Some(Suspect::Doubtful(self.at..spaced.end));
            }
        }
        let is_alone = !line.has_words && !line.has_record && self.ends_line(extent.end);
        // A start character can be garbled into a digit, too.
        for skipped in 0..=usize::from(body == self.at) {
            let clean =
                extent.clean.get(skipped..).filter(|clean| clean.len() >= 6 && self.syntax.is_sound(clean));
            if clean.is_some_and(|clean| {
                self.syntax.record(clean, false).data_length() > 0 || (self.inside && !line.has_words)
            }) {
                extent.clean.drain(..skipped);
                return self.damaged(body + skipped, extent, DamageKind::Start);
            }
        }
        let length = extent.clean.len();
        let is_number = extent.clean.iter().all(|c| c.is_ascii_digit() || *c == UNREADABLE);
        if (extent.unreadable + extent.alike) * 8 > length || (is_number && length < 24 && !is_alone) {
            return None;
        }
        let is_comment = matches!(first, '#' | ';');
        let is_hash = extent.is_pure() && matches!(length, 32 | 40 | 64);
        let is_damage = match length {
            16.. => extent.is_near(2) || (is_alone && !is_comment && (self.inside || !is_hash)),
            6.. => {
                self.inside
                    && is_alone
                    && !is_comment
                    && (body == self.at || !first.is_alphabetic() || length >= 8)
            }
            _ => false,
        };
        if is_damage {
            return self.damaged(body, extent, DamageKind::Start);
        }
        let is_bare = is_alone && body == self.at && extent.is_pure() && length >= 6;
        (is_bare || (length >= 24 && (self.inside || !is_hash)))
            .then_some(Suspect::Doubtful(self.at..extent.end))
    }
}
