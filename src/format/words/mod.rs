//! Formats made of blank-separated numbers without checksums: what on a line is data, and loading it.

mod form;
mod lexer;

use std::ops::Range;

pub use form::{WordForm, reads_little_endian};
pub use lexer::{Lexer, Lexicon};

use super::options::OnDamage;
use super::reader::{Field, Reader};
use crate::base::code::Code;
use crate::base::diagnostic::Span;
use crate::base::number::{count, parse_digits};
use crate::base::printable::printable;
use crate::text::hex;

/// What a token seems to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Data,
    /// An address or another token that only the format has, so that its line is no title.
    Command,
    Damaged,
    Prose,
}

/// How `token` looks among numbers of `digits` hex digits.
pub fn look(token: &[u8], digits: usize) -> Look {
    let others = token.iter().filter(|&&c| hex::value(c) > 15).count();
    let is_name =
        token.len() > 1 && token[0].is_ascii_uppercase() && token[1..].iter().all(u8::is_ascii_lowercase);
    if others == 0 && token.len() == digits && !is_name {
        return Look::Data;
    }
    // One stray character may take several bytes, and may have joined two numbers.
    let strays = token.iter().filter(|&&c| hex::value(c) > 15 && c & 0xC0 != 0x80).count();
    let is_near = strays <= 1 + token.len().min(2 * digits) / 12
        && token.len() > others
        && (strays == 0 || !token.iter().all(u8::is_ascii_alphabetic) || token.len() <= digits + 1);
    if token.len() - others + strays == digits || (is_near && !is_name) { Look::Damaged } else { Look::Prose }
}

/// Which of a line's tokens are meant as data: not a title, a label before it or a remark after it.
/// `inside` says whether data has begun, after which a line of nothing but damage is damage.
pub fn data_tokens(looks: &[Look], inside: bool) -> Range<usize> {
    let amount = |looks: &[Look], wanted: Look| {
        looks.iter().filter(|&&look| look == wanted || (look, wanted) == (Look::Command, Look::Data)).count()
    };
    let (data, prose) = (amount(looks, Look::Data), amount(looks, Look::Prose));
    let command = looks.iter().position(|&look| look == Look::Command);
    let is_title = match looks.first() {
        _ if command.is_some() => false,
        Some(Look::Data) => !inside && prose >= data,
        _ => (prose > 0 && prose * 2 > data) || (data == 0 && !inside),
    };
    if is_title {
        return 0..0;
    }
    let start = looks.iter().take_while(|&&look| look == Look::Prose).count();
    let remark = looks[start..].iter().position(|&look| look == Look::Prose).map(|index| start + index);
    // A word amid data is damage, not the start of a remark.
    let end = remark.filter(|&at| amount(&looks[at..], Look::Data) * 2 < looks.len() - at);
    start..end.unwrap_or(looks.len())
}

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
            let message =
                || format!("“{}” is no address in hex.", printable(&digits[..digits.len().min(40)]));
            reader.damage(Code::Digit, token.clone(), None, &message);
        }
    }

    pub fn load(&mut self, reader: &mut Reader, token: &Span, bytes: &[u8]) {
        reader.mark(token.clone(), Field::Data);
        match &mut self.address {
            Some(address) => {
                reader.load(*address, bytes, token);
                *address += bytes.len() as u64;
            }
            None if reader.on_damage == OnDamage::Refuse => {}
            None => reader.warn(Code::LeftOut, token.clone(), &|| {
                "Left out, since damage above it leaves its address unknown.".into()
            }),
        }
    }

    /// Takes a token that should be one byte.
    pub fn byte(&mut self, reader: &mut Reader, token: &Span) -> Option<u8> {
        let digits = &reader.text[token.clone()];
        let byte = hex::bytes(digits)
            .next()
            .filter(|_| digits.len() == 2 && digits.iter().all(u8::is_ascii_hexdigit));
        match byte {
            Some(byte) => self.load(reader, token, &[byte]),
            None => self.reject(reader, token, 1),
        }
        byte
    }

    /// Reports a token that should be a number of `word` bytes.
    pub fn reject(&mut self, reader: &mut Reader, token: &Span, word: usize) {
        let found = &reader.text[token.clone()];
        let lost = self.address.map(|address| address..address + word as u64);
        let code = if hex::run(found) == found.len() { Code::Length } else { Code::Digit };
        reader.damage(code, token.clone(), lost.clone(), &|| {
            format!(
                "“{}” is not {}.",
                printable(&found[..found.len().min(40)]),
                count(2 * word as u64, "hex digit")
            )
        });
        self.address = lost.filter(|_| found.len() == 2 * word).map(|lost| lost.end);
    }
}

/// How many lines of a sample hold data, how many hold anything, and whether one has a token that is `marked`.
pub fn survey(
    text: &[u8],
    lexicon: &'static Lexicon,
    look: &dyn Fn(&[u8]) -> Look,
    marked: &dyn Fn(&[u8]) -> bool,
) -> (u32, u32, bool) {
    let (mut lexer, mut looks) = (Lexer::new(&text[..text.len().min(64 << 10)], lexicon), Vec::new());
    let (mut data, mut lines, mut has_mark) = (0, 0, false);
    while lexer.advance() {
        looks.clear();
        looks.extend(lexer.words().map(look));
        data += u32::from(
            looks[data_tokens(&looks, false)].iter().any(|look| matches!(look, Look::Data | Look::Command)),
        );
        lines += u32::from(!looks.is_empty());
        has_mark |= lexer.words().any(marked);
    }
    (data, lines, has_mark)
}
