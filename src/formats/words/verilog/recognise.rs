//! Tells a file for `$readmemh` from the many other lists of numbers.

use super::token::{Width, digits, look, word_width};
use crate::base::number::parse_digits;
use crate::codec::words::{Lexicon, Survey};
use crate::codec::{Evidence, Marks};
use crate::text::hex;

/// Fewer numbers than this are no list, unless they have an address.
const FEWEST_NUMBERS: usize = 4;
/// With an address before them, words such as 10 and 11 are ordinary hex. So many wide ones are not.
const TELLING_WIDE_DIGITS: usize = 7;
/// Of random hex data, less than one in a million has so many digits and no letter.
const TELLING_DIGITS: usize = 30;
/// Decimal numbers that all have so many digits are rarer than 32-bit words without a letter.
const WORD_DIGITS: usize = 8;
/// In so many pairs, the first numbers seldom rise by chance.
const TELLING_PAIRS: usize = 4;

/// What the numbers of a text have in common.
#[derive(Default)]
struct Numbers {
    has_address: bool,
    highest_digit: u8,
    /// The digits, less leading zeros, of the numbers that depend on their radix.
    telling_digits: usize,
    has_leading_zero: bool,
    column: FirstColumn,
}

/// Whether the first number of each line behaves as an address.
#[derive(Default)]
struct FirstColumn {
    lines: usize,
    /// The lines whose first number goes on counting where the line before left off.
    counting_lines: usize,
    /// The lines of two numbers, the first of which is above that of the line before.
    rising_pairs: usize,
    last: Option<u64>,
    /// What would follow the last line, if its first number were an address in words or in bytes.
    next_addresses: Option<[u64; 2]>,
}

impl FirstColumn {
    fn add_line(&mut self, tokens: &[&[u8]]) {
        let (first, words) = (parse_digits(tokens[0], 16), &tokens[1..]);
        let counts_on = first.zip(self.next_addresses).is_some_and(|(first, next)| next.contains(&first));
        self.lines += 1;
        self.counting_lines += usize::from(counts_on);
        self.rising_pairs += usize::from(words.len() == 1 && first > self.last);
        let lengths = [words.len(), words.iter().map(|word| word.len() / 2).sum()];
        let addresses_after = |first: u64| lengths.map(|length| first.saturating_add(length as u64));
        self.next_addresses = first.filter(|_| !words.is_empty()).map(addresses_after);
        self.last = first;
    }

    fn is_addresses(&self) -> bool {
        self.counting_lines * 2 >= self.lines
            || (self.lines >= TELLING_PAIRS && self.rising_pairs == self.lines)
    }
}

impl Numbers {
    fn add_line(&mut self, tokens: &[&[u8]]) {
        for token in tokens {
            if let Some(address) = token.strip_prefix(b"@") {
                self.has_address |= !address.is_empty() && digits(address).is_some();
                continue;
            }
            let values = || token.iter().map(|&c| hex::value(c)).filter(|&value| value < 16);
            self.highest_digit = values().fold(self.highest_digit, u8::max);
            self.has_leading_zero |= matches!(token, [b'0', _, ..]);
            if let significant @ 2.. = values().skip_while(|&value| value == 0).count() {
                self.telling_digits += significant;
            }
        }
        self.column.add_line(tokens);
    }

    fn may_be_binary(&self, width: &Width) -> bool {
        let telling = match (self.has_address, width.digits) {
            (false, _) => 1,
            (true, ..=2) => TELLING_DIGITS,
            (true, _) => TELLING_WIDE_DIGITS,
        };
        self.highest_digit == 1 && self.telling_digits >= telling
    }

    fn may_be_decimal(&self, width: &Width) -> bool {
        let is_as_words = self.has_leading_zero || width.digits >= WORD_DIGITS;
        self.highest_digit < 10 && self.telling_digits >= TELLING_DIGITS && !is_as_words
    }

    /// Why these may not be words in hex.
    fn doubt(&self, width: &Width, survey: &Survey) -> Option<&'static str> {
        if self.may_be_binary(width) {
            Some(
                "Every digit is 0 or 1, as in a file for $readmemb, which Hexdrop cannot read. As Verilog memory they would be taken for hex, which is only right if they are.",
            )
        } else if self.has_address {
            None
        } else if self.column.is_addresses() {
            Some(
                "The first number of each line looks like an address. Verilog memory would take it for data.",
            )
        } else if self.may_be_decimal(width) {
            Some("No digit is above 9, so they may be decimal. Verilog memory is read as hex.")
        } else if survey.has_stray_number {
            Some(
                "Some are written unlike the others, and may be addresses. Verilog memory would not load those.",
            )
        } else if width.numbers < FEWEST_NUMBERS || width.digits < 2 || !width.digits.is_power_of_two() {
            Some("They may be words in hex, of unknown width.")
        } else {
            None
        }
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let (width, mut numbers) = (word_width(text), Numbers::default());
    if width.numbers == 0 {
        return None;
    }
    let survey = Survey::of(text, &Lexicon::PLAIN, &|token| look(token, width.digits), &mut |line| {
        numbers.add_line(line)
    });
    let (marks, accounts_for_text) = match numbers.has_address {
        true => (Marks::Shared, survey.is_one_block()),
        false => (Marks::None, survey.is_mostly_data()),
    };
    accounts_for_text.then(|| {
        numbers.doubt(&width, &survey).map_or(Evidence::layout(marks, survey.characters), Evidence::likeness)
    })
}
