//! Finds the records in a text, among whatever else people and terminals put there.

use super::damage::{Damage, Suspect};
use super::{Meaning, Record, Syntax};
use crate::base::diagnostic::Span;
use crate::base::printable::character;
use crate::format::reader::Field;
use crate::format::{FORMATS, Format};
use crate::text::{blank_length, hex, is_line_end, line_at, next_line};

/// The next thing in the text.
pub enum Item<'a> {
    /// A record whose checksums match, and the offset of its start character.
    Record(usize, Record<'a>),
    /// The same behind a comment mark.
    Commented(Span),
    Damaged(Damage),
    /// A sound record of another format.
    Foreign(Span, &'static Format),
    /// Text in another encoding that hides hex digits.
    Misencoded(Span),
    /// Many hex digits that are probably no record, such as a hash.
    Doubtful(Span),
    Text(Span),
    /// NULs, flow control and the like.
    Filler(Span),
    LineEnd,
}

/// What has gone before on the current line.
#[derive(Clone, Copy, Default)]
pub struct LineState {
    pub commented: bool,
    pub has_record: bool,
    /// Whether it has words of prose, as opposed to a prompt or a time stamp.
    pub has_words: bool,
    /// Whether the last character was part of skipped text, and whether that was a letter or digit.
    pub in_word: bool,
    pub glued: bool,
}

impl LineState {
    #[inline(always)]
    pub fn pass_record(&mut self) {
        (self.has_record, self.in_word, self.glued) = (true, false, false);
    }
}

#[derive(Clone)]
pub struct Scanner<'a> {
    pub syntax: &'static Syntax,
    pub text: &'a [u8],
    pub at: usize,
    /// Whether a record has been read and the file has not ended. Stray digits are then damage.
    pub inside: bool,
    pub line: LineState,
}

impl<'a> Scanner<'a> {
    pub fn new(syntax: &'static Syntax, text: &'a [u8]) -> Self {
        Self { syntax, text, at: 0, inside: false, line: LineState::default() }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.at == 0 || is_line_end(self.text[self.at - 1])
    }

    /// The record that starts at `at`.
    pub fn record_at(&self, at: usize) -> Option<Record<'a>> {
        self.text.get(at).filter(|&&c| self.syntax.is_mark(c))?;
        let record = self.syntax.checked(&self.text[at + 1..])?;
        if record.shape.checksums().next().is_some() {
            return Some(record);
        }
        // With no checksum to vouch for it, a bare end record must stand clear of other text.
        let next = self.text.get(at + 1 + record.body.len()).copied().unwrap_or(b' ');
        let is_clear = !next.is_ascii_alphanumeric() && !matches!(next, b'.' | b']' | b'?');
        (self.inside && is_clear && (!self.line.glued || record.body.len() > 2)).then_some(record)
    }

    fn comment_mark_length(&self) -> usize {
        match &self.text[self.at..] {
            _ if self.line.in_word => 0,
            // A shell's prompt after its folder, and a number such as "#1".
            [b'#', b' ', ..] if self.follows_folder() => 0,
            [b'#', b'0'..=b'9', ..] if self.line.has_words || self.text[..self.at].ends_with(b" ") => 0,
            [b'#' | b';', ..] => 1,
            [b'/', b'/' | b'*', ..] => 2,
            _ => 0,
        }
    }

    fn follows_folder(&self) -> bool {
        let before = &self.text[line_at(self.text, self.at, 80).start..self.at];
        matches!(before.trim_ascii_end().rsplit(|&c| c == b' ' || c == b':').next(), Some([b'/' | b'~', ..]))
    }

    fn foreign(&self) -> Option<(Span, &'static Format)> {
        let (&first, rest) =
            self.text[self.at..].split_first().filter(|_| !self.line.glued && !self.line.commented)?;
        FORMATS.iter().find_map(|&format| {
            let syntax =
                format.syntax().filter(|syntax| syntax.is_mark(first) && syntax.mark != self.syntax.mark)?;
            let record = syntax.checked(rest).filter(|record| record.data_length() > 0)?;
            Some((self.at..self.at + 1 + record.body.len(), format))
        })
    }

    /// The record, or what is left of one, that starts here, and where it ends.
    fn record_here(&self) -> Option<(Item<'a>, usize)> {
        if let Some(record) = self.record_at(self.at) {
            let end = self.at + 1 + record.body.len();
            let item = if self.line.commented {
                Item::Commented(self.at..end)
            } else {
                Item::Record(self.at, record)
            };
            return Some((item, end));
        }
        if self.line.commented {
            return None;
        }
        let suspect = self.suspect();
        if !matches!(suspect, Some(Suspect::Damaged(Damage { is_mendable: true, .. })))
            && let Some((span, format)) = self.foreign()
        {
            return Some((Item::Foreign(span.clone(), format), span.end));
        }
        Some(match suspect? {
            Suspect::Damaged(damage) => {
                let end = damage.span.end;
                (Item::Damaged(damage), end)
            }
            Suspect::Doubtful(span) => (Item::Doubtful(span.clone()), span.end),
        })
    }

    /// Reads to the end of a word, or to a record within it.
    fn word(&mut self) -> Item<'a> {
        let start = self.at;
        while self.text.get(self.at).is_some_and(|&c| !is_line_end(c))
            && blank_length(&self.text[self.at..]) == 0
        {
            if let Some((item, end)) = self.record_here() {
                if self.at > start {
                    break;
                }
                self.at = end;
                self.line.pass_record();
                return item;
            }
            self.line.commented |= self.comment_mark_length() > 0;
            let (c, length) = character(&self.text[self.at..]);
            self.at += length;
            (self.line.in_word, self.line.glued) = (true, c.is_ascii_alphanumeric());
        }
        let word = &self.text[start..self.at];
        let is_prompt = matches!(word.last(), Some(b'>' | b'$' | b'#' | b']'));
        self.line.has_words |= !is_prompt && word.iter().filter(|c| c.is_ascii_alphabetic()).count() > 2;
        if hides_digits(word) { Item::Misencoded(start..self.at) } else { Item::Text(start..self.at) }
    }
}

