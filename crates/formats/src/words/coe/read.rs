//! Reads `keyword = value;` statements. A semicolon also turns the rest of its line into a comment.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;

use crate::codec::options::{INPUT_RADIX, Radix};
use crate::codec::words::{
    Lexer, LexerRules, NumberToken, TokenClass, WordListLoader, ZeroPadding, classify_any_width, parse_width,
    without_0x,
};
use crate::codec::{Evidence, FieldKind, Proportion, Reader};

const LEXER_RULES: LexerRules =
    LexerRules { line_comments: &["//", "#"], separators: b",", punctuation: b"=;", ..LexerRules::PLAIN };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Radix,
    Width,
    Vector,
}

impl Keyword {
    /// Looks up a keyword. `radix` and `coefdata` are the names used for filters and other cores.
    fn from_name(name: &[u8]) -> Option<Self> {
        let is = |known: &str| name.eq_ignore_ascii_case(known.as_bytes());
        if is("memory_initialization_radix") || is("radix") {
            Some(Self::Radix)
        } else if is("memory_initialization_vector") || is("coefdata") {
            Some(Self::Vector)
        } else {
            is("coefficient_width").then_some(Self::Width)
        }
    }
}

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let mut lexer = Lexer::new(text, &LEXER_RULES);
    while lexer.advance() {
        let mut pairs = lexer.words().zip(lexer.words().skip(1));
        let has_vector =
            pairs.any(|(name, next)| next == b"=" && Keyword::from_name(name) == Some(Keyword::Vector));
        let is_comment = lexer.words().next() == Some(b";");
        let has_radix = lexer
            .words()
            .next()
            .is_some_and(|name| name.eq_ignore_ascii_case(b"memory_initialization_radix"));
        if has_radix || (has_vector && !is_comment) {
            return Some(Evidence::SIGNATURE);
        }
    }
    None
}

pub fn read(reader: &mut Reader) {
    WordListLoader::read(reader, 0, ZeroPadding::Usual, &|reader, list| {
        let option_base = reader.options.get(&INPUT_RADIX).map(Radix::base);
        let mut parser = CoeParser {
            list,
            option_base,
            file_base: None,
            pending_keyword: None,
            vector: VectorState::NotStarted,
        };
        let mut lexer = Lexer::new(reader.text, &LEXER_RULES);
        while lexer.read_line(reader) {
            parser.line(reader, &lexer.tokens);
            if parser.is_in_hex_vector()
                && let Some(pattern) = parser.list.pattern(&lexer, reader, None, &lexer.tokens)
            {
                pattern.read_matching_lines(&mut lexer, |row| parser.list.load_row(reader, row, 1));
            }
        }
        if parser.vector == VectorState::Open {
            reader.warn_missing_end("semicolon after the vector");
        }
    });
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum VectorState {
    NotStarted,
    Open,
    Closed,
    /// The vector's radix is unknown, which has already been reported.
    Unreadable,
}

struct CoeParser<'a> {
    list: &'a mut WordListLoader,
    /// The base that the user has set, which overrides the file's.
    option_base: Option<u32>,
    /// The base that the file states.
    file_base: Option<u32>,
    /// The setting whose value comes next.
    pending_keyword: Option<Keyword>,
    vector: VectorState,
}

/// Whether the tokens are values, possibly damaged, rather than text.
fn are_values(text: &[u8], tokens: &[Span]) -> bool {
    let classify = |token: &Span| {
        let word = &text[token.clone()];
        classify_any_width(without_0x(word.strip_prefix(b"-").unwrap_or(word)))
    };
    let valid = tokens.iter().filter(|token| classify(token) == TokenClass::Data).count();
    let has_commas = tokens.iter().any(|token| text.get(token.end) == Some(&b','));
    match Proportion::of(valid, tokens.len()) {
        Proportion::NearlyAll => true,
        Proportion::Little => false,
        Proportion::Much | Proportion::Most => {
            has_commas && tokens.iter().all(|token| classify(token) != TokenClass::Text)
        }
    }
}

