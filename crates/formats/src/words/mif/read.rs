//! Reads the settings, and the statements between `BEGIN` and `END`.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, parse_digits};
use hexdrop_core::printable::excerpt;

use super::settings::{MifSettingKey, MifSettings};
use crate::codec::words::{self, Lexer, LexerRules, LinePattern, LineTemplate, MatchedRow, TokenClass};
use crate::codec::{Evidence, FieldKind, Reader};

const LEXER_RULES: LexerRules = LexerRules {
    line_comments: &["--", "//", "#"],
    block_comment: Some(["%", "%"]),
    punctuation: b"=;:[].",
    ..LexerRules::PLAIN
};

/// `[A..B] :` is seven tokens, so a statement's colon is among its first few.
const TOKENS_TO_COLON: usize = 8;
/// A limit far above any loadable address, but small enough not to overflow when words are converted to bytes.
const WORD_ADDRESS_END: u64 = 1 << 40;

fn is_keyword(token: &[u8], keyword: &str) -> bool {
    token.eq_ignore_ascii_case(keyword.as_bytes())
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let mut lexer = Lexer::new(text, &LEXER_RULES);
    let (mut has_width, mut has_content, mut previous) = (false, false, &b""[..]);
    while !(has_width && has_content) && lexer.advance() {
        for token in lexer.words() {
            has_width |= is_keyword(previous, "width") && token == b"=";
            has_content |= is_keyword(previous, "content") && is_keyword(token, "begin");
            previous = token;
        }
    }
    (has_width && has_content).then_some(Evidence::SIGNATURE)
}

pub fn read(reader: &mut Reader) {
    // MIF files commonly fill a range and then override some of its addresses, so overlaps are allowed.
    reader.overwrites = true;
    let mut lexer = Lexer::new(reader.text, &LEXER_RULES);
    let mut parser = MifParser {
        settings: MifSettings::DEFAULT,
        section: Section::Settings,
        is_little_endian: false,
        statement: Vec::new(),
        data: Vec::new(),
    };
    while lexer.read_line(reader) {
        let mut tokens = &lexer.tokens[..];
        while !tokens.is_empty() {
            let taken = match parser.section {
                Section::Content => parser.parse_content(reader, tokens),
                Section::Settings | Section::Ended => parser.parse_outside_content(reader, tokens),
            };
            tokens = &tokens[taken..];
        }
        if let Some(pattern) = parser.pattern(&lexer, reader) {
            pattern.read_matching_lines(&mut lexer, |row| parser.load_row(reader, row));
        }
    }
    parser.drop_unfinished(reader);
    if parser.section != Section::Ended {
        reader.warn_missing_end("END");
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Settings,
    Content,
    Ended,
}

struct MifParser {
    settings: MifSettings,
    section: Section,
    is_little_endian: bool,
    /// The tokens read so far of the current statement, which may span several lines.
    statement: Vec<Span>,
    /// A reusable buffer for a statement's bytes.
    data: Vec<u8>,
}

/// `A : words` or `[A..B] : words`, whose words repeat to fill the range.
struct Assignment<'a> {
    /// The position of the address or address range in the text.
    address_span: Span,
    first: u64,
    /// How many words the statement sets.
    length: u64,
    values: &'a [Span],
}

/// A syntax error in a statement.
struct StatementError {
    span: Span,
    message: String,
}

impl StatementError {
    fn new(span: &Span, message: &str) -> Self {
        Self { span: span.clone(), message: message.to_owned() }
    }

    fn report(self, reader: &mut Reader) {
        reader.report_damage(Code::Syntax, self.span, None, &|| self.message.clone());
    }
}

impl MifParser {
    /// Parses the start of a line's remaining tokens outside the content section. Returns how many tokens it consumed.
    fn parse_outside_content(&mut self, reader: &mut Reader, tokens: &[Span]) -> usize {
        let text = reader.text;
        let word = |index: usize| tokens.get(index).map_or(&b""[..], |token| &text[token.clone()]);
        let (first, is_assigned) = (&tokens[0], word(1) == b"=");
        let setting = MifSettingKey::from_name(word(0)).filter(|_| is_assigned);
        if let Some((setting, value)) = setting.zip(tokens.get(2)) {
            reader.mark(first.start..value.end, FieldKind::Keyword);
            if self.settings.set(setting, word(2)).is_none() {
                reader.log.push(Diagnostic::error(Code::Syntax, MifSettings::RULES).at(value.clone()));
            }
            return 3;
        }
        let is_data =
            word(1) == b":" && parse_digits(word(0), 16).is_some() && word(tokens.len() - 1) == b";";
        let is_like_setting = setting.is_some()
            || word(0).to_ascii_lowercase().ends_with(b"_radix")
            || (is_assigned && word(3) == b";");
        if is_keyword(word(0), "begin") {
            self.begin(reader, first);
        } else if is_data {
            StatementError::new(first, "This data is outside CONTENT BEGIN and END.").report(reader);
            return tokens.len();
        } else if is_like_setting {
            let message =
                "Expected WIDTH, DEPTH, ADDRESS_RADIX or DATA_RADIX, then = and its value, on one line.";
            StatementError::new(first, message).report(reader);
        } else if word(0) != b";" && !is_keyword(word(0), "content") {
            reader.skip(first.clone());
            return 1;
        }
        reader.mark(first.clone(), FieldKind::Keyword);
        1
    }

