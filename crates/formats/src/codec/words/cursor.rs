//! Loads the numbers in a text at consecutive addresses.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::{count, parse_digits};
use hexdrop_core::printable::{character_length, excerpt};
use hexdrop_core::text::hex;

use super::classify::{TokenClass, data_tokens};
use super::fast_path::MatchedRow;
use crate::codec::listing::FieldKind;
use crate::codec::options::OnDamage;
use crate::codec::reader::Reader;

/// Tracks the current load address, and loads data there.
pub struct LoadCursor {
    /// The address of the next byte. `None` if it is unknown, for example after damage that may have changed it.
    pub address: Option<u64>,
    /// Whether the data section of the file has started.
    pub in_data: bool,
    classes: Vec<TokenClass>,
}

impl LoadCursor {
    pub fn new(address: Option<u64>) -> Self {
        Self { address, in_data: false, classes: Vec::new() }
    }

    /// Returns the tokens of a line that are meant as data, and marks the other tokens as skipped.
    pub fn select_data<'t>(
        &mut self,
        reader: &mut Reader,
        tokens: &'t [Span],
        classify: &dyn Fn(&[u8]) -> TokenClass,
    ) -> &'t [Span] {
        self.classes.clear();
        self.classes.extend(tokens.iter().map(|token| classify(&reader.text[token.clone()])));
        let data = data_tokens(&self.classes, self.in_data);
        for (index, token) in tokens.iter().enumerate().filter(|(index, _)| !data.contains(index)) {
            reader.skip(token.clone());
            // Without a checksum, nothing proves where the data ends or that a line has no data.
            let word = &reader.text[token.clone()];
            let may_be_data = match data.is_empty() {
                true if self.in_data => index == 0 && !word.starts_with(b"```"),
                true => tokens.len() == 1 && hex::count_digits(word) == word.len(),
                false => index + 1 == data.start || index == data.end,
            };
            if may_be_data {
                reader.warn(Code::Doubtful, token.clone(), &|| {
                    "This text is skipped as non-data, although it is not a comment.".into()
                });
            }
        }
        self.in_data |= !data.is_empty();
        &tokens[data]
    }

    /// Moves to the address given by the hex `digits`, which counts units of `word` bytes.
    pub fn seek(&mut self, reader: &mut Reader, token: &Span, digits: &[u8], word: usize) {
        reader.mark(token.clone(), FieldKind::Address);
        let address = parse_digits(digits, 16).map(|address| address.saturating_mul(word as u64));
        self.address = address.filter(|&address| reader.is_addressable(address, 0, token));
        if address.is_none() {
            let message = || format!("“{}” is not a hex address.", excerpt(digits));
            reader.report_damage(Code::Digit, token.clone(), None, &message);
        }
    }

    pub fn load(&mut self, reader: &mut Reader, token: &Span, bytes: &[u8]) {
        self.load_repeated(reader, token, bytes, 1);
    }

    pub fn load_repeated(&mut self, reader: &mut Reader, token: &Span, bytes: &[u8], times: u64) {
        reader.mark(token.clone(), FieldKind::Data);
        match &mut self.address {
            Some(address) => {
                let length = times.saturating_mul(bytes.len() as u64);
                reader.load_repeated(*address, bytes, length, token);
                *address = address.saturating_add(length);
            }
            None if reader.on_damage == OnDamage::Refuse => {}
            None => reader.warn(Code::LeftOut, token.clone(), &|| {
                "Not loaded, because an earlier error makes its address unknown.".into()
            }),
        }
    }

    /// Returns the byte address of a row. An address in the row counts units of `unit` bytes.
    #[inline(always)]
    pub fn row_address(&self, row: &MatchedRow, unit: usize) -> Option<u64> {
        row.address
            .map_or(self.address, |address| Some(u64::from(u32::try_from(address).ok()?) * unit as u64))
    }

    /// Loads a row with the same result as loading its tokens one by one. Returns false, and loads nothing, if the row
    /// would need a diagnostic.
    #[inline(always)]
    pub fn load_row(&mut self, reader: &mut Reader, row: &MatchedRow, unit: usize) -> bool {
        let length = row.bytes.len() as u64;
        let Some(address) = self.row_address(row, unit).filter(|&address| reader.has_room(address, length))
        else {
            return false;
        };
        row.mark(reader);
        row.load_words(reader, address);
        self.address = Some(address + length);
        true
    }

    /// Loads a token that should be one byte, and returns the byte if it is valid.
    pub fn load_byte(&mut self, reader: &mut Reader, token: &Span) -> Option<u8> {
        let digits = &reader.text[token.clone()];
        let byte = hex::bytes(digits)
            .next()
            .filter(|_| digits.len() == 2 && digits.iter().all(|&c| hex::is_digit(c)));
        match byte {
            Some(byte) => self.load(reader, token, &[byte]),
            None => self.reject(reader, token, 1),
        }
        byte
    }

    /// Loads a token whose `digits` should be any number of bytes without separators.
    pub fn load_hex_string(&mut self, reader: &mut Reader, token: &Span, digits: &[u8]) {
        let valid = hex::count_digits(digits);
        if valid == digits.len() && valid.is_multiple_of(2) {
            return self.load(reader, token, &hex::bytes(digits).collect::<Vec<_>>());
        }
        self.address = None;
        if valid == digits.len() {
            reader.report_damage(Code::Length, token.clone(), None, &|| {
                format!("These {valid} digits are not whole bytes.")
            });
        } else {
            let at = token.end - digits.len() + valid;
            let invalid = at..at + character_length(&digits[valid..]);
            let found = excerpt(&reader.text[invalid.clone()]);
            reader.report_damage(Code::Digit, invalid, None, &|| format!("“{found}” is not a hex digit."));
        }
    }

    /// Reports an invalid token that should have been a number of `word` bytes.
    pub fn reject(&mut self, reader: &mut Reader, token: &Span, word: usize) {
        let found = &reader.text[token.clone()];
        let lost_range = self.address.map(|address| address..address + word as u64);
        let code = if hex::count_digits(found) == found.len() { Code::Length } else { Code::Digit };
        reader.report_damage(code, token.clone(), lost_range.clone(), &|| {
            format!("“{}” is not {}.", excerpt(found), count(2 * word as u64, "hex digit"))
        });
        self.address = lost_range.filter(|_| found.len() == 2 * word).map(|lost_range| lost_range.end);
    }
}
