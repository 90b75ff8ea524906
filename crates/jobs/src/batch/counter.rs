//! Values that count up, and keep the style of the first.

use hexdrop_core::formula::mac;
use hexdrop_core::number::{hex, parse_digits};

/// Longer than any serial number or key.
const LONGEST_VALUE: usize = 256;

pub struct Counter {
    /// The first value, in which the digits are replaced.
    first: String,
    /// Where in it they begin.
    digits_from: usize,
    number: u64,
    style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Decimal,
    /// After `0x`.
    Hex,
    /// Hex digits, perhaps with marks between them. It cannot get longer.
    Identifier,
}

impl Counter {
    /// Reads `1042`, `SN-000123`, `0x00FF` or `00:1A:2B:00:00:01`.
    /// Only the variable's name can tell whether `AB2024000009` is in hex.
    pub fn parse(variable: &str, first: &str) -> Result<Self, String> {
        if first.len() > LONGEST_VALUE {
            return Err(format!("A counter has at most {LONGEST_VALUE} characters."));
        }
        let in_hex = |digits: &str| parse_digits(digits.as_bytes(), 16);
        let part_of_address = || in_hex(&mac::digits(first).filter(|_| mac::is_mac_variable(variable))?);
        let identifier = mac::parse(variable, first).or_else(part_of_address);
        let prefixed = first.strip_prefix("0x").or(first.strip_prefix("0X")).and_then(in_hex);
        let (digits_from, number, style) = match (identifier, prefixed) {
            (Some(number), _) => (0, Some(number), Style::Identifier),
            (_, Some(number)) => ("0x".len(), Some(number), Style::Hex),
            _ => {
                let from = first.trim_end_matches(|c: char| c.is_ascii_digit()).len();
                (from, parse_digits(&first.as_bytes()[from..], 10), Style::Decimal)
            }
        };
        let wrong = || {
            format!("“{first}” cannot count up. Give one like 1042, SN-0001, 0x00FF or 00:1A:2B:00:00:01.")
        };
        Ok(Self { first: first.to_owned(), digits_from, number: number.ok_or_else(wrong)?, style })
    }

    /// The value that is `steps` after the first.
    pub fn after(&self, steps: u64) -> Result<String, String> {
        let overflow = || format!("Counting from {} runs out of digits.", self.first);
        let number = self.number.checked_add(steps).ok_or_else(overflow)?;
        let (prefix, first_digits) = self.first.split_at(self.digits_from);
        let width = first_digits.bytes().filter(u8::is_ascii_hexdigit).count();
        let mut digits =
            if self.style == Style::Decimal { format!("{number:0width$}") } else { hex(number, width) };
        if first_digits.contains(char::is_lowercase) {
            digits.make_ascii_lowercase();
        }
        if self.style != Style::Identifier {
            return Ok(format!("{prefix}{digits}"));
        }
        if digits.len() > width {
            return Err(overflow());
        }
        let mut digits = digits.chars();
        Ok(first_digits
            .chars()
            .filter_map(|c| if c.is_ascii_hexdigit() { digits.next() } else { Some(c) })
            .collect())
    }
}
