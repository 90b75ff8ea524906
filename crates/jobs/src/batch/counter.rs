//! Counters: values that increase from unit to unit and keep the format of their first value.

use hexdrop_core::formula::mac;
use hexdrop_core::number::{hex, parse_digits};

/// The maximum length of a counter's value. No real serial number or key is this long.
const MAX_VALUE_LENGTH: usize = 256;

pub struct Counter {
    /// The first value. Later values are made by replacing its digits.
    first: String,
    /// The byte offset of the digits in `first`.
    digits_start: usize,
    number: u64,
    style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Decimal,
    /// Hex digits after `0x`.
    Hex,
    /// A fixed number of hex digits with optional separators, such as a MAC address.
    Identifier,
}

impl Counter {
    /// Parses a first value such as `1042`, `SN-000123`, `0x00FF` or `00:1A:2B:00:00:01`. The name of the `variable`
    /// decides whether a value such as `AB2024000009` is hex.
    pub fn parse(variable: &str, first: &str) -> Result<Self, String> {
        if first.len() > MAX_VALUE_LENGTH {
            return Err(format!("A counter has at most {MAX_VALUE_LENGTH} characters."));
        }
        let parse_hex = |digits: &str| parse_digits(digits.as_bytes(), 16);
        let partial_mac = || parse_hex(&mac::digits(first).filter(|_| mac::is_mac_variable(variable))?);
        let identifier = mac::parse(variable, first).or_else(partial_mac);
        let prefixed = first.strip_prefix("0x").or(first.strip_prefix("0X")).and_then(parse_hex);
        let (digits_start, number, style) = match (identifier, prefixed) {
            (Some(number), _) => (0, Some(number), Style::Identifier),
            (_, Some(number)) => ("0x".len(), Some(number), Style::Hex),
            _ => {
                let from = first.trim_end_matches(|c: char| c.is_ascii_digit()).len();
                (from, parse_digits(&first.as_bytes()[from..], 10), Style::Decimal)
            }
        };
        let invalid = || {
            format!(
                "“{first}” is not a counter. Use a value like 1042, SN-0001, 0x00FF or 00:1A:2B:00:00:01."
            )
        };
        Ok(Self { first: first.to_owned(), digits_start, number: number.ok_or_else(invalid)?, style })
    }

    /// Returns the first value plus `increment`, in the format of the first value.
    pub fn nth_value(&self, increment: u64) -> Result<String, String> {
        let overflow = || format!("The counter that starts at {} overflows.", self.first);
        let number = self.number.checked_add(increment).ok_or_else(overflow)?;
        let (prefix, first_digits) = self.first.split_at(self.digits_start);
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
