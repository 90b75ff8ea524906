//! Classifies single characters: whitespace, and characters that look like hex digits.

use super::lines::is_line_end;
use crate::diagnostic::Span;
use crate::printable::{character_length, first_character};

/// Returns the length in bytes of the whitespace character, paper-tape filler or terminal escape sequence at the start
/// of `text`. Returns zero for any other character, including CR and LF.
#[inline]
pub fn whitespace_length(text: &[u8]) -> usize {
    if text.first().is_some_and(u8::is_ascii_graphic) {
        return 0;
    }
    match first_character(text) {
        // NUL, EOT, XON, XOFF, Ctrl-Z and DEL.
        ('\0' | '\x04' | '\x11' | '\x13' | '\x1A' | '\x7F', length) => length,
        (' ' | '\t' | '\x0B' | '\x0C', length) => length,
        // NEL (next line), and the no-break space of Latin-1 (A0), Mac Roman (CA) and the DOS code pages (FF).
        ('\u{85}' | '\u{A0}', length) | ('\u{CA}' | '\u{FF}', length @ 1) => length,
        ('\u{2000}'..='\u{200F}' | '\u{2028}'..='\u{202F}' | '\u{205F}' | '\u{2060}', length) => length,
        ('\u{3000}' | '\u{FEFF}', length) => length,
        ('\x1B', _) if text.get(1) == Some(&b'[') => {
            let parameters =
                text[2..].iter().take(32).take_while(|c| matches!(c, b'0'..=b'9' | b';' | b'?')).count();
            if text.get(2 + parameters).is_some_and(u8::is_ascii_alphabetic) { 3 + parameters } else { 0 }
        }
        _ => 0,
    }
}

/// Returns the first offset at or after `at` that is not whitespace. Stops at a line end.
pub fn skip_whitespace(text: &[u8], mut at: usize) -> usize {
    loop {
        match whitespace_length(&text[at..]) {
            0 => return at,
            length => at += length,
        }
    }
}

/// Returns the whitespace-separated words in `span`, up to the first line end.
pub fn words(text: &[u8], span: Span) -> impl Iterator<Item = Span> {
    let (text, mut at) = (&text[..span.end], span.start);
    std::iter::from_fn(move || {
        at = skip_whitespace(text, at);
        let start = at;
        while at < text.len() && !is_line_end(text[at]) && whitespace_length(&text[at..]) == 0 {
            at += character_length(&text[at..]);
        }
        (at > start).then_some(start..at)
    })
}

/// Returns the hex digit that `c` probably replaced through a typo, an OCR error or a word processor.
pub fn look_alike(c: char) -> Option<u8> {
    Some(match c {
        'O' | 'o' | 'Q' | 'Ø' | 'ø' | 'О' | 'о' | 'Ο' | 'ο' => b'0',
        'I' | 'l' | 'i' | '|' | '!' | 'І' | 'Ι' => b'1',
        'Z' | 'z' => b'2',
        'З' => b'3',
        'S' | 's' => b'5',
        'G' => b'6',
        'T' => b'7',
        'g' | 'q' => b'9',
        'А' | 'а' | 'Α' => b'A',
        'В' | 'Β' | 'ß' => b'B',
        'С' | 'с' => b'C',
        'Е' | 'е' | 'Ε' => b'E',
        // Full-width forms.
        '０'..='９' | 'Ａ'..='Ｆ' | 'ａ'..='ｆ' => (c as u32 - 0xFEE0) as u8,
        _ => return None,
    })
}
