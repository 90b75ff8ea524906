//! What a token is to `$readmemh`.

use crate::codec::words::{self, Lexer, Lexicon, Look};

/// The most digits in a word.
const WIDEST: usize = 32;
/// How much of a file tells the width of its words.
const SAMPLE: usize = 256 << 10;

pub struct Width {
    pub digits: usize,
    /// How many numbers have that many.
    pub numbers: usize,
}

/// How many digits a token has, if it is a number. Verilog allows underscores between them.
pub fn digits(token: &[u8]) -> Option<usize> {
    let digits = token.iter().filter(|c| c.is_ascii_hexdigit()).count();
    (token[0] != b'_' && token.iter().all(|&c| c.is_ascii_hexdigit() || c == b'_')).then_some(digits)
}

pub fn is_unknown(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|c| b"xXzZ_".contains(c))
}

/// Whether `$readmemh` would take the token for a word, however much it looks like English.
pub fn is_word(token: &[u8]) -> bool {
    token[0] != b'_' && token.iter().all(|c| c.is_ascii_hexdigit() || b"xXzZ_".contains(c))
}

pub fn is_address(token: &[u8]) -> bool {
    token.len() > 1
        && token[0] == b'@'
        && words::look(&token[1..], token.len() - 1) != Look::Prose
        && token.iter().any(u8::is_ascii_hexdigit)
}

/// The commonest width, unless the numbers are written without leading zeros.
pub fn word_width(text: &[u8]) -> Width {
    let (mut lexer, mut widths) =
        (Lexer::new(&text[..text.len().min(SAMPLE)], &Lexicon::PLAIN), [0; WIDEST + 1]);
    while lexer.advance() {
        if lexer.words().all(|token| token[0] == b'@' || is_word(token)) {
            lexer
                .words()
                .filter_map(digits)
                .filter(|&width| width <= WIDEST)
                .for_each(|width| widths[width] += 1);
        }
    }
    let total: usize = widths.iter().sum();
    let commonest = (1..=WIDEST)
        .max_by_key(|&width| widths[width])
        .filter(|&width| widths[width] * 4 >= total * 3 && total > 0);
    let width = commonest.or((1..=WIDEST).rfind(|&width| widths[width] > 0)).unwrap_or(2);
    Width { digits: width, numbers: widths[width] }
}

pub fn look(token: &[u8], width: usize) -> Look {
    let is_number = digits(token)
        .is_some_and(|digits| digits <= width && (digits == width || token.iter().any(u8::is_ascii_digit)));
    if is_address(token) {
        Look::Command
    } else if is_unknown(token) || (is_number && token.len() != width) {
        Look::Data
    } else {
        words::look(token, width)
    }
}
