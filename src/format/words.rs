//! Formats made of blank-separated numbers without checksums: their lines, and what on a line is data.

use std::ops::Range;

use super::reader::{Field, OnDamage, Reader};
use super::write::Job;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::number::count;
use crate::options::{Kind, Spec};
use crate::progress;
use crate::text::{blank_length, character, hex, line_end, margin, next_line, printable};

/// A longer line is handed over in parts.
const MOST_TOKENS: usize = 4096;

const ORDERS: Kind = Kind::Choice(&[("big", "High byte first"), ("little", "Low byte first")]);
const WORD_SIZES: Kind = Kind::Choice(&[
    ("8", "8 bits"),
    ("16", "16 bits"),
    ("32", "32 bits"),
    ("64", "64 bits"),
    ("128", "128 bits"),
]);

pub const WORD_BITS: Spec = Spec::new("word-bits", "Word width", WORD_SIZES, "8");
pub const BYTE_ORDER: Spec = Spec::new("byte-order", "Byte order", ORDERS, "big");
pub const INPUT_WORD_BITS: Spec = Spec::new("input-word-bits", "Word width", WORD_SIZES, "");
pub const INPUT_BYTE_ORDER: Spec = Spec::new("input-byte-order", "Byte order", ORDERS, "");

/// How a format's lines fall into tokens.
pub struct Lexicon {
    pub line_comments: &'static [&'static str],
    pub block_comment: Option<[&'static str; 2]>,
    /// Characters that separate tokens as blanks do.
    pub separators: &'static [u8],
    /// Characters that are tokens on their own.
    pub punctuation: &'static [u8],
}

impl Lexicon {
    /// Blanks and the usual comments.
    pub const PLAIN: Self = Self {
        line_comments: &["//", "#", ";"],
        block_comment: Some(["/*", "*/"]),
        separators: b"",
        punctuation: b"",
    };
}

/// Splits a text into lines of tokens.
pub struct Lexer<'a> {
    text: &'a [u8],
    lexicon: &'static Lexicon,
    at: usize,
    /// The end of the line that is being handed over in parts.
    unfinished: Option<usize>,
    open_comment: Option<usize>,
    /// The current line's tokens, and its margin and comments.
    pub tokens: Vec<Span>,
    skipped: Vec<Span>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], lexicon: &'static Lexicon) -> Self {
        Self {
            text,
            lexicon,
            at: 0,
            unfinished: None,
            open_comment: None,
            tokens: Vec::new(),
            skipped: Vec::new(),
        }
    }

    fn comment_at(&self, at: usize) -> bool {
        let opens = |mark: &&str| self.text[at..].starts_with(mark.as_bytes());
        self.lexicon.line_comments.iter().any(opens)
            || self.lexicon.block_comment.is_some_and(|marks| opens(&marks[0]))
    }

    /// Moves to the next line, if there is one.
    pub fn advance(&mut self) -> bool {
        let (text, lexicon) = (self.text, self.lexicon);
        if self.at >= text.len() {
            return false;
        }
        self.tokens.clear();
        self.skipped.clear();
        let mut at = self.at;
        let end = self.unfinished.take().unwrap_or_else(|| {
            let end = line_end(text, at);
            if self.open_comment.is_none() {
                at = margin(text, at..end);
                self.skipped.push(self.at..at);
            }
            end
        });
        while at < end {
            if self.tokens.len() == MOST_TOKENS {
                (self.at, self.unfinished) = (at, Some(end));
                return true;
            }
            at = self.item(lexicon, at, end);
        }
        self.at = next_line(text, end);
        true
    }

    /// Takes the token, comment or blank at `start`, and gives its end.
    #[inline(always)]
    fn item(&mut self, lexicon: &Lexicon, start: usize, end: usize) -> usize {
        let line = &self.text[..end];
        let first = line[start];
        if self.open_comment.is_some()
            || (first != b' ' && !first.is_ascii_alphanumeric() && self.comment_at(start))
        {
            return self.comment(start, end);
        }
        if first == b' ' || (!first.is_ascii_alphanumeric() && lexicon.separators.contains(&first)) {
            return start + 1;
        }
        if let length @ 1.. = blank_length(&line[start..]) {
            return start + length;
        }
        let mut at = start + character(&line[start..]).1;
        let is_single = !first.is_ascii_alphanumeric() && lexicon.punctuation.contains(&first);
        while let Some(&c) = line.get(at).filter(|_| !is_single) {
            if c.is_ascii_alphanumeric() {
                at += 1;
            } else if c == b' '
                || lexicon.separators.contains(&c)
                || lexicon.punctuation.contains(&c)
                || blank_length(&line[at..]) > 0
                || self.opens_comment_in_word(at)
            {
                break;
            } else {
                at += character(&line[at..]).1;
            }
        }
        self.tokens.push(start..at);
        at
    }

    /// A `#` or `;` amid digits is more likely a garbled digit than a comment that hides the rest.
    fn opens_comment_in_word(&self, at: usize) -> bool {
        self.comment_at(at) && !matches!(self.text[at], b'#' | b';')
    }

    fn comment(&mut self, start: usize, end: usize) -> usize {
        let mut stop = end;
        if let Some([open, close]) = self.lexicon.block_comment {
            let opens = self.open_comment.is_none() && self.text[start..].starts_with(open.as_bytes());
            if opens || self.open_comment.is_some() {
                let from = if opens { start + open.len() } else { start };
                let found =
                    self.text[from..end].windows(close.len()).position(|window| window == close.as_bytes());
                self.open_comment = if found.is_some() { None } else { self.open_comment.or(Some(start)) };
                stop = found.map_or(end, |length| from + length + close.len());
            }
        }
        self.skipped.push(start..stop);
        stop
    }

    /// Like [`Self::advance`], and tells `reader` of what is skipped.
    pub fn read_line(&mut self, reader: &mut Reader) -> bool {
        let before = self.at;
        let has_line = !reader.full && self.advance();
        if before >> 20 != self.at >> 20 {
            progress::report("Reading", self.at as u64, self.text.len() as u64);
        }
        self.skipped.drain(..).for_each(|span| reader.skip(span));
        if let Some(start) = self.open_comment.filter(|_| !has_line) {
            reader.damage(Code::Syntax, start..start + 1, None, &|| {
                "This comment is never closed, so it may hide data.".into()
            });
        }
        has_line
    }

    /// The text of each token on the line.
    pub fn words(&self) -> impl Iterator<Item = &'a [u8]> {
        self.tokens.iter().map(|token| &self.text[token.clone()])
    }
}

