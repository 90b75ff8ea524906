//! Reads `keyword = value;` statements. A semicolon also makes a comment of the rest of its line.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::parse_digits;

use crate::codec::options::{INPUT_RADIX, Radix};
use crate::codec::words::{
    Lexer, Lexicon, Look, Number, Padding, WordList, look_at_any_width, parse_width, without_0x,
};
use crate::codec::{Evidence, Field, Reader, Share};

const LEXICON: Lexicon =
    Lexicon { line_comments: &["//", "#"], separators: b",", punctuation: b"=;", ..Lexicon::PLAIN };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Radix,
    Width,
    Vector,
}

impl Keyword {
    /// The second of each pair is for filters and other cores.
    fn named(name: &[u8]) -> Option<Self> {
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
    let mut lexer = Lexer::new(text, &LEXICON);
    while lexer.advance() {
        let mut pairs = lexer.words().zip(lexer.words().skip(1));
        let has_vector =
            pairs.any(|(name, next)| next == b"=" && Keyword::named(name) == Some(Keyword::Vector));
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
    WordList::read(reader, 0, Padding::Usual, &|reader, list| {
        let given = reader.options.get(&INPUT_RADIX).map(Radix::base);
        let mut parser = Parser { list, given, stated: None, open: None, vector: Vector::Ahead };
        let mut lexer = Lexer::new(reader.text, &LEXICON);
        while lexer.read_line(reader) {
            parser.line(reader, &lexer.tokens);
            if parser.is_amid_hex_values()
                && let Some(pattern) = parser.list.pattern(&lexer, reader, None, &lexer.tokens)
            {
                pattern.follow(&mut lexer, |row| parser.list.load_row(reader, row, 1));
            }
        }
        if parser.vector == Vector::Open {
            reader.missing_end("semicolon after the vector");
        }
    });
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Vector {
    Ahead,
    Open,
    Closed,
    /// Its radix is not known, which has been reported.
    Unreadable,
}

struct Parser<'a> {
    list: &'a mut WordList,
    /// The base that the user gives, and the one that the file states.
    given: Option<u32>,
    stated: Option<u32>,
    /// The setting whose value comes next.
    open: Option<Keyword>,
    vector: Vector,
}

/// Whether these are values, perhaps damaged, rather than words.
fn are_values(text: &[u8], tokens: &[Span]) -> bool {
    let look = |token: &Span| {
        let word = &text[token.clone()];
        look_at_any_width(without_0x(word.strip_prefix(b"-").unwrap_or(word)))
    };
    let sound = tokens.iter().filter(|token| look(token) == Look::Data).count();
    let has_commas = tokens.iter().any(|token| text.get(token.end) == Some(&b','));
    match Share::of(sound, tokens.len()) {
        Share::NearlyAll => true,
        Share::Little => false,
        Share::Much | Share::Most => has_commas && tokens.iter().all(|token| look(token) != Look::Prose),
    }
}

impl Parser<'_> {
    fn is_amid_hex_values(&self) -> bool {
        self.vector == Vector::Open && self.open.is_none() && self.given.or(self.stated) == Some(16)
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
            let is_setting = matches!(body, [name, equals, ..] if Keyword::named(word(name)).is_some() && word(equals) == b"=");
            if index > 0 && !is_setting {
                self.remark(reader, body);
                continue;
            }
            self.statement(reader, body);
            if is_closed && self.vector == Vector::Open {
                self.vector = Vector::Closed;
            }
        }
    }

    /// Our own output states its width in one: `; depth 4, width 24`.
    fn comment_line(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let text = reader.text;
        let words: Vec<&[u8]> = tokens.iter().take(6).map(|token| &text[token.clone()]).collect();
        match words[..] {
            [b";", b"depth", _, b"width", bits] => {
                parse_width(bits).into_iter().for_each(|bits| self.list.state_width(bits))
            }
            [b";"] if self.vector == Vector::Open => {
                self.vector = Vector::Closed;
                return;
            }
            _ => {}
        }
        reader.skip(tokens[0].start..tokens[tokens.len() - 1].end);
    }

