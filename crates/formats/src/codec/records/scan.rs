//! Finds the records in a text that may also contain titles, comments and terminal output.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::printable::first_character;
use hexdrop_core::text::{hex, is_line_end, next_line, whitespace_length};

use super::classify::{Classification, Damage, classify};
use super::position::{LineState, Position};
use super::syntax::{Record, Syntax};

/// One item that the scanner found in the text.
pub enum Item<'a> {
    /// A record whose checksums match, and the offset of its start character.
    Record(usize, Record<'a>),
    /// A record with matching checksums after a comment marker.
    Commented(Span),
    Damaged(Damage),
    /// A record with matching checksums in another format, and the name of that format.
    OtherFormat(Span, &'static str),
    /// Hex digits in a different encoding from the rest of the file.
    Misencoded(Span),
    /// A long run of hex digits that is probably not a record, such as a hash.
    Doubtful(Span),
    Text(Span),
    /// NULs, flow control characters and similar filler.
    Filler(Span),
    LineEnd(Span),
}

impl Item<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Record(at, record) => *at..at + 1 + record.body.len(),
            Self::Damaged(Damage { span, .. })
            | Self::Commented(span)
            | Self::OtherFormat(span, _)
            | Self::Misencoded(span)
            | Self::Doubtful(span)
            | Self::Text(span)
            | Self::Filler(span)
            | Self::LineEnd(span) => span.clone(),
        }
    }
}

/// A format's name and syntax, used to recognise its records in a file of another format.
pub struct NamedSyntax {
    pub name: &'static str,
    pub syntax: &'static Syntax,
}

/// A shorter run of misencoded digits in a word can occur by chance.
const MIN_MISENCODED_DIGITS: usize = 12;

#[derive(Clone)]
pub struct Scanner<'a> {
    pub position: Position<'a>,
    other_formats: &'a [NamedSyntax],
}

impl<'a> Scanner<'a> {
    pub fn new(syntax: &'static Syntax, other_formats: &'a [NamedSyntax], text: &'a [u8]) -> Self {
        Self { position: Position::new(syntax, text), other_formats }
    }

    fn other_format_record(&self) -> Option<Item<'a>> {
        let Position { syntax: own, text, at, line, .. } = self.position;
        let (&first, rest) = text[at..].split_first().filter(|_| !line.after_alphanumeric)?;
        let mut candidates = self
            .other_formats
            .iter()
            .filter(|other| other.syntax.is_start_char(first) && other.syntax.start_char != own.start_char);
        candidates.find_map(|other| {
            let record = other.syntax.checked_record(rest).filter(|record| record.data_length() > 0)?;
            Some(Item::OtherFormat(at..at + 1 + record.body.len(), other.name))
        })
    }

    /// Returns the valid, damaged or suspected record that starts at the current position.
    fn record_here(&self) -> Option<Item<'a>> {
        let Position { at, line, .. } = self.position;
        match self.position.record_at(at) {
            Some(record) if line.commented => return Some(Item::Commented(at..at + 1 + record.body.len())),
            Some(record) => return Some(Item::Record(at, record)),
            None if line.commented => return None,
            None => {}
        }
        match classify(&self.position) {
            Some(Classification::Damaged(damage)) if damage.is_repairable => Some(Item::Damaged(damage)),
            Some(Classification::Damaged(damage)) => {
                self.other_format_record().or(Some(Item::Damaged(damage)))
            }
            Some(Classification::Doubtful(span)) => self.other_format_record().or(Some(Item::Doubtful(span))),
            None => self.other_format_record(),
        }
    }

    /// Reads to the end of a word, or to a record within it.
    fn scan_word(&mut self) -> Item<'a> {
        let Position { text, at: start, .. } = self.position;
        let is_in_word =
            |at: usize| text.get(at).is_some_and(|&c| !is_line_end(c)) && whitespace_length(&text[at..]) == 0;
        while is_in_word(self.position.at) {
            let found = self.record_here();
            let position = &mut self.position;
            if let Some(item) = found {
                if position.at > start {
                    break;
                }
                position.at = item.span().end;
                position.line.note_record();
                return item;
            }
            position.line.commented |= position.is_at_comment();
            let (c, length) = first_character(&text[position.at..]);
            position.at += length;
            (position.line.in_word, position.line.after_alphanumeric) = (true, c.is_ascii_alphanumeric());
        }
        let span = start..self.position.at;
        let word = &text[span.clone()];
        let is_prompt = matches!(word.last(), Some(b'>' | b'$' | b'#' | b']'));
        let letters = word.iter().filter(|c| c.is_ascii_alphabetic()).count();
        self.position.line.has_words |= !is_prompt && letters > 2;
        if has_misencoded_digits(word) { Item::Misencoded(span) } else { Item::Text(span) }
    }
}

impl<'a> Iterator for Scanner<'a> {
    type Item = Item<'a>;

    fn next(&mut self) -> Option<Item<'a>> {
        let position = &mut self.position;
        let (text, start) = (position.text, position.at);
        let mut has_filler = false;
        while let length @ 1.. = whitespace_length(&text[position.at..]) {
            has_filler |= text[position.at].is_ascii_control() && text[position.at] != b'\t';
            position.at += length;
            (position.line.in_word, position.line.after_alphanumeric) = (false, false);
        }
        if has_filler {
            return Some(Item::Filler(start..position.at));
        }
        if is_line_end(*text.get(position.at)?) {
            let line_end = position.at..next_line(text, position.at);
            (position.at, position.line) = (line_end.end, LineState::default());
            return Some(Item::LineEnd(line_end));
        }
        Some(self.scan_word())
    }
}

/// Returns whether `word` is hex digits with parity bits, or 8-bit hex digits that were decoded as UTF-16.
fn has_misencoded_digits(word: &[u8]) -> bool {
    if word.len() < MIN_MISENCODED_DIGITS || word.is_ascii() {
        return false;
    }
    let longest_run =
        |bytes: Vec<u8>| bytes.split(|&c| hex::value(c) > 15).map(<[u8]>::len).max().unwrap_or(0);
    let hidden = match str::from_utf8(word) {
        Ok(text) => text.chars().flat_map(|c| (c as u16).to_le_bytes()).collect(),
        Err(_) => word.iter().map(|byte| byte & 0x7F).collect(),
    };
    longest_run(hidden) >= MIN_MISENCODED_DIGITS && longest_run(word.to_vec()) < MIN_MISENCODED_DIGITS
}
