//! Tells a list of numbers from a table whose first column is addresses.

use hexdrop_core::number::parse_digits;

/// In so many pairs, the first numbers seldom rise by chance.
const TELLING_PAIRS: usize = 4;
/// Longer lines whose first numbers count up are more likely a ramp than a table.
const MOST_COLUMNS: usize = 7;

/// Whether the first number of each line behaves as an address.
#[derive(Default)]
pub struct FirstColumn {
    lines: usize,
    /// The lines whose first number goes on counting where the line before left off.
    counting_lines: usize,
    /// The lines of two numbers, the first of which is above that of the line before.
    rising_pairs: usize,
    /// The short lines whose first number is one above that of the line before.
    numbered_lines: usize,
    last: Option<u64>,
    /// What would follow the last line, if its first number were an address in words or in bytes.
    next_addresses: Option<[u64; 2]>,
}

impl FirstColumn {
    /// Takes the hex digits of each number on a line, of which there is at least one.
    pub fn add_line(&mut self, tokens: &[&[u8]]) {
        let (first, words) = (parse_digits(tokens[0], 16), &tokens[1..]);
        let counts_on = first.zip(self.next_addresses).is_some_and(|(first, next)| next.contains(&first));
        self.lines += 1;
        self.counting_lines += usize::from(counts_on);
        self.rising_pairs += usize::from(words.len() == 1 && first > self.last);
        let is_next = first.zip(self.last).is_some_and(|(first, last)| first.checked_sub(last) == Some(1));
        self.numbered_lines += usize::from(is_next && (1..MOST_COLUMNS).contains(&words.len()));
        let lengths = [words.len(), words.iter().map(|word| word.len() / 2).sum()];
        let addresses_after = |first: u64| lengths.map(|length| first.saturating_add(length as u64));
        self.next_addresses = first.filter(|_| !words.is_empty()).map(addresses_after);
        self.last = first;
    }

    /// Whether it numbers the rows of a table.
    pub fn is_index(&self) -> bool {
        self.numbered_lines > 1 && self.numbered_lines * 2 >= self.lines
    }

    pub fn is_addresses(&self) -> bool {
        (self.counting_lines > 0 && self.counting_lines * 2 >= self.lines)
            || (self.lines >= TELLING_PAIRS && self.rising_pairs == self.lines)
    }
}
