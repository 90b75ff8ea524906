//! Splits a step's line into words, and a formula into tokens.

/// The lexical class of a [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A number or a name.
    Word,
    /// A variable, including its braces.
    Variable,
    /// An operator, a bracket, or any other character.
    Punctuation,
}

/// One token of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// The byte offset of the token in the formula.
    pub offset: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

/// Splits a formula into tokens. Every character except whitespace belongs to a token.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let dots = ["..=", ".."].into_iter().find(|dots| rest.starts_with(dots));
        let (kind, length) = match (dots, first) {
            (Some(dots), _) => (TokenKind::Punctuation, dots.len()),
            (_, '{') => (TokenKind::Variable, rest.find('}').map_or(rest.len(), |brace| brace + 1)),
            _ if is_word_character(first) => (TokenKind::Word, word_length(rest)),
            _ => (TokenKind::Punctuation, first.len_utf8()),
        };
        tokens.push(Token { kind, text: &rest[..length], offset: text.len() - rest.len() });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Linkers make names such as `Image$$RO$$Limit` and `counter.0`.
fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '$' | '.')
}

fn word_length(text: &str) -> usize {
    let ends_word = |&(at, c): &(usize, char)| !is_word_character(c) || text[at..].starts_with("..");
    text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at)
}

/// Splits `text` at the first of `separators` that is outside parentheses. Returns the text before the separator, the
/// separator, and the text after it.
pub fn split_outside_brackets<'a>(text: &'a str, separators: &[&str]) -> Option<[&'a str; 3]> {
    let mut depth = 0usize;
    let separator = tokens(text).into_iter().find(|token| {
        match token.text {
            "(" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && separators.contains(&token.text)
    })?;
    Some([text[..separator.offset].trim(), separator.text, text[separator.end()..].trim()])
}

/// Splits the first word off a line. Whitespace in parentheses or in quotes does not end the word.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_ascii();
    let (mut depth, mut is_quoted, mut is_escaped) = (0usize, false, false);
    let end = line.bytes().position(|c| {
        match c {
            _ if is_escaped => is_escaped = false,
            b'\\' if is_quoted => is_escaped = true,
            b'"' => is_quoted = !is_quoted,
            b'(' if !is_quoted => depth += 1,
            b')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        c.is_ascii_whitespace() && depth == 0 && !is_quoted
    });
    let (word, rest) = line.split_at(end.unwrap_or(line.len()));
    (word, rest.trim_ascii())
}
