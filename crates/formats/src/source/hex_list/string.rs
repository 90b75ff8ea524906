//! Reads continuous hex digits, two per byte, on one line or on several lines of equal length.

use hexdrop_core::text::hex;

use crate::codec::words::{Lexer, LexerRules, LoadCursor, TokenClass, classify_any_width, without_0x};
use crate::codec::{Evidence, LayoutMarkers, Proportion, Reader};

/// The number of digits in a line of `xxd -p` output.
pub const XXD_DIGITS: usize = 60;
/// A token with up to this many digits is treated as a word, unless it is the only token.
const MAX_WORD_DIGITS: usize = 32;
/// A single token with fewer digits could be any number.
const MIN_STRING_DIGITS: usize = 8;
/// Lines longer than this need not have equal or even lengths. No tool wraps at such a length, and the detection sample
/// may end anywhere in the line.
const MAX_WRAPPED_LENGTH: usize = 512;

/// Statistics about the lines that contain only hex digits.
#[derive(Default)]
struct StringStats {
    lengths: Vec<usize>,
    digits: usize,
    highest_digit: u8,
    /// The number of characters in all lines, excluding comments.
    characters: usize,
}

impl StringStats {
    fn of(text: &[u8]) -> Self {
        let (mut lexer, mut strings) = (Lexer::new(text, &LexerRules::PLAIN), Self::default());
        while lexer.advance() {
            strings.characters += lexer.words().map(<[u8]>::len).sum::<usize>();
            if lexer.words().all(|token| classify_token(token) != TokenClass::Text) {
                lexer.words().for_each(|token| strings.add(without_0x(token)));
            }
        }
        strings
    }

    fn add(&mut self, digits: &[u8]) {
        self.lengths.push(digits.len());
        self.digits += digits.len();
        let values = digits.iter().map(|&c| hex::value(c)).filter(|&value| value < 16);
        self.highest_digit = values.fold(self.highest_digit, u8::max);
    }

    fn is_mostly_strings(&self) -> bool {
        let is_string = match self.lengths[..] {
            [only] => only > 2,
            _ => self.lengths.first().is_some_and(|&first| first > MAX_WORD_DIGITS),
        };
        is_string && Proportion::of(self.digits, self.characters) >= Proportion::Most
    }
}

fn classify_token(token: &[u8]) -> TokenClass {
    let digits = without_0x(token);
    match classify_any_width(digits) {
        TokenClass::Text
            if digits.len() > MAX_WORD_DIGITS
                && digits.iter().filter(|c| !c.is_ascii_hexdigit()).count() <= 2 =>
        {
            TokenClass::Damaged
        }
        other => other,
    }
}

pub fn is_mostly_hex_strings(text: &[u8]) -> bool {
    StringStats::of(text).is_mostly_strings()
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let strings = Some(StringStats::of(text)).filter(StringStats::is_mostly_strings)?;
    let (&last, full) = strings.lengths.split_last()?;
    let first = strings.lengths[0];
    let is_unwrapped = first > MAX_WRAPPED_LENGTH;
    let equal_lines = full.iter().filter(|&&length| length == first && length >= last).count();
    if !is_unwrapped && (first % 2 == 1 || equal_lines * 4 < full.len() * 3) {
        return None;
    }
    let is_xxd = first == XXD_DIGITS && !full.is_empty();
    let may_be_other_radix = match strings.highest_digit {
        1 => true,
        ..10 => first <= MAX_WORD_DIGITS,
        _ => false,
    };
    Some(if is_xxd {
        Evidence::layout(LayoutMarkers::Shared, strings.digits)
    } else if may_be_other_radix || first < MIN_STRING_DIGITS {
        Evidence::resemblance("The digits may be consecutive bytes in hex.")
    } else {
        Evidence::layout(LayoutMarkers::None, strings.digits)
    })
}

pub fn read(reader: &mut Reader, address: u64) {
    let (text, mut cursor) = (reader.text, LoadCursor::new(Some(address)));
    let mut lexer = Lexer::new(text, &LexerRules::PLAIN);
    while lexer.read_line(reader) {
        // A long first token starts the data, even if it has an invalid character or is followed by a comment.
        cursor.in_data |= lexer
            .words()
            .next()
            .is_some_and(|token| token.len() > MAX_WORD_DIGITS && classify_token(token) != TokenClass::Text);
        for token in cursor.select_data(reader, &lexer.tokens, &classify_token) {
            cursor.load_hex_string(reader, token, without_0x(&text[token.clone()]));
        }
    }
}
