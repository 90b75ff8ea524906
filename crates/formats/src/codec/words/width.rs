//! Finds how wide the words of a list are, where it does not say.

use hexdrop_core::number::parse_digits;

use super::fast_path::Row;
use super::number::Number;
use crate::codec::evidence::Share;
use crate::codec::options::WIDEST_WORD;

/// A width in bits as a file states it.
pub fn parse_width(decimal: &[u8]) -> Option<u32> {
    let bits = parse_digits(decimal, 10)?.try_into().ok()?;
    (1..=WIDEST_WORD).contains(&bits).then_some(bits)
}

/// What the numbers of a list say about their width.
#[derive(Default)]
pub struct Widths {
    /// How many have each number of digits, bare zeros aside.
    lengths: Vec<usize>,
    bare_zeros: usize,
    has_leading_zero: bool,
    /// The bits that the largest needs, of those whose digits do not tell.
    by_value: Option<u32>,
    /// The bits that the longest of the others has.
    by_digits: u32,
}

#[derive(Clone, Copy)]
pub struct Width {
    pub digits: usize,
    /// How many numbers bear that out.
    pub numbers: usize,
    /// Whether the numbers are written with all of those digits. If not, the width is only the least that will do.
    pub is_padded: bool,
}

impl Widths {
    pub fn add(&mut self, number: Number) {
        let length = number.length();
        if number.is_bare_zero() {
            self.bare_zeros += 1;
        } else if number.is_valid() && length <= (WIDEST_WORD / number.base.ilog2()) as usize {
            self.lengths.resize(self.lengths.len().max(length + 1), 0);
            self.lengths[length] += 1;
            self.has_leading_zero |= number.has_leading_zero();
            if number.is_negative || number.base == 10 {
                self.by_value = self.by_value.max(number.usual_width());
            } else {
                self.by_digits = self.by_digits.max(length as u32 * number.base.ilog2());
            }
        }
    }

    /// Takes words that are like the last one added.
    #[inline]
    pub fn add_row(&mut self, row: &Row) {
        if let Some(numbers) = self.lengths.get_mut(2 * row.word_bytes()) {
            *numbers += row.word_count();
        }
        self.has_leading_zero = self.has_leading_zero || row.words().any(|word| word[0] < 0x10);
    }

    /// The commonest length, unless the numbers are written without leading zeros.
    pub fn width(&self) -> Width {
        let total: usize = self.lengths.iter().sum();
        let Some((digits, &numbers)) = self.lengths.iter().enumerate().max_by_key(|&(_, &numbers)| numbers)
        else {
            return Width { digits: 1, numbers: self.bare_zeros, is_padded: false };
        };
        // One number of another length is more likely damaged than a sign of how the list is written.
        let lacks_zeros = !self.has_leading_zero && total - numbers > 1;
        match Share::of(numbers, total) == Share::NearlyAll && !lacks_zeros {
            true => Width { digits, numbers, is_padded: true },
            false => Width { numbers: total, ..self.widest() },
        }
    }

    pub fn widest(&self) -> Width {
        let digits = self.lengths.len().max(2) - 1;
        let numbers = self.lengths.last().copied().unwrap_or(0);
        Width { digits, numbers, is_padded: numbers > 0 && numbers == self.lengths.iter().sum::<usize>() }
    }

    /// If some numbers are decimal or negative, the narrowest usual width that holds them all.
    pub fn by_value(&self) -> Option<u32> {
        self.by_value.map(|bits| bits.max(self.by_digits.next_power_of_two()))
    }
}
