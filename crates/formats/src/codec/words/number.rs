//! Numbers of any width, from digits to bytes and back. Words here have their low byte first.

use hexdrop_core::text::hex;

use crate::codec::options::WIDEST_WORD;

/// A token that is meant as a number. Underscores between its digits do not count.
#[derive(Clone, Copy)]
pub struct Number<'a> {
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

impl<'a> Number<'a> {
    pub fn new(digits: &'a [u8], base: u32) -> Self {
        Self { digits, base, is_negative: false }
    }

    /// One that may begin with a minus sign.
    pub fn signed(token: &'a [u8], base: u32) -> Self {
        let magnitude = token.strip_prefix(b"-");
        Self { digits: magnitude.unwrap_or(token), base, is_negative: magnitude.is_some() }
    }

    pub fn negated(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }

    /// Each digit's value, which is past the base for what is no digit.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = u32> + 'a {
        self.digits.iter().filter(|&&c| c != b'_').map(|&c| hex::value(c).into())
    }

    pub fn is_valid(&self) -> bool {
        self.digits.first().is_some_and(|&c| c != b'_') && self.values().all(|value| value < self.base)
    }

    /// How many digits it has.
    pub fn length(&self) -> usize {
        self.values().count()
    }

    /// A bare 0 is the same in any width.
    pub fn is_bare_zero(&self) -> bool {
        self.digits == b"0"
    }

    pub fn has_leading_zero(&self) -> bool {
        matches!(self.digits, [b'0', _, ..])
    }

    pub fn kind_in_words(&self) -> &'static str {
        match self.base {
            2 => "a binary number",
            8 => "an octal number",
            10 => "a decimal number",
            _ => "a number in hex",
        }
    }

    /// The narrowest of 8, 16, 32 and so on bits that hold it.
    pub fn usual_width(&self) -> Option<u32> {
        let fits = |&bits: &u32| self.store(bits, &mut [0; WIDEST_WORD as usize / 8][..bits as usize / 8]);
        (3..=WIDEST_WORD.ilog2()).map(|power| 1 << power).find(fits)
    }

    /// Puts it in `word`, which is zero and has just room for `bits`. Says whether it is a number that fits.
    pub fn store(&self, bits: u32, word: &mut [u8]) -> bool {
        let fits = self.is_valid()
            && match self.base {
                2 | 16 => self.place_digits(word),
                _ => self.values().all(|digit| multiply_and_add(word, self.base, digit) == 0),
            };
        let (top, top_bits) = (word.len() - 1, top_bits(bits));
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

    /// For a base whose digits do not straddle bytes.
    fn place_digits(&self, word: &mut [u8]) -> bool {
        let places = (0usize..).step_by(self.base.ilog2() as usize);
        self.values().rev().zip(places).all(|(digit, place)| match word.get_mut(place / 8) {
            Some(byte) => {
                *byte |= (digit << (place % 8)) as u8;
                true
            }
            None => digit == 0,
        })
    }
}

/// The bits that a word of `bits` uses of its highest byte.
pub fn top_bits(bits: u32) -> u8 {
    0xFF >> (bits.next_multiple_of(8) - bits)
}

pub fn is_negative(word: &[u8], bits: u32) -> bool {
    word[word.len() - 1] > top_bits(bits) >> 1
}

pub fn negate(word: &mut [u8], bits: u32) {
    word.iter_mut().for_each(|byte| *byte = !*byte);
    multiply_and_add(word, 1, 1);
    word[word.len() - 1] &= top_bits(bits);
}

/// Adds the digits of `word` to `digits`, and uses it up. Unless decimal, they are at least those that `bits` need.
pub fn spell(word: &mut [u8], base: u32, bits: u32, digits: &mut Vec<u8>) {
    let least = if base.is_power_of_two() { bits.div_ceil(base.ilog2()) } else { 1 };
    let (start, mut length) = (digits.len(), word.len());
    loop {
        while length > 0 && word[length - 1] == 0 {
            length -= 1;
        }
        if length == 0 && digits.len() - start >= least as usize {
            return digits[start..].reverse();
        }
        digits.push(b"0123456789ABCDEF"[divide(&mut word[..length], base) as usize]);
    }
}

/// Gives what does not fit.
fn multiply_and_add(word: &mut [u8], factor: u32, mut carry: u32) -> u32 {
    for byte in word {
        let product = u32::from(*byte) * factor + carry;
        (*byte, carry) = (product as u8, product >> 8);
    }
    carry
}

/// Gives the remainder.
fn divide(word: &mut [u8], divisor: u32) -> u32 {
    word.iter_mut().rev().fold(0, |remainder, byte| {
        let dividend = remainder << 8 | u32::from(*byte);
        *byte = (dividend / divisor) as u8;
        dividend % divisor
    })
}
