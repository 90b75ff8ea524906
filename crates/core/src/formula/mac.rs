//! MAC addresses and EUIs as the values of variables.
//!
//! `001122334458` could be a decimal number, so only the variable's name shows that the value is hex.

use crate::number::parse_digits;

/// The separators between groups of digits, as in `00:1A:2B`, `00-1A-2B` or `001A.2B00`.
const SEPARATORS: [char; 4] = [':', '-', '.', ' '];
const MAC_DIGITS: usize = 12;
const EUI64_DIGITS: usize = 16;
const NAMES: [&str; 3] = ["mac", "eui", "eui48"];
const EUI64_NAMES: [&str; 4] = ["eui64", "deveui", "appeui", "joineui"];
const NAME_SUFFIXES: [&str; 3] = ["address", "addr", "id"];

/// Returns the minimum number of hex digits if `word`, a part of a variable's name, means a MAC address or an EUI.
fn digits_for(word: &str) -> Option<usize> {
    let word = word.to_ascii_lowercase();
    let unnumbered = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = NAME_SUFFIXES.iter().find_map(|suffix| unnumbered.strip_suffix(suffix)).unwrap_or(unnumbered);
    let is_in = |names: &[&str]| names.contains(&word.as_str()) || names.contains(&stem);
    if is_in(&EUI64_NAMES) { Some(EUI64_DIGITS) } else { is_in(&NAMES).then_some(MAC_DIGITS) }
}

/// Returns whether a variable's name suggests a MAC address or an EUI, or a part of one: `wifi_mac`, `mac_suffix`.
pub fn is_mac_variable(variable: &str) -> bool {
    variable.split('_').any(|word| digits_for(word).is_some())
}

/// Returns the minimum number of hex digits if the variable's name means a complete address. `wifi_mac` and
/// `mac_address` do, but `mac_count` does not.
fn required_digits(variable: &str) -> Option<usize> {
    let is_suffix = |word: &&str| {
        word.bytes().all(|c| c.is_ascii_digit())
            || NAME_SUFFIXES.contains(&word.to_ascii_lowercase().as_str())
    };
    digits_for(variable.rsplit('_').find(|word| !is_suffix(word))?)
}

/// Returns the hex digits of `value` without separators, or `None` if it contains other characters.
pub fn digits(value: &str) -> Option<String> {
    Some(value.replace(SEPARATORS, "")).filter(|digits| digits.bytes().all(|c| c.is_ascii_hexdigit()))
}

/// Parses `value` as a number if its format or the variable's name shows that it is a MAC address or an EUI-64.
pub fn parse(variable: &str, value: &str) -> Option<u64> {
    let digits = digits(value).filter(|digits| [MAC_DIGITS, EUI64_DIGITS].contains(&digits.len()))?;
    let is_in_pairs = value.split(SEPARATORS).all(|group| group.len() == 2);
    parse_digits(digits.as_bytes(), 16).filter(|_| is_in_pairs || is_mac_variable(variable))
}

/// Rejects an address with the wrong number of digits. A value of 16 digits or more is always allowed, since a MAC may
/// also be a message authentication code.
pub fn check_length(variable: &str, value: &str) -> Result<(), String> {
    let Some((required, digits)) = required_digits(variable).zip(digits(value)) else { return Ok(()) };
    if digits.len() == required || digits.len() >= EUI64_DIGITS {
        return Ok(());
    }
    let odd = if digits.len() % 2 == 1 { ", which is not whole bytes" } else { "" };
    let mut problem = format!("This address needs {required} hex digits, but has {}{odd}.", digits.len());
    if digits.len() < required {
        problem += " A spreadsheet drops leading zeros unless the column is text.";
    }
    Err(problem)
}
