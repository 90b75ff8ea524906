//! Numbers in each of the radixes that a file may name.

use crate::base::options::{Value, choices};
use crate::codec::Output;

choices! {
    pub enum Radix {
        Hex = "hex" as "Hexadecimal",
        Unsigned = "uns" as "Unsigned decimal",
        Signed = "dec" as "Signed decimal",
        Octal = "oct" as "Octal",
        Binary = "bin" as "Binary",
    }
}

impl Radix {
    pub fn named(name: &[u8]) -> Option<Self> {
        Self::parse(&str::from_utf8(name).ok()?.to_ascii_lowercase())
    }

    pub fn name(self) -> String {
        self.word().to_ascii_uppercase()
    }

    pub fn base(self) -> u32 {
        match self {
            Self::Hex => 16,
            Self::Unsigned | Self::Signed => 10,
            Self::Octal => 8,
            Self::Binary => 2,
        }
    }

    fn is_decimal(self) -> bool {
        matches!(self, Self::Unsigned | Self::Signed)
    }

    /// Reads a number of `bits` into `word`, which is zero, low byte first. Says whether it is one.
    pub fn read(self, token: &[u8], bits: u64, word: &mut [u8]) -> bool {
        let magnitude = token.strip_prefix(b"-").filter(|digits| self.is_decimal() && !digits.is_empty());
        for &digit in magnitude.unwrap_or(token) {
            let Some(digit) = char::from(digit).to_digit(self.base()) else { return false };
            if multiply_and_add(word, self.base(), digit) != 0 {
                return false;
            }
        }
        let top = word.len() - 1;
        let top_bits = 0xFF >> (bits.next_multiple_of(8) - bits);
        if word[top] > top_bits {
            return false;
        }
        if magnitude.is_none() || word.iter().all(|&byte| byte == 0) {
            return true;
        }
        word.iter_mut().for_each(|byte| *byte = !*byte);
        multiply_and_add(word, 1, 1);
        word[top] &= top_bits;
        // Too large a magnitude leaves the sign bit clear.
        word[top] > top_bits >> 1
    }

    /// Writes `value` with at least the digits that `bits` need, unless it is decimal.
    pub fn write(self, output: &mut Output, mut value: u128, bits: usize) {
        let base = u128::from(self.base());
        let least = if self.is_decimal() { 1 } else { bits.div_ceil(base.ilog2() as usize) };
        let mut digits = [0; u128::BITS as usize];
        let mut at = digits.len();
        while value > 0 || digits.len() - at < least {
            at -= 1;
            digits[at] = b"0123456789ABCDEF"[(value % base) as usize];
            value /= base;
        }
        output.bytes(&digits[at..]);
    }
}

/// Does so to a number that has its low byte first, and gives what does not fit.
fn multiply_and_add(number: &mut [u8], factor: u32, mut carry: u32) -> u32 {
    for byte in number {
        let product = u32::from(*byte) * factor + carry;
        (*byte, carry) = (product as u8, product >> 8);
    }
    carry
}
