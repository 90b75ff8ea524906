//! Converts numbers of any width between digits and bytes. All words in this module are little-endian.

use hexdrop_core::text::hex;

use crate::codec::options::MAX_WORD_BITS;

/// A token that is expected to be a number, but may be invalid. Underscores between digits are ignored.
#[derive(Clone, Copy)]
pub struct NumberToken<'a> {
    digits: &'a [u8],
    pub base: u32,
    pub is_negative: bool,
}

pub fn without_0x(token: &[u8]) -> &[u8] {
    match token {
        [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => digits,
        _ => token,
    }
}

impl<'a> NumberToken<'a> {
    pub fn new(digits: &'a [u8], base: u32) -> Self {
        Self { digits, base, is_negative: false }
    }

    /// Creates a number from a token that may start with a minus sign.
    pub fn signed(token: &'a [u8], base: u32) -> Self {
        let magnitude = token.strip_prefix(b"-");
        Self { digits: magnitude.unwrap_or(token), base, is_negative: magnitude.is_some() }
    }

    pub fn negated(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }

    /// Returns the value of each digit. An invalid digit has a value of at least the base.
    pub fn digit_values(&self) -> impl DoubleEndedIterator<Item = u32> + 'a {
        self.digits.iter().filter(|&&c| c != b'_').map(|&c| hex::value(c).into())
    }

    pub fn is_valid(&self) -> bool {
        self.digits.first().is_some_and(|&c| c != b'_') && self.digit_values().all(|value| value < self.base)
    }

    /// Returns the number of digits.
    pub fn digit_count(&self) -> usize {
        self.digit_values().count()
    }

    /// Whether the token is a single `0`, which is accepted at any word width.
    pub fn is_bare_zero(&self) -> bool {
        self.digits == b"0"
    }

    pub fn has_leading_zero(&self) -> bool {
        matches!(self.digits, [b'0', _, ..])
    }

    pub fn base_description(&self) -> &'static str {
        match self.base {
            2 => "a binary number",
            8 => "an octal number",
            10 => "a decimal number",
            _ => "a hex number",
        }
    }

    /// Returns the smallest width of 8, 16, 32 and so on bits in which the number fits.
    pub fn min_standard_width(&self) -> Option<u32> {
        let fits = |&bits: &u32| self.store(bits, &mut [0; MAX_WORD_BITS as usize / 8][..bits as usize / 8]);
        (3..=MAX_WORD_BITS.ilog2()).map(|power| 1 << power).find(fits)
    }

    /// Stores the number in `word`, which must be zeroed and have exactly the bytes needed for `bits`. Returns whether
    /// the number is valid and fits.
    pub fn store(&self, bits: u32, word: &mut [u8]) -> bool {
        let fits = self.is_valid()
            && match self.base {
                2 | 16 => self.place_digits(word),
                _ => self.digit_values().all(|digit| multiply_and_add(word, self.base, digit) == 0),
            };
        let (top, top_bits) = (word.len() - 1, top_byte_mask(bits));
        if !fits || word[top] > top_bits {
            return false;
        }
        if !self.is_negative || word.iter().all(|&byte| byte == 0) {
            return true;
        }
        negate(word, bits);
        // Too large a magnitude leaves the sign bit clear.
        is_negative(word, bits)
    }

    /// Stores the digits directly, for a base in which no digit crosses a byte boundary. Returns whether they fit.
    fn place_digits(&self, word: &mut [u8]) -> bool {
        let shifts = (0usize..).step_by(self.base.ilog2() as usize);
        self.digit_values().rev().zip(shifts).all(|(digit, shift)| match word.get_mut(shift / 8) {
            Some(byte) => {
                *byte |= (digit << (shift % 8)) as u8;
                true
            }
            None => digit == 0,
        })
    }
}

/// Returns a mask of the bits that a word of `bits` bits uses in its most significant byte.
pub fn top_byte_mask(bits: u32) -> u8 {
    0xFF >> (bits.next_multiple_of(8) - bits)
}

pub fn is_negative(word: &[u8], bits: u32) -> bool {
    word[word.len() - 1] > top_byte_mask(bits) >> 1
}

pub fn negate(word: &mut [u8], bits: u32) {
    word.iter_mut().for_each(|byte| *byte = !*byte);
    multiply_and_add(word, 1, 1);
    word[word.len() - 1] &= top_byte_mask(bits);
}

/// Appends the digits of `word` to `digits`, and overwrites `word`. Except in decimal, the result is padded with
/// leading zeros to the number of digits that `bits` bits need.
pub fn append_digits(word: &mut [u8], base: u32, bits: u32, digits: &mut Vec<u8>) {
    let min_digits = if base.is_power_of_two() { bits.div_ceil(base.ilog2()) } else { 1 };
    let (start, mut length) = (digits.len(), word.len());
    loop {
        while length > 0 && word[length - 1] == 0 {
            length -= 1;
        }
        if length == 0 && digits.len() - start >= min_digits as usize {
            return digits[start..].reverse();
        }
        digits.push(b"0123456789ABCDEF"[divide(&mut word[..length], base) as usize]);
    }
}

/// Computes `word * factor + carry` in place, and returns the overflow.
fn multiply_and_add(word: &mut [u8], factor: u32, mut carry: u32) -> u32 {
    for byte in word {
        let product = u32::from(*byte) * factor + carry;
        (*byte, carry) = (product as u8, product >> 8);
    }
    carry
}

/// Divides `word` in place, and returns the remainder.
fn divide(word: &mut [u8], divisor: u32) -> u32 {
    word.iter_mut().rev().fold(0, |remainder, byte| {
        let dividend = remainder << 8 | u32::from(*byte);
        *byte = (dividend / divisor) as u8;
        dividend % divisor
    })
}
