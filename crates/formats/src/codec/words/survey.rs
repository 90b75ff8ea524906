//! Finds how much of a text is data, for detection.

use super::lexer::{Lexer, Lexicon};
use super::look::{Look, data_tokens};
use crate::codec::evidence::Share;

/// One line of data is enough in a text of at most so many lines.
const SHORT_TEXT: usize = 12;
/// A shorter token is more likely a damaged number of the text's own.
const SHORTEST_STRAY: usize = 6;

#[derive(Default)]
pub struct Survey {
    /// The lines that hold anything but comments.
    lines: usize,
    /// Those of which most is data, or that open with an address or the like.
    pub data_lines: usize,
    /// The lines from the first with data to the last.
    block_lines: usize,
    /// Whether a line has an address or the like, data, and nothing else.
    has_statement: bool,
    /// Whether a line is one token that is mostly digits, and yet no data.
    pub has_stray_number: bool,
    /// The characters that are data.
    pub characters: usize,
    /// The characters of all lines, comments aside.
    all_characters: usize,
    /// The data lines that also have words which are not comments.
    lines_with_words: usize,
}

impl Survey {
    /// `visit` is shown the tokens of each line that are meant as data.
    pub fn of(
        text: &[u8],
        lexicon: &'static Lexicon,
        look: &dyn Fn(&[u8]) -> Look,
        visit: &mut dyn FnMut(&[&[u8]]),
    ) -> Self {
        let (mut survey, mut lexer) = (Self::default(), Lexer::new(text, lexicon));
        let (mut tokens, mut looks, mut lines_before) = (Vec::new(), Vec::new(), None);
        while lexer.advance() {
            tokens.clear();
            tokens.extend(lexer.words());
            looks.clear();
            looks.extend(lexer.words().map(look));
            survey.lines += usize::from(!tokens.is_empty());
            survey.all_characters += tokens.iter().map(|token| token.len()).sum::<usize>();
            let data = data_tokens(&looks, false);
            let sound =
                looks[data.clone()].iter().filter(|look| matches!(look, Look::Data | Look::Command)).count();
            let is_labelled = tokens[..data.start].iter().all(|token| token.ends_with(b":"));
            let opens_with_command = is_labelled && looks[data.clone()].first() == Some(&Look::Command);
            if Share::of(sound, looks.len()) >= Share::Most || opens_with_command {
                survey.data_lines += 1;
                survey.lines_with_words +=
                    usize::from(looks[data.start..].contains(&Look::Prose) || !is_labelled);
                survey.block_lines = survey.lines - *lines_before.get_or_insert(survey.lines - 1);
                survey.characters += tokens[data.clone()].iter().map(|token| token.len()).sum::<usize>();
                survey.has_statement |=
                    opens_with_command && sound == looks.len() && looks.contains(&Look::Data);
                visit(&tokens[data]);
            } else if let [token] = tokens[..] {
                let digits = token.iter().filter(|c| c.is_ascii_hexdigit()).count();
                survey.has_stray_number |= token.iter().any(u8::is_ascii_digit)
                    && token.len() >= SHORTEST_STRAY
                    && Share::of(digits, token.len()) == Share::NearlyAll;
            }
        }
        survey
    }

    /// Whether at least half of the lines are data, apart from titles before it and remarks after it.
    pub fn is_one_block(&self) -> bool {
        let is_enough = self.data_lines > 1 || (self.has_statement && self.lines <= SHORT_TEXT);
        self.is_mostly_data() || (is_enough && self.data_lines * 2 >= self.block_lines)
    }

    /// Whether most data lines also have names, as the lines of a linker's map do.
    pub fn is_table_of_names(&self) -> bool {
        self.data_lines > 1 && Share::of(self.lines_with_words, self.data_lines) >= Share::Most
    }

    /// Whether the data is only a small part of a long text.
    pub fn is_mostly_other_text(&self) -> bool {
        self.lines > SHORT_TEXT && Share::of(self.characters, self.all_characters) == Share::Little
    }

    /// Whether three quarters of all lines are data.
    pub fn is_mostly_data(&self) -> bool {
        Share::of(self.data_lines, self.lines) == Share::NearlyAll
    }
}
