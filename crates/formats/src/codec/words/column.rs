//! Distinguishes a list of numbers from a table whose first column contains addresses.

use hexdrop_core::number::parse_digits;

/// With at least this many lines of two numbers, the first numbers are unlikely to increase by chance.
const MIN_RISING_PAIRS: usize = 4;
/// If lines with more columns than this start with consecutive numbers, they are more likely a ramp than a table.
const MAX_COLUMNS: usize = 7;

/// Statistics that show whether the first number of each line is an address or a row number.
#[derive(Default)]
pub struct FirstColumnStats {
    lines: usize,
    /// The number of lines whose first number is the address at which the previous line ended.
    contiguous_lines: usize,
    /// The number of lines that have two numbers, and whose first number is greater than the previous line's.
    rising_pairs: usize,
    /// The number of short lines whose first number is the previous line's plus one.
    numbered_lines: usize,
    last: Option<u64>,
    /// The expected address of the next line, if addresses count words and if they count bytes.
    next_addresses: Option<[u64; 2]>,
}

impl FirstColumnStats {
    /// Adds a line. `tokens` has the hex digits of each number, and must not be empty.
    pub fn add_line(&mut self, tokens: &[&[u8]]) {
        let (first, words) = (parse_digits(tokens[0], 16), &tokens[1..]);
        let is_contiguous = first.zip(self.next_addresses).is_some_and(|(first, next)| next.contains(&first));
        self.lines += 1;
        self.contiguous_lines += usize::from(is_contiguous);
        self.rising_pairs += usize::from(words.len() == 1 && first > self.last);
        let is_next = first.zip(self.last).is_some_and(|(first, last)| first.checked_sub(last) == Some(1));
        self.numbered_lines += usize::from(is_next && (1..MAX_COLUMNS).contains(&words.len()));
        let lengths = [words.len(), words.iter().map(|word| word.len() / 2).sum()];
        let addresses_after = |first: u64| lengths.map(|length| first.saturating_add(length as u64));
        self.next_addresses = first.filter(|_| !words.is_empty()).map(addresses_after);
        self.last = first;
    }

    /// Whether the first column contains row numbers.
    pub fn is_index(&self) -> bool {
        self.numbered_lines > 1 && self.numbered_lines * 2 >= self.lines
    }

    pub fn is_addresses(&self) -> bool {
        (self.contiguous_lines > 0 && self.contiguous_lines * 2 >= self.lines)
            || (self.lines >= MIN_RISING_PAIRS && self.rising_pairs == self.lines)
    }
}
