//! What the numbers of a text say about their radix and width.

use super::token::{is_sound_address, is_word};
use crate::codec::options::Radix;
use crate::codec::words::{Lexer, Lexicon, Number, Width, Widths};

/// Of random hex data, less than one in a million has so many digits and no letter.
const TELLING_DIGITS: usize = 30;
/// With an address before them, words such as 10 and 11 are ordinary hex. So many wide ones are not.
const TELLING_WIDE_DIGITS: usize = 7;
/// Decimal numbers that all have so many digits are rarer than 32-bit words without a letter.
const WORD_DIGITS: usize = 8;
const BYTE_DIGITS: usize = 2;

#[derive(Default)]
pub struct Numbers {
    pub has_address: bool,
    pub highest_digit: u32,
    /// The digits, less leading zeros, of the numbers that depend on their radix.
    telling_digits: usize,
    has_leading_zero: bool,
    pub widths: Widths,
}

impl Numbers {
    /// Those on the lines that hold nothing else. `stated` is their radix, if the user has said.
    pub fn of(text: &[u8], stated: Option<Radix>) -> Self {
        let (mut lexer, mut numbers) = (Lexer::new(text, &Lexicon::PLAIN), Self::default());
        while lexer.advance() {
            if lexer.words().all(|token| token[0] == b'@' || is_word(token)) {
                lexer.words().for_each(|token| numbers.add(token, stated));
            }
        }
        numbers
    }

    fn add(&mut self, token: &[u8], stated: Option<Radix>) {
        self.has_address |= is_sound_address(token);
        let number = Number::new(token, 16);
        if !number.is_valid() {
            return;
        }
        let highest = number.values().max().unwrap_or(0);
        self.highest_digit = self.highest_digit.max(highest);
        self.has_leading_zero |= number.has_leading_zero();
        if let significant @ 2.. = number.values().skip_while(|&value| value == 0).count() {
            self.telling_digits += significant;
        }
        // Only a word in binary can have more than 256 digits.
        let base = stated.map_or(if highest <= 1 { 2 } else { 16 }, Radix::base);
        self.widths.add(Number::new(token, base));
    }

    pub fn width(&self) -> Width {
        self.widths.width()
    }

    /// Whether more of the text could not change what these say.
    pub fn are_plainly_hex(&self) -> bool {
        self.highest_digit >= 10 && self.width().is_padded
    }

    /// Whether there are too many digits of 0 and 1 for hex.
    pub fn are_binary(&self) -> bool {
        let width = self.width();
        self.highest_digit == 1
            && self.telling_digits >= TELLING_DIGITS
            && width.digits > BYTE_DIGITS
            && width.numbers > 1
    }

    pub fn may_be_binary(&self) -> bool {
        let telling = match (self.has_address, self.width().digits) {
            (false, _) => 1,
            (true, ..=BYTE_DIGITS) => TELLING_DIGITS,
            (true, _) => TELLING_WIDE_DIGITS,
        };
        self.highest_digit == 1 && self.telling_digits >= telling
    }

    /// Whether they are as wide as words in binary, with too few ones to tell.
    pub fn are_sparse_bits(&self) -> bool {
        self.highest_digit == 1 && self.width().digits >= WORD_DIGITS
    }

    pub fn may_be_decimal(&self) -> bool {
        let width = self.width();
        let is_as_words = self.has_leading_zero || (width.is_padded && width.digits >= WORD_DIGITS);
        !self.has_address && self.highest_digit < 10 && self.telling_digits >= TELLING_DIGITS && !is_as_words
    }
}