impl CoeParser<'_> {
    fn is_in_hex_vector(&self) -> bool {
        self.vector == VectorState::Open
            && self.pending_keyword.is_none()
            && self.option_base.or(self.file_base) == Some(16)
    }

    fn line(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let text = reader.text;
        let word = |token: &Span| &text[token.clone()];
        if tokens.first().is_some_and(|first| word(first) == b";" || word(first).starts_with(b"```")) {
            return self.comment_line(reader, tokens);
        }
        for (index, statement) in tokens.split_inclusive(|token| word(token) == b";").enumerate() {
            let (last, before) = (&statement[statement.len() - 1], &statement[..statement.len() - 1]);
            let (body, is_closed) = if word(last) == b";" { (before, true) } else { (statement, false) };
            let is_setting = matches!(body, [name, equals, ..] if Keyword::from_name(word(name)).is_some() && word(equals) == b"=");
            if index > 0 && !is_setting {
                self.trailing_comment(reader, body);
                continue;
            }
            self.statement(reader, body);
            if is_closed && self.vector == VectorState::Open {
                self.vector = VectorState::Closed;
            }
        }
    }

    /// Skips a comment line. Hexdrop's own output states the word width in a comment: `; depth 4, width 24`.
    fn comment_line(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let text = reader.text;
        let words: Vec<&[u8]> = tokens.iter().take(6).map(|token| &text[token.clone()]).collect();
        match words[..] {
            [b";", b"depth", _, b"width", bits] => {
                parse_width(bits).into_iter().for_each(|bits| self.list.set_stated_width(bits))
            }
            [b";"] if self.vector == VectorState::Open => {
                self.vector = VectorState::Closed;
                return;
            }
            _ => {}
        }
        reader.skip(tokens[0].start..tokens[tokens.len() - 1].end);
    }

    /// Skips what follows a semicolon on its line.
    fn trailing_comment(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let Some(span) = tokens.first().zip(tokens.last()).map(|(first, last)| first.start..last.end) else {
            return;
        };
        if self.vector != VectorState::NotStarted && are_values(reader.text, tokens) {
            reader.warn(Code::CommentedOut, span.clone(), &|| {
                "These numbers follow a semicolon, so they are not loaded.".into()
            });
        }
        reader.skip(span);
    }

    fn statement(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let text = reader.text;
        let is_all_values = are_values(text, tokens);
        for (index, token) in tokens.iter().enumerate() {
            let (word, next) = (&text[token.clone()], tokens.get(index + 1));
            let is_assigned = next.is_none_or(|next| text[next.start] == b'=');
            if next.is_some_and(|next| text[token.end..next.start].iter().filter(|&&c| c == b',').count() > 1)
                && self.vector == VectorState::Open
            {
                reader.warn(Code::Doubtful, token.end..token.end + 1, &|| {
                    "There is no value between two commas. The next value takes its place.".into()
                });
            }
            match (Keyword::from_name(word).filter(|_| is_assigned), self.pending_keyword, self.vector) {
                (Some(keyword), ..) => self.keyword(reader, token, keyword),
                (None, Some(_), _) if word == b"=" => reader.mark(token.clone(), FieldKind::Keyword),
                (None, Some(Keyword::Vector), VectorState::Open) | (None, None, VectorState::Open) => {
                    self.value(reader, token)
                }
                (None, Some(keyword @ (Keyword::Radix | Keyword::Width)), _) => {
                    self.setting(reader, token, keyword)
                }
                (None, _, VectorState::Closed) if is_all_values => {
                    reader.warn(Code::AfterEnd, token.clone(), &|| {
                        "A semicolon has closed the vector, and Xilinx's tools stop there. These values are loaded too.".into()
                    });
                    self.vector = VectorState::Open;
                    self.value(reader, token);
                }
                (None, _, VectorState::NotStarted) if is_all_values && token == &tokens[0] => reader
                    .report_damage(Code::Syntax, token.clone(), None, &|| {
                        "There is no memory_initialization_vector = before these numbers.".into()
                    }),
                _ => reader.skip(token.clone()),
            }
        }
    }

    fn keyword(&mut self, reader: &mut Reader, token: &Span, keyword: Keyword) {
        reader.mark(token.clone(), FieldKind::Keyword);
        self.pending_keyword = Some(keyword);
        if keyword != Keyword::Vector {
            return;
        }
        if self.vector != VectorState::NotStarted {
            reader.report_damage(Code::Syntax, token.clone(), None, &|| {
                "This is a second vector. A file can have only one.".into()
            });
        }
        self.vector = VectorState::Open;
        if self.option_base.or(self.file_base).is_none() {
            self.vector = VectorState::Unreadable;
            let error = Diagnostic::error(Code::Syntax, "No radix is stated before the vector. Choose one.");
            let choices = [
                ("Read as hex", Radix::Hex),
                ("Read as decimal", Radix::Decimal),
                ("Read as binary", Radix::Binary),
            ];
            reader.log.push(choices.into_iter().fold(error, |error, (label, radix)| {
                error.with_remedy(label, INPUT_RADIX.set_to(Some(radix)))
            }));
        }
    }

    fn setting(&mut self, reader: &mut Reader, token: &Span, keyword: Keyword) {
        let value = &reader.text[token.clone()];
        reader.mark(token.clone(), FieldKind::Keyword);
        self.pending_keyword = None;
        let is_valid = if keyword == Keyword::Width {
            parse_width(value).map(|bits| self.list.set_stated_width(bits)).is_some()
        } else {
            self.file_base =
                parse_digits(value, 10).filter(|base| [2, 10, 16].contains(base)).map(|base| base as u32);
            self.file_base.is_some()
        };
        if !is_valid {
            let message = "The radix must be 2, 10 or 16, and the width 1 to 1024.";
            reader.log.push(Diagnostic::error(Code::Syntax, message).at(token.clone()));
        } else if keyword == Keyword::Radix
            && self.option_base.is_some()
            && self.option_base != self.file_base
        {
            reader
                .warn(Code::Assumed, token.clone(), &|| "The radix that you set overrides this one.".into());
        }
    }

    fn value(&mut self, reader: &mut Reader, token: &Span) {
        self.pending_keyword = None;
        let Some(base) = self.option_base.or(self.file_base) else { return };
        let word = &reader.text[token.clone()];
        self.list.load(
            reader,
            token,
            NumberToken::signed(if base == 16 { without_0x(word) } else { word }, base),
            1,
        );
    }
}
