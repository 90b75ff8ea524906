//! The characters in which a format writes numbers.

use std::ops::RangeInclusive;

#[derive(PartialEq, Eq)]
pub struct Digits {
    /// The name of one digit in messages.
    pub name: &'static str,
    /// The digit characters, in order of value.
    pub ranges: &'static [RangeInclusive<char>],
}

fn size_of(range: &RangeInclusive<char>) -> u64 {
    u64::from(*range.end()) - u64::from(*range.start()) + 1
}

impl Digits {
    /// Hex digits are the only digits that are accepted in both upper and lower case.
    pub const HEX: Self = Self { name: "hex digit", ranges: &['0'..='9', 'A'..='F'] };
    pub const DECIMAL: Self = Self { name: "decimal digit", ranges: &['0'..='9'] };
    pub const BINARY: Self = Self { name: "binary digit", ranges: &['0'..='1'] };

    pub fn radix(&self) -> u64 {
        self.ranges.iter().map(size_of).sum()
    }

    pub fn is_hex(&self) -> bool {
        self.ranges == Self::HEX.ranges
    }

    pub fn all(&self) -> impl Iterator<Item = char> + use<> {
        self.ranges.iter().cloned().flatten()
    }

    pub fn value(&self, c: char) -> Option<u64> {
        let mut below = 0;
        for range in self.ranges {
            if range.contains(&c) {
                return Some(below + u64::from(c) - u64::from(*range.start()));
            }
            below += size_of(range);
        }
        c.to_digit(16).filter(|_| self.is_hex()).map(u64::from)
    }

    /// Writes `value` with at least `width` digits.
    pub fn encode(&self, mut value: u64, width: usize) -> String {
        let (radix, mut digits) = (self.radix(), Vec::new());
        while value > 0 || digits.len() < width {
            digits.extend(self.all().nth((value % radix) as usize));
            value /= radix;
        }
        digits.into_iter().rev().collect()
    }
}