    fn begin(&mut self, reader: &mut Reader, keyword: &Span) {
        if self.section == Section::Ended {
            reader.warn_after_end(keyword.clone());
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

    /// Parses the start of a line's remaining tokens inside the content section. Returns how many tokens it consumed.
    fn parse_content(&mut self, reader: &mut Reader, tokens: &[Span]) -> usize {
        let text = reader.text;
        let first = &text[tokens[0].clone()];
        if is_keyword(first, "end") {
            self.drop_unfinished(reader);
            self.section = Section::Ended;
            reader.mark(tokens[0].clone(), FieldKind::Keyword);
            return 1;
        }
        let semicolon = tokens.iter().position(|token| text[token.start] == b';');
        let is_text = || {
            first != b"[" && !first[0].is_ascii_digit() && words::classify_token(first, 2) == TokenClass::Text
        };
        if self.statement.is_empty() && semicolon.is_none() && is_text() {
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
            && let Err(error) = self.load_statement(reader)
        {
            error.report(reader);
        }
        self.statement.clear();
        semicolon + 1
    }

    /// Returns the fast-path pattern of the line that was just read, if it is one statement with an address and hex
    /// words.
    fn pattern(&self, lexer: &Lexer, reader: &Reader) -> Option<LinePattern> {
        let [address, colon, words @ .., semicolon] = &lexer.tokens[..] else { return None };
        let is_statement = [colon, semicolon].map(|token| reader.text[token.start]) == *b":;";
        if self.section != Section::Content || self.settings.data_radix.base() != 16 || !is_statement {
            return None;
        }
        let model = LineTemplate {
            address_base: self.settings.address_radix.base(),
            order: if self.is_little_endian { ByteOrder::Little } else { ByteOrder::Big },
            ..LineTemplate::new(Some(address.start..colon.end), words)
        };
        LinePattern::from_template(lexer, reader, &model)
            .filter(|pattern| 8 * pattern.word_bytes == self.settings.word_bits() as usize)
    }

    #[inline(always)]
    fn load_row(&self, reader: &mut Reader, row: &MatchedRow) -> bool {
        let Some(first) = row.address.filter(|&first| first < WORD_ADDRESS_END) else { return false };
        let address = first * row.word_bytes() as u64;
        let is_within = self.settings.depth.is_none_or(|depth| first + row.word_count() as u64 <= depth)
            && reader.has_room(address, row.bytes.len() as u64);
        if is_within {
            row.mark(reader);
            reader.load_prechecked(address, row.bytes, row.data().start);
        }
        is_within
    }

    fn drop_unfinished(&mut self, reader: &mut Reader) {
        if let Some(last) = self.statement.last() {
            StatementError::new(last, "There is no semicolon after this data.").report(reader);
        }
        self.statement.clear();
    }

    fn load_statement(&mut self, reader: &mut Reader) -> Result<(), StatementError> {
        let (text, settings) = (reader.text, &self.settings);
        let (bits, word) = (settings.word_bits(), settings.word_bytes());
        let Assignment { address_span, first, length, values } =
            parse_assignment(text, &self.statement, settings)?;
        reader.mark(address_span.clone(), FieldKind::Address);
        self.data.clear();
        for token in values {
            let at = self.data.len();
            self.data.resize(at + word, 0);
            if !settings.data_radix.number(&text[token.clone()]).store(bits, &mut self.data[at..]) {
                let (found, bits) = (excerpt(&text[token.clone()]), count(bits.into(), "bit"));
                return Err(StatementError::new(
                    token,
                    &format!("“{found}” is not a number of {bits} in the file's DATA_RADIX."),
                ));
            }
            if !self.is_little_endian {
                self.data[at..].reverse();
            }
            reader.mark(token.clone(), FieldKind::Data);
        }
        reader.load_repeated(first * word as u64, &self.data, length * word as u64, &values[0]);
        if let Some(depth) = settings.depth.filter(|&depth| first + length > depth) {
            reader.warn(Code::AddressRange, address_span, &|| {
                format!("This goes past the DEPTH of {}. It is loaded anyway.", count(depth, "word"))
            });
        }
        Ok(())
    }
}

/// Parses a `statement`, which must not be empty.
fn parse_assignment<'a>(
    text: &[u8],
    statement: &'a [Span],
    settings: &MifSettings,
) -> Result<Assignment<'a>, StatementError> {
    let address = |token: &Span| {
        parse_digits(&text[token.clone()], settings.address_radix.base())
            .filter(|&address| address < WORD_ADDRESS_END)
            .ok_or_else(|| StatementError::new(token, "This is not an address in the file's ADDRESS_RADIX."))
    };
    let tokens_are = |tokens: &[&Span], marks: &[u8]| tokens.iter().map(|token| &text[token.start]).eq(marks);
    match statement {
        [first, colon, values @ ..] if tokens_are(&[colon], b":") && !values.is_empty() => Ok(Assignment {
            address_span: first.start..colon.end,
            first: address(first)?,
            length: values.len() as u64,
            values,
        }),
        [open, first, dot, second_dot, last, close, colon, values @ ..]
            if tokens_are(&[open, dot, second_dot, close, colon], b"[..]:") && !values.is_empty() =>
        {
            let (address_span, first) = (open.start..colon.end, address(first)?);
            let length = (address(last)? + 1).saturating_sub(first);
            if length < values.len() as u64 {
                return Err(StatementError::new(
                    &address_span,
                    "The range is backwards, or has fewer addresses than words.",
                ));
            }
            Ok(Assignment { address_span, first, length, values })
        }
        _ => Err(StatementError::new(
            &statement[0],
            "Expected “address : words;” or “[first..last] : words;”.",
        )),
    }
}
