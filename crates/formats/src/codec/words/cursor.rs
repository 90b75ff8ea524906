//! Loads the numbers of a text one after another.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Span;
use hexdrop_core::number::{count, parse_digits};
use hexdrop_core::printable::{character_length, excerpt};
use hexdrop_core::text::hex;

use super::fast_path::Row;
use super::look::{Look, data_tokens};
use crate::codec::listing::Field;
use crate::codec::options::OnDamage;
use crate::codec::reader::Reader;

/// Loads numbers at consecutive addresses.
pub struct Cursor {
    /// Unknown after damage that may have changed it.
    pub address: Option<u64>,
    pub inside: bool,
    looks: Vec<Look>,
}

impl Cursor {
    pub fn new(address: Option<u64>) -> Self {
        Self { address, inside: false, looks: Vec::new() }
    }

    /// The tokens of a line that are meant as data. The others are skipped.
    pub fn select<'t>(
        &mut self,
        reader: &mut Reader,
        tokens: &'t [Span],
        look: &dyn Fn(&[u8]) -> Look,
    ) -> &'t [Span] {
        self.looks.clear();
        self.looks.extend(tokens.iter().map(|token| look(&reader.text[token.clone()])));
        let data = data_tokens(&self.looks, self.inside);
        for (index, token) in tokens.iter().enumerate().filter(|(index, _)| !data.contains(index)) {
            reader.skip(token.clone());
            // With no checksum, nothing proves where the data stops, or that a line held none.
            let word = &reader.text[token.clone()];
            let is_doubtful = match data.is_empty() {
                true if self.inside => index == 0 && !word.starts_with(b"```"),
                true => tokens.len() == 1 && hex::run(word) == word.len(),
                false => index + 1 == data.start || index == data.end,
            };
            if is_doubtful {
                reader.warn(Code::Doubtful, token.clone(), &|| {
                    "This is taken for a remark, not for data, though it is no comment.".into()
                });
            }
        }
        self.inside |= !data.is_empty();
        &tokens[data]
    }

    /// Takes an address that was given in `digits`, in units of `word` bytes.
    pub fn seek(&mut self, reader: &mut Reader, token: &Span, digits: &[u8], word: usize) {
        reader.mark(token.clone(), Field::Address);
        let address = parse_digits(digits, 16).map(|address| address.saturating_mul(word as u64));
        self.address = address.filter(|&address| reader.is_addressable(address, 0, token));
        if address.is_none() {
            let message = || format!("“{}” is no address in hex.", excerpt(digits));
            reader.damage(Code::Digit, token.clone(), None, &message);
        }
    }

    pub fn load(&mut self, reader: &mut Reader, token: &Span, bytes: &[u8]) {
        self.load_repeated(reader, token, bytes, 1);
    }

    pub fn load_repeated(&mut self, reader: &mut Reader, token: &Span, bytes: &[u8], times: u64) {
        reader.mark(token.clone(), Field::Data);
        match &mut self.address {
            Some(address) => {
                let length = times.saturating_mul(bytes.len() as u64);
                reader.load_repeated(*address, bytes, length, token);
                *address = address.saturating_add(length);
            }
            None if reader.on_damage == OnDamage::Refuse => {}
            None => reader.warn(Code::LeftOut, token.clone(), &|| {
                "Left out, since damage above it leaves its address unknown.".into()
            }),
        }
    }

    /// Where a row begins, if its own address counts in units of so many bytes.
    #[inline(always)]
    pub fn place_of(&self, row: &Row, unit: usize) -> Option<u64> {
        row.address
            .map_or(self.address, |address| Some(u64::from(u32::try_from(address).ok()?) * unit as u64))
    }

    /// Loads a row as its tokens would be, one by one. Declines if there would be anything to say.
    #[inline(always)]
    pub fn load_row(&mut self, reader: &mut Reader, row: &Row, unit: usize) -> bool {
        let length = row.bytes.len() as u64;
        let Some(address) = self.place_of(row, unit).filter(|&address| reader.has_room(address, length))
        else {
            return false;
        };
        row.mark(reader);
        row.load_words(reader, address);
        self.address = Some(address + length);
        true
    }

    /// Takes a token that should be one byte.
    pub fn byte(&mut self, reader: &mut Reader, token: &Span) -> Option<u8> {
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

    /// Takes a token whose `digits` should be any number of bytes in a row.
    pub fn string(&mut self, reader: &mut Reader, token: &Span, digits: &[u8]) {
        let valid = hex::run(digits);
        if valid == digits.len() && valid.is_multiple_of(2) {
            return self.load(reader, token, &hex::bytes(digits).collect::<Vec<_>>());
        }
        self.address = None;
        if valid == digits.len() {
            reader.damage(Code::Length, token.clone(), None, &|| {
                format!("These {valid} digits are not whole bytes.")
            });
        } else {
            let at = token.end - digits.len() + valid;
            let stray = at..at + character_length(&digits[valid..]);
            let found = excerpt(&reader.text[stray.clone()]);
            reader.damage(Code::Digit, stray, None, &|| format!("“{found}” is no hex digit."));
        }
    }

    /// Reports a token that should be a number of `word` bytes.
    pub fn reject(&mut self, reader: &mut Reader, token: &Span, word: usize) {
        let found = &reader.text[token.clone()];
        let lost = self.address.map(|address| address..address + word as u64);
        let code = if hex::run(found) == found.len() { Code::Length } else { Code::Digit };
        reader.damage(code, token.clone(), lost.clone(), &|| {
            format!("“{}” is not {}.", excerpt(found), count(2 * word as u64, "hex digit"))
        });
        self.address = lost.filter(|_| found.len() == 2 * word).map(|lost| lost.end);
    }
}
