//! Infers the radix and width of the numbers in a text.

use super::token::{is_valid_address, is_word};
use crate::codec::options::Radix;
use crate::codec::words::{InferredWidth, Lexer, LexerRules, NumberToken, WidthStats};

/// The chance that this many random hex digits include no letter is less than one in a million.
const MIN_CONCLUSIVE_DIGITS: usize = 30;
/// After an address, words such as 10 and 11 are ordinary hex. This many significant digits of 0 and 1 in words wider
/// than a byte suggest binary.
const MIN_CONCLUSIVE_WIDE_DIGITS: usize = 7;
/// Decimal numbers that all have this many digits are rarer than 32-bit hex words without a letter.
const WORD_DIGITS: usize = 8;
const BYTE_DIGITS: usize = 2;

/// Statistics about the numbers in a text, from which their radix and width are inferred.
#[derive(Default)]
pub struct NumberStats {
    pub has_address: bool,
    pub highest_digit: u32,
    /// The total number of digits, without leading zeros, in the numbers whose value depends on the radix.
    significant_digits: usize,
    has_leading_zero: bool,
    pub widths: WidthStats,
}

impl NumberStats {
    /// Scans the lines that contain only words and addresses. `stated` is the radix, if the user has set it.
    pub fn scan(text: &[u8], stated: Option<Radix>) -> Self {
        let (mut lexer, mut numbers) = (Lexer::new(text, &LexerRules::PLAIN), Self::default());
        while lexer.advance() {
            if lexer.words().all(|token| token[0] == b'@' || is_word(token)) {
                lexer.words().for_each(|token| numbers.add(token, stated));
            }
        }
        numbers
    }

    fn add(&mut self, token: &[u8], stated: Option<Radix>) {
        self.has_address |= is_valid_address(token);
        let number = NumberToken::new(token, 16);
        if !number.is_valid() {
            return;
        }
        let highest = number.digit_values().max().unwrap_or(0);
        self.highest_digit = self.highest_digit.max(highest);
        self.has_leading_zero |= number.has_leading_zero();
        if let significant @ 2.. = number.digit_values().skip_while(|&value| value == 0).count() {
            self.significant_digits += significant;
        }
        // Only a word in binary can have more than 256 digits.
        let base = stated.map_or(if highest <= 1 { 2 } else { 16 }, Radix::base);
        self.widths.add(NumberToken::new(token, base));
    }

    pub fn width(&self) -> InferredWidth {
        self.widths.width()
    }

    /// Whether the numbers are clearly padded hex, so that the rest of the text need not be scanned.
    pub fn is_clearly_hex(&self) -> bool {
        self.highest_digit >= 10 && self.width().is_padded
    }

    /// Whether all digits are 0 or 1, and there are too many of them for hex to be likely.
    pub fn is_binary(&self) -> bool {
        let width = self.width();
        self.highest_digit == 1
            && self.significant_digits >= MIN_CONCLUSIVE_DIGITS
            && width.digits > BYTE_DIGITS
            && width.number_count > 1
    }

    pub fn may_be_binary(&self) -> bool {
        let min_digits = match (self.has_address, self.width().digits) {
            (false, _) => 1,
            (true, ..=BYTE_DIGITS) => MIN_CONCLUSIVE_DIGITS,
            (true, _) => MIN_CONCLUSIVE_WIDE_DIGITS,
        };
        self.highest_digit == 1 && self.significant_digits >= min_digits
    }

    /// Whether the numbers are wide enough to be binary words and have only 0 and 1, even if too few ones to be sure.
    pub fn may_be_sparse_binary(&self) -> bool {
        self.highest_digit == 1 && self.width().digits >= WORD_DIGITS
    }

    pub fn may_be_decimal(&self) -> bool {
        let width = self.width();
        let looks_like_hex_words = self.has_leading_zero || (width.is_padded && width.digits >= WORD_DIGITS);
        !self.has_address
            && self.highest_digit < 10
            && self.significant_digits >= MIN_CONCLUSIVE_DIGITS
            && !looks_like_hex_words
    }
}
