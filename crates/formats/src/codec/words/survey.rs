//! Measures how much of a text is data, for format detection.

use super::classify::{TokenClass, data_tokens};
use super::lexer::{Lexer, LexerRules};
use crate::codec::evidence::Proportion;

/// In a text with at most this many lines, a single data line is enough for detection.
const MAX_SHORT_TEXT_LINES: usize = 12;
/// A shorter token is more likely a damaged value than a number in a different notation.
const MIN_STRAY_LENGTH: usize = 6;

/// Counts of the lines and characters in a text that are data in a given word format.
#[derive(Default)]
pub struct DataLineSurvey {
    /// The number of lines that contain anything other than comments.
    lines: usize,
    /// The number of lines that are mostly data, or that start with an address or another command.
    pub data_lines: usize,
    /// The number of lines from the first data line to the last.
    block_lines: usize,
    /// Whether any line consists only of an address or another command, followed by data.
    has_statement: bool,
    /// Whether any line is a single token that is mostly digits but is not data.
    pub has_stray_number: bool,
    /// The number of characters in data tokens.
    pub data_characters: usize,
    /// The number of characters in all tokens. Comments are not counted.
    all_characters: usize,
    /// The number of data lines that also contain other text outside comments.
    lines_with_text: usize,
}

impl DataLineSurvey {
    /// Scans `text`, and calls `visit` with the data tokens of each data line.
    pub fn scan(
        text: &[u8],
        lexicon: &'static LexerRules,
        classify: &dyn Fn(&[u8]) -> TokenClass,
        visit: &mut dyn FnMut(&[&[u8]]),
    ) -> Self {
        let (mut survey, mut lexer) = (Self::default(), Lexer::new(text, lexicon));
        let (mut tokens, mut classes, mut lines_before) = (Vec::new(), Vec::new(), None);
        while lexer.advance() {
            tokens.clear();
            tokens.extend(lexer.words());
            classes.clear();
            classes.extend(lexer.words().map(classify));
            survey.lines += usize::from(!tokens.is_empty());
            survey.all_characters += tokens.iter().map(|token| token.len()).sum::<usize>();
            let data = data_tokens(&classes, false);
            let valid = classes[data.clone()]
                .iter()
                .filter(|class| matches!(class, TokenClass::Data | TokenClass::Command))
                .count();
            let is_labelled = tokens[..data.start].iter().all(|token| token.ends_with(b":"));
            let opens_with_command =
                is_labelled && classes[data.clone()].first() == Some(&TokenClass::Command);
            if Proportion::of(valid, classes.len()) >= Proportion::Most || opens_with_command {
                survey.data_lines += 1;
                survey.lines_with_text +=
                    usize::from(classes[data.start..].contains(&TokenClass::Text) || !is_labelled);
                survey.block_lines = survey.lines - *lines_before.get_or_insert(survey.lines - 1);
                survey.data_characters += tokens[data.clone()].iter().map(|token| token.len()).sum::<usize>();
                survey.has_statement |=
                    opens_with_command && valid == classes.len() && classes.contains(&TokenClass::Data);
                visit(&tokens[data]);
            } else if let [token] = tokens[..] {
                let digits = token.iter().filter(|c| c.is_ascii_hexdigit()).count();
                survey.has_stray_number |= token.iter().any(u8::is_ascii_digit)
                    && token.len() >= MIN_STRAY_LENGTH
                    && Proportion::of(digits, token.len()) == Proportion::NearlyAll;
            }
        }
        survey
    }

    /// Whether at least half of the lines are data, ignoring any text before and after the data.
    pub fn is_one_block(&self) -> bool {
        let is_enough = self.data_lines > 1 || (self.has_statement && self.lines <= MAX_SHORT_TEXT_LINES);
        self.is_mostly_data() || (is_enough && self.data_lines * 2 >= self.block_lines)
    }

    /// Whether most data lines also contain names, as in a linker map.
    pub fn is_table_of_names(&self) -> bool {
        self.data_lines > 1 && Proportion::of(self.lines_with_text, self.data_lines) >= Proportion::Most
    }

    /// Whether the data is only a small part of a long text.
    pub fn is_mostly_other_text(&self) -> bool {
        self.lines > MAX_SHORT_TEXT_LINES
            && Proportion::of(self.data_characters, self.all_characters) == Proportion::Little
    }

    /// Whether at least three quarters of all lines are data.
    pub fn is_mostly_data(&self) -> bool {
        Proportion::of(self.data_lines, self.lines) == Proportion::NearlyAll
    }
}
