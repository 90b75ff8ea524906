//! Reads the settings, and the statements between `BEGIN` and `END`.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, parse_digits};
use hexdrop_core::printable::excerpt;

use super::settings::{Setting, Settings};
use crate::codec::words::{self, Lexer, Lexicon, Look, Model, Pattern, Row};
use crate::codec::{Evidence, Field, Reader};

const LEXICON: Lexicon = Lexicon {
    line_comments: &["--", "//", "#"],
    block_comment: Some(["%", "%"]),
    punctuation: b"=;:[].",
    ..Lexicon::PLAIN
};

/// `[A..B] :` is seven tokens, so a statement's colon is among its first few.
const TOKENS_TO_COLON: usize = 8;
/// Far past what can be loaded, yet too small to overflow when words are turned into bytes.
const WORD_ADDRESS_END: u64 = 1 << 40;

fn is(token: &[u8], keyword: &str) -> bool {
    token.eq_ignore_ascii_case(keyword.as_bytes())
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let mut lexer = Lexer::new(text, &LEXICON);
    let (mut has_width, mut has_content, mut previous) = (false, false, &b""[..]);
    while !(has_width && has_content) && lexer.advance() {
        for token in lexer.words() {
            has_width |= is(previous, "width") && token == b"=";
            has_content |= is(previous, "content") && is(token, "begin");
            previous = token;
        }
    }
    (has_width && has_content).then_some(Evidence::SIGNATURE)
}

pub fn read(reader: &mut Reader) {
    // A range followed by exceptions to it is how these files are meant to be written.
    reader.overwrites = true;
    let mut lexer = Lexer::new(reader.text, &LEXICON);
    let mut parser = Parser {
        settings: Settings::UNSTATED,
        section: Section::Settings,
        is_little_endian: false,
        statement: Vec::new(),
        data: Vec::new(),
    };
    while lexer.read_line(reader) {
        let mut tokens = &lexer.tokens[..];
        while !tokens.is_empty() {
            let taken = match parser.section {
                Section::Content => parser.content(reader, tokens),
                Section::Settings | Section::Ended => parser.outside(reader, tokens),
            };
            tokens = &tokens[taken..];
        }
        if let Some(pattern) = parser.pattern(&lexer, reader) {
            pattern.follow(&mut lexer, |row| parser.load_row(reader, row));
        }
    }
    parser.drop_unfinished(reader);
    if parser.section != Section::Ended {
        reader.missing_end("END");
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Settings,
    Content,
    Ended,
}

struct Parser {
    settings: Settings,
    section: Section,
    is_little_endian: bool,
    /// The tokens so far of a statement, which may take several lines.
    statement: Vec<Span>,
    /// Room for a statement's bytes.
    data: Vec<u8>,
}

/// `A : words` or `[A..B] : words`, whose words repeat to fill the range.
struct Assignment<'a> {
    /// Where its addresses stand.
    place: Span,
    first: u64,
    /// How many words it sets.
    length: u64,
    values: &'a [Span],
}

/// What is wrong with a statement.
struct Fault {
    span: Span,
    message: String,
}

impl Fault {
    fn new(span: &Span, message: &str) -> Self {
        Self { span: span.clone(), message: message.to_owned() }
    }

    fn report(self, reader: &mut Reader) {
        reader.damage(Code::Syntax, self.span, None, &|| self.message.clone());
    }
}

impl Parser {
    /// Takes the first of a line's remaining tokens outside the content, and says how many.
    fn outside(&mut self, reader: &mut Reader, tokens: &[Span]) -> usize {
        let text = reader.text;
        let word = |index: usize| tokens.get(index).map_or(&b""[..], |token| &text[token.clone()]);
        let (first, is_assigned) = (&tokens[0], word(1) == b"=");
        let setting = Setting::named(word(0)).filter(|_| is_assigned);
        if let Some((setting, value)) = setting.zip(tokens.get(2)) {
            reader.mark(first.start..value.end, Field::Keyword);
            if self.settings.set(setting, word(2)).is_none() {
                reader.log.push(Diagnostic::error(Code::Syntax, Settings::RULES).at(value.clone()));
            }
            return 3;
        }
        let is_data =
            word(1) == b":" && parse_digits(word(0), 16).is_some() && word(tokens.len() - 1) == b";";
        let is_like_setting = setting.is_some()
            || word(0).to_ascii_lowercase().ends_with(b"_radix")
            || (is_assigned && word(3) == b";");
        if is(word(0), "begin") {
            self.begin(reader, first);
        } else if is_data {
            Fault::new(first, "This data is outside CONTENT BEGIN and END.").report(reader);
            return tokens.len();
        } else if is_like_setting {
            let message =
                "A setting is WIDTH, DEPTH, ADDRESS_RADIX or DATA_RADIX, then = and its value, on one line.";
            Fault::new(first, message).report(reader);
        } else if word(0) != b";" && !is(word(0), "content") {
            reader.skip(first.clone());
            return 1;
        }
        reader.mark(first.clone(), Field::Keyword);
        1
    }

    fn begin(&mut self, reader: &mut Reader, keyword: &Span) {
        if self.section == Section::Ended {
            reader.after_end(keyword.clone());
        }
        if self.settings.width.is_none() {
            let message = "There is no WIDTH before the content.";
            reader.log.push(Diagnostic::error(Code::Syntax, message).at(keyword.clone()));
        }
        self.section = Section::Content;
        reader.meta.word_bits = Some(self.settings.word_bits());
        reader.meta.depth = self.settings.depth;
        self.is_little_endian = words::reads_little_endian(reader, self.settings.word_bytes());
    }

