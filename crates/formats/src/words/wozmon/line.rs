//! Parses one line of monitor input or output.

use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::parse_digits;

use crate::codec::words::{LexerRules, LineItem, TokenClass, classify_addressed, line_items};

/// The Apple 1 prints a backslash when it starts, so a backslash is treated as whitespace.
pub const LEXER_RULES: LexerRules = LexerRules { separators: b"\\", punctuation: b"*", ..LexerRules::PLAIN };
/// The characters that can follow an address. The Apple II accepts a colon as input, and prints a dash.
pub const ADDRESS_DELIMITERS: &[u8] = b":-";
pub const ADDRESS_END: u64 = 0x1_0000;
const ADDRESS_DIGITS: usize = 4;

pub fn parse_address(digits: &[u8]) -> Option<u64> {
    parse_digits(digits, 16).filter(|_| digits.len() <= ADDRESS_DIGITS)
}

/// A monitor command that does not store data.
pub enum MonitorCommand {
    /// Runs the program at this address, or at the last examined address if `None`.
    Run(Option<u64>),
    /// Shows memory from this address. A following line that starts with a colon stores its bytes there.
    Examine(u64),
}

impl MonitorCommand {
    fn parse(text: &[u8], tokens: &[Span]) -> Option<Self> {
        let is_run = |letter: &u8| b"RrGg".contains(letter);
        match tokens {
            [only] => match &text[only.clone()] {
                [letter] if is_run(letter) => Some(Self::Run(None)),
                [digits @ .., letter] if is_run(letter) => parse_address(digits).map(Some).map(Self::Run),
                word => {
                    let mut ends = word.splitn(2, |&c| c == b'.').map(parse_address);
                    let first = ends.next().flatten().filter(|_| ends.all(|last| last.is_some()));
                    first.map(Self::Examine)
                }
            },
            [first, second] if matches!(&text[second.clone()], [letter] if is_run(letter)) => {
                parse_address(&text[first.clone()]).map(Some).map(Self::Run)
            }
            _ => None,
        }
    }
}

/// Removes the Apple II's prompt from a line, and splits the rest into data tokens and an optional command.
pub fn split<'t>(text: &[u8], tokens: &'t [Span]) -> (&'t [Span], Option<(MonitorCommand, Span)>) {
    let tokens = &tokens[tokens.iter().take_while(|token| text[token.start] == b'*').count()..];
    let Some((last, before)) = tokens.split_last() else { return (tokens, None) };
    if let Some(command) = MonitorCommand::parse(text, tokens) {
        return (&[], Some((command, tokens[0].start..last.end)));
    }
    match MonitorCommand::parse(text, std::slice::from_ref(last)) {
        // The length check excludes a damaged byte that has a G in place of a digit.
        Some(run @ MonitorCommand::Run(Some(_))) if last.len() > 3 && has_data_prefix(text, before) => {
            (before, Some((run, last.clone())))
        }
        _ => (tokens, None),
    }
}

pub fn classify(token: &[u8]) -> TokenClass {
    classify_addressed(token, ADDRESS_DELIMITERS)
}

/// A valid line of data.
pub struct DataLine {
    /// The digits of the address, or `None` if the line continues from the previous line.
    pub address: Option<Span>,
    pub byte_count: usize,
}

/// Whether the line starts with a colon, or with an address and a delimiter.
pub fn has_data_prefix(text: &[u8], tokens: &[Span]) -> bool {
    tokens.first().is_some_and(|first| text[first.start] == b':')
        || matches!(line_items(text, tokens, ADDRESS_DELIMITERS).next(), Some(LineItem::Address(_)))
}

impl DataLine {
    pub fn parse(text: &[u8], tokens: &[Span]) -> Option<Self> {
        let mut row = Self { address: None, byte_count: 0 };
        for item in line_items(text, tokens, ADDRESS_DELIMITERS) {
            match item {
                LineItem::Address(token) if parse_address(&text[token.clone()]).is_some() => {
                    row.address = Some(token)
                }
                LineItem::Value(token)
                    if token.len() <= 2 && parse_address(&text[token.clone()]).is_some() =>
                {
                    row.byte_count += 1
                }
                LineItem::Address(_) | LineItem::Value(_) => return None,
            }
        }
        Some(row).filter(|row| row.byte_count > 0 && has_data_prefix(text, tokens))
    }
}