    /// Skips what follows a semicolon on its line.
    fn remark(&mut self, reader: &mut Reader, tokens: &[Span]) {
        let Some(span) = tokens.first().zip(tokens.last()).map(|(first, last)| first.start..last.end) else {
            return;
        };
        if self.vector != Vector::Ahead && are_values(reader.text, tokens) {
            reader.warn(Code::CommentedOut, span.clone(), &|| {
                "These numbers are behind a semicolon, so they are not loaded.".into()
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
                && self.vector == Vector::Open
            {
                reader.warn(Code::Doubtful, token.end..token.end + 1, &|| {
                    "There is no value between two commas. The next moves up.".into()
                });
            }
            match (Keyword::named(word).filter(|_| is_assigned), self.open, self.vector) {
                (Some(keyword), ..) => self.keyword(reader, token, keyword),
                (None, Some(_), _) if word == b"=" => reader.mark(token.clone(), Field::Keyword),
                (None, Some(Keyword::Vector), Vector::Open) | (None, None, Vector::Open) => {
                    self.value(reader, token)
                }
                (None, Some(keyword @ (Keyword::Radix | Keyword::Width)), _) => {
                    self.setting(reader, token, keyword)
                }
                (None, _, Vector::Closed) if is_all_values => {
                    reader.warn(Code::AfterEnd, token.clone(), &|| {
                        "A semicolon has closed the vector, and Xilinx's tools stop there. These values are loaded too.".into()
                    });
                    self.vector = Vector::Open;
                    self.value(reader, token);
                }
                (None, _, Vector::Ahead) if is_all_values && token == &tokens[0] => {
                    reader.damage(Code::Syntax, token.clone(), None, &|| {
                        "There is no memory_initialization_vector = before these numbers.".into()
                    })
                }
                _ => reader.skip(token.clone()),
            }
        }
    }

    fn keyword(&mut self, reader: &mut Reader, token: &Span, keyword: Keyword) {
        reader.mark(token.clone(), Field::Keyword);
        self.open = Some(keyword);
        if keyword != Keyword::Vector {
            return;
        }
        if self.vector != Vector::Ahead {
            reader.damage(Code::Syntax, token.clone(), None, &|| {
                "This is a second vector, and a file has one.".into()
            });
        }
        self.vector = Vector::Open;
        if self.given.or(self.stated).is_none() {
            self.vector = Vector::Unreadable;
            let question =
                Diagnostic::error(Code::Syntax, "No radix is stated before the vector. Choose one.");
            let choices = [
                ("Read as hex", Radix::Hex),
                ("Read as decimal", Radix::Decimal),
                ("Read as binary", Radix::Binary),
            ];
            reader.log.push(choices.into_iter().fold(question, |question, (label, radix)| {
                question.with_remedy(label, INPUT_RADIX.set_to(Some(radix)))
            }));
        }
    }

    fn setting(&mut self, reader: &mut Reader, token: &Span, keyword: Keyword) {
        let value = &reader.text[token.clone()];
        reader.mark(token.clone(), Field::Keyword);
        self.open = None;
        let is_valid = if keyword == Keyword::Width {
            parse_width(value).map(|bits| self.list.state_width(bits)).is_some()
        } else {
            self.stated =
                parse_digits(value, 10).filter(|base| [2, 10, 16].contains(base)).map(|base| base as u32);
            self.stated.is_some()
        };
        if !is_valid {
            let message = "A radix is 2, 10 or 16, and a width from 1 to 1024.";
            reader.log.push(Diagnostic::error(Code::Syntax, message).at(token.clone()));
        } else if keyword == Keyword::Radix && self.given.is_some() && self.given != self.stated {
            reader.warn(Code::Assumed, token.clone(), &|| {
                "By your choice, the values are read in another radix.".into()
            });
        }
    }

    fn value(&mut self, reader: &mut Reader, token: &Span) {
        self.open = None;
        let Some(base) = self.given.or(self.stated) else { return };
        let word = &reader.text[token.clone()];
        self.list.load(
            reader,
            token,
            Number::signed(if base == 16 { without_0x(word) } else { word }, base),
            1,
        );
    }
}