    /// Like [`Self::outside`], inside the content.
    fn content(&mut self, reader: &mut Reader, tokens: &[Span]) -> usize {
        let text = reader.text;
        let first = &text[tokens[0].clone()];
        if is(first, "end") {
            self.drop_unfinished(reader);
            self.section = Section::Ended;
            reader.mark(tokens[0].clone(), Field::Keyword);
            return 1;
        }
        let semicolon = tokens.iter().position(|token| text[token.start] == b';');
        let is_prose = || first != b"[" && !first[0].is_ascii_digit() && words::look(first, 2) == Look::Prose;
        if self.statement.is_empty() && semicolon.is_none() && is_prose() {
            tokens.iter().for_each(|token| reader.skip(token.clone()));
            return tokens.len();
        }
        let taken = &tokens[..semicolon.unwrap_or(tokens.len())];
        let has_colon =
            |tokens: &[Span]| tokens.iter().take(TOKENS_TO_COLON).any(|token| text[token.start] == b':');
        if has_colon(taken) && has_colon(&self.statement) {
            self.drop_unfinished(reader);
        }
        self.statement.extend_from_slice(taken);
        let Some(semicolon) = semicolon else { return tokens.len() };
        if !self.statement.is_empty()
            && let Err(fault) = self.load_statement(reader)
        {
            fault.report(reader);
        }
        self.statement.clear();
        semicolon + 1
    }

    /// The pattern of the line that was just read, if that is one statement with an address and words in hex.
    fn pattern(&self, lexer: &Lexer, reader: &Reader) -> Option<Pattern> {
        let [address, colon, words @ .., semicolon] = &lexer.tokens[..] else { return None };
        let is_statement = [colon, semicolon].map(|token| reader.text[token.start]) == *b":;";
        if self.section != Section::Content || self.settings.data_radix.base() != 16 || !is_statement {
            return None;
        }
        let model = Model {
            address_base: self.settings.address_radix.base(),
            order: if self.is_little_endian { ByteOrder::Little } else { ByteOrder::Big },
            ..Model::new(Some(address.start..colon.end), words)
        };
        Pattern::of(lexer, reader, &model)
            .filter(|pattern| 8 * pattern.word_bytes == self.settings.word_bits() as usize)
    }

    #[inline(always)]
    fn load_row(&self, reader: &mut Reader, row: &Row) -> bool {
        let Some(first) = row.address.filter(|&first| first < WORD_ADDRESS_END) else { return false };
        let address = first * row.word_bytes() as u64;
        let is_within = self.settings.depth.is_none_or(|depth| first + row.word_count() as u64 <= depth)
            && reader.has_room(address, row.bytes.len() as u64);
        if is_within {
            row.mark(reader);
            reader.load_fitting(address, row.bytes, row.data().start);
        }
        is_within
    }

    fn drop_unfinished(&mut self, reader: &mut Reader) {
        if let Some(last) = self.statement.last() {
            Fault::new(last, "There is no semicolon after this data.").report(reader);
        }
        self.statement.clear();
    }

    fn load_statement(&mut self, reader: &mut Reader) -> Result<(), Fault> {
        let (text, settings) = (reader.text, &self.settings);
        let (bits, word) = (settings.word_bits(), settings.word_bytes());
        let Assignment { place, first, length, values } = assignment(text, &self.statement, settings)?;
        reader.mark(place.clone(), Field::Address);
        self.data.clear();
        for token in values {
            let at = self.data.len();
            self.data.resize(at + word, 0);
            if !settings.data_radix.number(&text[token.clone()]).store(bits, &mut self.data[at..]) {
                let (found, bits) = (excerpt(&text[token.clone()]), count(bits.into(), "bit"));
                return Err(Fault::new(
                    token,
                    &format!("“{found}” is no number of {bits} in the file's DATA_RADIX."),
                ));
            }
            if !self.is_little_endian {
                self.data[at..].reverse();
            }
            reader.mark(token.clone(), Field::Data);
        }
        reader.load_repeated(first * word as u64, &self.data, length * word as u64, &values[0]);
        if let Some(depth) = settings.depth.filter(|&depth| first + length > depth) {
            reader.warn(Code::AddressRange, place, &|| {
                format!("This goes past the DEPTH of {}. It is loaded all the same.", count(depth, "word"))
            });
        }
        Ok(())
    }
}

/// Takes a `statement`, which is not empty, apart.
fn assignment<'a>(text: &[u8], statement: &'a [Span], settings: &Settings) -> Result<Assignment<'a>, Fault> {
    let address = |token: &Span| {
        parse_digits(&text[token.clone()], settings.address_radix.base())
            .filter(|&address| address < WORD_ADDRESS_END)
            .ok_or_else(|| Fault::new(token, "This is no address in the file's ADDRESS_RADIX."))
    };
    let are = |tokens: &[&Span], marks: &[u8]| tokens.iter().map(|token| &text[token.start]).eq(marks);
    match statement {
        [first, colon, values @ ..] if are(&[colon], b":") && !values.is_empty() => Ok(Assignment {
            place: first.start..colon.end,
            first: address(first)?,
            length: values.len() as u64,
            values,
        }),
        [open, first, dot, second_dot, last, close, colon, values @ ..]
            if are(&[open, dot, second_dot, close, colon], b"[..]:") && !values.is_empty() =>
        {
            let (place, first) = (open.start..colon.end, address(first)?);
            let length = (address(last)? + 1).saturating_sub(first);
            if length < values.len() as u64 {
                return Err(Fault::new(&place, "The range is backwards, or has fewer addresses than words."));
            }
            Ok(Assignment { place, first, length, values })
        }
        _ => Err(Fault::new(
            &statement[0],
            "Data is written as “address : words;” or “[first..last] : words;”.",
        )),
    }
}
