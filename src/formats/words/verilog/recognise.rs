//! Tells a file for `$readmemh` from the many other lists of numbers.

use super::token::{Width, digits, look, word_width};
use crate::base::number::parse_digits;
use crate::codec::words::{Lexicon, Survey};
use crate::codec::{Evidence, Marks};
use crate::text::hex;

/// Fewer numbers than this are no list, unless they have an address.
const FEWEST_NUMBERS: usize = 4;
/// Of random hex data, less than one in a million has so many digits that are all binary, or all decimal.
const TELLING_BINARY_DIGITS: usize = 7;
const TELLING_DECIMAL_DIGITS: usize = 30;

/// What the numbers of a text have in common.
#[derive(Default)]
struct Numbers {
    has_address: bool,
    highest_digit: u8,
    /// The digits, less leading zeros, of the numbers that depend on their radix.
    telling_digits: usize,
    lines: usize,
    /// The lines whose first number goes on counting where the line before left off.
    counting_lines: usize,
    /// What would follow the last line, if its first number were an address in words or in bytes.
    next_addresses: Option<[u64; 2]>,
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
            if let significant @ 2.. = values().skip_while(|&value| value == 0).count() {
                self.telling_digits += significant;
            }
        }
        let (first, words) = (parse_digits(tokens[0], 16), &tokens[1..]);
        let counts_on = first.zip(self.next_addresses).is_some_and(|(first, next)| next.contains(&first));
        self.lines += 1;
        self.counting_lines += usize::from(counts_on);
        let lengths = [words.len(), words.iter().map(|word| word.len() / 2).sum()];
        let addresses_after = |first: u64| lengths.map(|length| first.saturating_add(length as u64));
        self.next_addresses = first.filter(|_| !words.is_empty()).map(addresses_after);
    }

    /// Why these may not be words in hex.
    fn doubt(&self, width: &Width) -> Option<&'static str> {
        // With an address before them, bytes such as 10 and 11 are ordinary.
        let may_be_binary = self.highest_digit == 1 && (!self.has_address || width.digits > 2);
        if may_be_binary && self.telling_digits >= TELLING_BINARY_DIGITS {
            Some("Every digit is 0 or 1, as in a file for $readmemb. Verilog memory is read as hex.")
        } else if self.has_address {
            None
        } else if self.counting_lines * 2 >= self.lines {
            Some(
                "The first number of each line looks like an address. Verilog memory would take it for data.",
            )
        } else if self.highest_digit < 10 && self.telling_digits >= TELLING_DECIMAL_DIGITS {
            Some("No digit is above 9, so they may be decimal. Verilog memory is read as hex.")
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
    accounts_for_text
        .then(|| numbers.doubt(&width).map_or(Evidence::layout(marks, survey.characters), Evidence::likeness))
}
