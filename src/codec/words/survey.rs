//! Counts the lines of a text, for detection.

use super::lexer::{Lexer, Lexicon};
use super::look::{Look, data_tokens};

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
