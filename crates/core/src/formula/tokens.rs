//! The words of a step's line, and the tokens of a formula.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A number or a name.
    Word,
    /// With its braces.
    Variable,
    /// An operator, a bracket, or any other character.
    Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// Its offset in the formula.
    pub at: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.at + self.text.len()
    }
}

/// Every character but the blanks is in one of them.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let dots = ["..=", ".."].into_iter().find(|dots| rest.starts_with(dots));
        let (kind, length) = match (dots, first) {
            (Some(dots), _) => (TokenKind::Mark, dots.len()),
            (_, '{') => (TokenKind::Variable, rest.find('}').map_or(rest.len(), |brace| brace + 1)),
            _ if is_in_word(first) => (TokenKind::Word, word_length(rest)),
            _ => (TokenKind::Mark, first.len_utf8()),
        };
        tokens.push(Token { kind, text: &rest[..length], at: text.len() - rest.len() });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Linkers make names such as `Image$$RO$$Limit` and `counter.0`.
fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '$' | '.')
}

fn word_length(text: &str) -> usize {
    let ends_it = |&(at, c): &(usize, char)| !is_in_word(c) || text[at..].starts_with("..");
    text.char_indices().find(ends_it).map_or(text.len(), |(at, _)| at)
}

/// The text around the first of `marks` that is in no parentheses, with that mark between.
pub fn split_outside_brackets<'a>(text: &'a str, marks: &[&str]) -> Option<[&'a str; 3]> {
    let mut depth = 0usize;
    let mark = tokens(text).into_iter().find(|token| {
        match token.text {
            "(" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && marks.contains(&token.text)
    })?;
    Some([text[..mark.at].trim(), mark.text, text[mark.end()..].trim()])
}

/// Splits the first word off a line. A blank in parentheses or in quotes does not end it.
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