impl<'a> Iterator for Scanner<'a> {
    type Item = Item<'a>;

    fn next(&mut self) -> Option<Item<'a>> {
        let start = self.at;
        let mut has_filler = false;
        while let length @ 1.. = blank_length(&self.text[self.at..]) {
            has_filler |= self.text[self.at].is_ascii_control() && self.text[self.at] != b'\t';
            self.at += length;
            (self.line.in_word, self.line.glued) = (false, false);
        }
        if has_filler {
            return Some(Item::Filler(start..self.at));
        }
        if is_line_end(*self.text.get(self.at)?) {
            (self.at, self.line) = (next_line(self.text, self.at), LineState::default());
            return Some(Item::LineEnd);
        }
        Some(self.word())
    }
}

/// Whether `word` is hex digits with parity bits, or eight-bit digits read as UTF-16.
fn hides_digits(word: &[u8]) -> bool {
    if word.len() < 12 || word.is_ascii() {
        return false;
    }
    let longest_run =
        |bytes: Vec<u8>| bytes.split(|&c| hex::value(c) > 15).map(<[u8]>::len).max().unwrap_or(0);
    let hidden = match str::from_utf8(word) {
        Ok(text) => text.chars().flat_map(|c| (c as u16).to_le_bytes()).collect(),
        Err(_) => word.iter().map(|byte| byte & 0x7F).collect(),
    };
    longest_run(hidden) >= 12 && longest_run(word.to_vec()) < 12
}

/// How many records of a sample are sound, of the right length only, or neither.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub sound: u32,
    pub whole: u32,
    pub broken: u32,
    /// How many of the sound records hold data, and the characters in them all.
    pub data: u32,
    pub characters: usize,
}

impl Tally {
    pub fn seen(&self) -> u32 {
        self.sound + self.whole + self.broken
    }
}

/// Adds the records of `text` to a tally.
pub fn tally(syntax: &'static Syntax, text: &[u8], tally: &mut Tally) {
    if memchr::memchr2(syntax.mark, syntax.mark.to_ascii_lowercase(), text).is_none() {
        return;
    }
    let mut scanner = Scanner::new(syntax, text);
    while let Some(item) = scanner.next() {
        match item {
            Item::Record(_, record) if matches!((syntax.meaning)(&record), Meaning::Invalid(..)) => {
                tally.whole += 1
            }
            Item::Record(_, record) => {
                scanner.inside = true;
                tally.sound += 1;
                tally.data += u32::from(!record.span(Field::Data).is_empty());
                tally.characters += 1 + record.body.len();
            }
            Item::Damaged(damage) if damage.has_mark() || damage.is_mendable => {
                let is_whole = syntax.whole(&damage.clean).is_some();
                scanner.inside |= is_whole;
                *if is_whole { &mut tally.whole } else { &mut tally.broken } += 1;
            }
            Item::Commented(_) => tally.broken += 1,
            _ => {}
        }
    }
}
