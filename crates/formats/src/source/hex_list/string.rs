//! Digits in a row, two to a byte, on one line or on several of one length.

use hexdrop_core::text::hex;

use crate::codec::words::{Cursor, Lexer, Lexicon, Look, look_at_any_width, without_0x};
use crate::codec::{Evidence, Marks, Reader, Share};

/// The digits in a line of `xxd -p`.
pub const XXD_DIGITS: usize = 60;
/// Up to this many digits are a word, unless they are all there is.
const LONGEST_WORD: usize = 32;
/// Fewer digits on their own may be any number.
const SHORTEST_STRING: usize = 8;
/// No tool wraps lines at such a length, and a sample may have cut them anywhere.
const UNWRAPPED: usize = 512;

/// The lines that are nothing but digits.
#[derive(Default)]
struct Strings {
    lengths: Vec<usize>,
    digits: usize,
    highest_digit: u8,
    /// The characters of all lines, comments aside.
    characters: usize,
}

impl Strings {
    fn of(text: &[u8]) -> Self {
        let (mut lexer, mut strings) = (Lexer::new(text, &Lexicon::PLAIN), Self::default());
        while lexer.advance() {
            strings.characters += lexer.words().map(<[u8]>::len).sum::<usize>();
            if lexer.words().all(|token| look(token) != Look::Prose) {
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

    fn are_most(&self) -> bool {
        let is_no_word = match self.lengths[..] {
            [only] => only > 2,
            _ => self.lengths.first().is_some_and(|&first| first > LONGEST_WORD),
        };
        is_no_word && Share::of(self.digits, self.characters) >= Share::Most
    }
}

fn look(token: &[u8]) -> Look {
    let digits = without_0x(token);
    match look_at_any_width(digits) {
        Look::Prose
            if digits.len() > LONGEST_WORD
                && digits.iter().filter(|c| !c.is_ascii_hexdigit()).count() <= 2 =>
        {
            Look::Damaged
        }
        look => look,
    }
}

pub fn is_most_of(text: &[u8]) -> bool {
    Strings::of(text).are_most()
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let strings = Some(Strings::of(text)).filter(Strings::are_most)?;
    let (&last, full) = strings.lengths.split_last()?;
    let first = strings.lengths[0];
    let is_unwrapped = first > UNWRAPPED;
    let even_lines = full.iter().filter(|&&length| length == first && length >= last).count();
    if !is_unwrapped && (first % 2 == 1 || even_lines * 4 < full.len() * 3) {
        return None;
    }
    let is_xxd = first == XXD_DIGITS && !full.is_empty();
    let may_be_other_radix = match strings.highest_digit {
        1 => true,
        ..10 => first <= LONGEST_WORD,
        _ => false,
    };
    Some(if is_xxd {
        Evidence::layout(Marks::Shared, strings.digits)
    } else if may_be_other_radix || first < SHORTEST_STRING {
        Evidence::likeness("They may be bytes in hex, one after another.")
    } else {
        Evidence::layout(Marks::None, strings.digits)
    })
}

pub fn read(reader: &mut Reader, address: u64) {
    let (text, mut cursor) = (reader.text, Cursor::new(Some(address)));
    let mut lexer = Lexer::new(text, &Lexicon::PLAIN);
    while lexer.read_line(reader) {
        // Even the first line is data if a character spoils it, or a remark follows.
        cursor.inside |= lexer
            .words()
            .next()
            .is_some_and(|token| token.len() > LONGEST_WORD && look(token) != Look::Prose);
        for token in cursor.select(reader, &lexer.tokens, &look) {
            cursor.string(reader, token, without_0x(&text[token.clone()]));
        }
    }
}
