//! What a line is to the monitor.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;

use crate::codec::words::{Item, Lexicon, Look, items, look_addressed};

/// The backslash is what the Apple 1 prints when it starts.
pub const LEXICON: Lexicon = Lexicon { separators: b"\\", punctuation: b"*", ..Lexicon::PLAIN };
/// The Apple II takes a colon after an address, and prints a dash.
pub const MARKS: &[u8] = b":-";
pub const ADDRESS_END: u64 = 0x1_0000;
const ADDRESS_DIGITS: usize = 4;

pub fn address(digits: &[u8]) -> Option<u64> {
    parse_digits(digits, 16).filter(|_| digits.len() <= ADDRESS_DIGITS)
}

/// A line that holds no data.
pub enum Command {
    /// Runs the program at this address, or else at the one last examined.
    Run(Option<u64>),
    /// Shows memory from this address on, and makes it the place for the next bare colon.
    Examine(u64),
}

impl Command {
    fn of(text: &[u8], tokens: &[Span]) -> Option<Self> {
        let is_run = |letter: &u8| b"RrGg".contains(letter);
        match tokens {
            [only] => match &text[only.clone()] {
                [letter] if is_run(letter) => Some(Self::Run(None)),
                [digits @ .., letter] if is_run(letter) => address(digits).map(Some).map(Self::Run),
                word => {
                    let mut ends = word.splitn(2, |&c| c == b'.').map(address);
                    let first = ends.next().flatten().filter(|_| ends.all(|last| last.is_some()));
                    first.map(Self::Examine)
                }
            },
            [first, second] if matches!(&text[second.clone()], [letter] if is_run(letter)) => {
                address(&text[first.clone()]).map(Some).map(Self::Run)
            }
            _ => None,
        }
    }
}

/// A line without the Apple II's prompt: what it stores, and then its command.
pub fn split<'t>(text: &[u8], tokens: &'t [Span]) -> (&'t [Span], Option<(Command, Span)>) {
    let tokens = &tokens[tokens.iter().take_while(|token| text[token.start] == b'*').count()..];
    let Some((last, before)) = tokens.split_last() else { return (tokens, None) };
    if let Some(command) = Command::of(text, tokens) {
        return (&[], Some((command, tokens[0].start..last.end)));
    }
    match Command::of(text, std::slice::from_ref(last)) {
        // A byte with a G for a digit is too short.
        Some(run @ Command::Run(Some(_))) if last.len() > 3 && is_marked(text, before) => {
            (before, Some((run, last.clone())))
        }
        _ => (tokens, None),
    }
}

pub fn look(token: &[u8]) -> Look {
    look_addressed(token, MARKS)
}

/// A line of data with nothing wrong.
pub struct Row {
    /// Its digits, unless the line goes on from the last.
    pub address: Option<Span>,
    pub bytes: usize,
}

pub fn is_marked(text: &[u8], tokens: &[Span]) -> bool {
    tokens.first().is_some_and(|first| text[first.start] == b':')
        || matches!(items(text, tokens, MARKS).next(), Some(Item::Address(_)))
}

impl Row {
    pub fn of(text: &[u8], tokens: &[Span]) -> Option<Self> {
        let mut row = Self { address: None, bytes: 0 };
        for item in items(text, tokens, MARKS) {
            match item {
                Item::Address(token) if address(&text[token.clone()]).is_some() => row.address = Some(token),
                Item::Value(token) if token.len() <= 2 && address(&text[token.clone()]).is_some() => {
                    row.bytes += 1
                }
                Item::Address(_) | Item::Value(_) => return None,
            }
        }
        Some(row).filter(|row| row.bytes > 0 && is_marked(text, tokens))
    }
}