/// What a token seems to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Data,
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
    if token.len() == digits || (is_near && !is_name) { Look::Damaged } else { Look::Prose }
}

/// Which of a line's tokens are meant as data: not a title, a label before it or a remark after it.
/// `inside` says whether data has begun, after which a line of nothing but damage is damage.
pub fn data_tokens(looks: &[Look], inside: bool) -> Range<usize> {
    let amount = |looks: &[Look], wanted: Look| looks.iter().filter(|&&look| look == wanted).count();
    let (data, prose) = (amount(looks, Look::Data), amount(looks, Look::Prose));
    let is_title = match looks.first() {
        Some(Look::Data) => !inside && prose > data,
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
            // With no checksum, nothing proves where the data stops.
            let is_lone =
                tokens.len() == 1 && self.inside && reader.text[token.clone()].iter().any(u8::is_ascii_digit);
            if is_lone || (!data.is_empty() && (index + 1 == data.start || index == data.end)) {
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
        self.address =
            crate::number::parse_digits(digits, 16).and_then(|address| address.checked_mul(word as u64));
        if self.address.is_none() {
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
        data += u32::from(looks[data_tokens(&looks, false)].contains(&Look::Data));
        lines += u32::from(!looks.is_empty());
        has_mark |= lexer.words().any(marked);
    }
    (data, lines, has_mark)
}

/// Whether words of more than a byte are read low byte first. Says so if that had to be assumed.
pub fn reads_little_endian(reader: &mut Reader, word: usize) -> bool {
    let order = reader.options.text(INPUT_BYTE_ORDER.name);
    if word > 1 && order.is_empty() {
        let message = format!(
            "The file does not state its byte order. Each word is read as {word} bytes, high byte first."
        );
        reader.log.push(Diagnostic::note(Code::Assumed, message).or_set(
            "Read low byte first",
            INPUT_BYTE_ORDER.name,
            "little",
        ));
    }
    order == "little"
}

/// The word size and byte order that an output was asked for.
#[derive(Clone, Copy)]
pub struct WordForm {
    pub bytes: usize,
    is_little_endian: bool,
}

impl WordForm {
    pub fn of(job: &Job) -> Self {
        let bytes = job.options.number(WORD_BITS.name).unwrap_or(8) as usize / 8;
        Self { bytes, is_little_endian: job.options.text(BYTE_ORDER.name) == "little" }
    }

    /// The bytes of `word` with the most significant first.
    pub fn significant<'a>(&self, word: &[u8], buffer: &'a mut [u8; 16]) -> &'a [u8] {
        let ordered = &mut buffer[..word.len()];
        ordered.copy_from_slice(word);
        if self.is_little_endian {
            ordered.reverse();
        }
        ordered
    }

    /// Writes whole words in hex, with `separator` between them.
    pub fn write(&self, output: &mut super::output::Output, row: &[u8], separator: &str) {
        if self.bytes == 1 {
            return output.spaced(row, ["", separator]);
        }
        for (index, word) in row.chunks(self.bytes).enumerate() {
            output.text(if index > 0 { separator } else { "" });
            output.spaced(self.significant(word, &mut [0; 16]), ["", ""]);
        }
    }
}
