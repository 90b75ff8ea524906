//! Infers the word width of a list of numbers when the file does not state it.

use hexdrop_core::number::parse_digits;

use super::fast_path::MatchedRow;
use super::number::NumberToken;
use crate::codec::evidence::Proportion;
use crate::codec::options::MAX_WORD_BITS;

/// Parses a word width in bits, written in decimal. Returns `None` if it is invalid or out of range.
pub fn parse_width(decimal: &[u8]) -> Option<u32> {
    let bits = parse_digits(decimal, 10)?.try_into().ok()?;
    (1..=MAX_WORD_BITS).contains(&bits).then_some(bits)
}

/// Statistics about the numbers in a list, from which the word width is inferred.
#[derive(Default)]
pub struct WidthStats {
    /// How many numbers have each digit count, indexed by that count. A single `0` is not counted here.
    lengths: Vec<usize>,
    bare_zeros: usize,
    has_leading_zero: bool,
    /// The width in bits needed by the decimal and negative numbers, whose digit count does not show their width.
    bits_by_value: Option<u32>,
    /// The width in bits of the longest of the other numbers.
    by_digits: u32,
}

/// A word width, in digits, that was inferred from a list of numbers.
#[derive(Clone, Copy)]
pub struct InferredWidth {
    pub digits: usize,
    /// How many numbers support this width.
    pub number_count: usize,
    /// Whether the numbers are padded to this many digits. If not, the width is only a lower bound.
    pub is_padded: bool,
}

impl WidthStats {
    pub fn add(&mut self, number: NumberToken) {
        let length = number.digit_count();
        if number.is_bare_zero() {
            self.bare_zeros += 1;
        } else if number.is_valid() && length <= (MAX_WORD_BITS / number.base.ilog2()) as usize {
            self.lengths.resize(self.lengths.len().max(length + 1), 0);
            self.lengths[length] += 1;
            self.has_leading_zero |= number.has_leading_zero();
            if number.is_negative || number.base == 10 {
                self.bits_by_value = self.bits_by_value.max(number.min_standard_width());
            } else {
                self.by_digits = self.by_digits.max(length as u32 * number.base.ilog2());
            }
        }
    }

    /// Adds the words of a fast-path row, which have the same length as the last number added.
    #[inline]
    pub fn add_row(&mut self, row: &MatchedRow) {
        if let Some(numbers) = self.lengths.get_mut(2 * row.word_bytes()) {
            *numbers += row.word_count();
        }
        self.has_leading_zero = self.has_leading_zero || row.words().any(|word| word[0] < 0x10);
    }

    /// Returns the most common length, or the greatest length if the numbers are not padded with leading zeros.
    pub fn width(&self) -> InferredWidth {
        let total: usize = self.lengths.iter().sum();
        let Some((digits, &numbers)) = self.lengths.iter().enumerate().max_by_key(|&(_, &numbers)| numbers)
        else {
            return InferredWidth { digits: 1, number_count: self.bare_zeros, is_padded: false };
        };
        // A single number of a different length is more likely damaged than evidence that the list is not padded.
        let is_unpadded = !self.has_leading_zero && total - numbers > 1;
        match Proportion::of(numbers, total) == Proportion::NearlyAll && !is_unpadded {
            true => InferredWidth { digits, number_count: numbers, is_padded: true },
            false => InferredWidth { number_count: total, ..self.widest() },
        }
    }

    pub fn widest(&self) -> InferredWidth {
        let digits = self.lengths.len().max(2) - 1;
        let numbers = self.lengths.last().copied().unwrap_or(0);
        InferredWidth {
            digits,
            number_count: numbers,
            is_padded: numbers > 0 && numbers == self.lengths.iter().sum::<usize>(),
        }
    }

    /// If any number is decimal or negative, returns the smallest standard width in bits that fits all numbers.
    pub fn by_value(&self) -> Option<u32> {
        self.bits_by_value.map(|bits| bits.max(self.by_digits.next_power_of_two()))
    }
}
