//! Single characters: which are blank, which pass for digits, and how they are safely shown.

use super::is_line_end;
use crate::diagnostic::Span;

/// The first character of `text` and its length. A byte that is not UTF-8 is read as Latin-1.
#[inline]
pub fn character(text: &[u8]) -> (char, usize) {
    let Some(&first) = text.first() else { return ('\0', 0) };
    if first < 0xC2 {
        return (first.into(), 1);
    }
    let length = first.leading_ones() as usize;
    let decoded = text.get(..length).and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next());
    decoded.map_or((first.into(), 1), |c| (c, length))
}

/// The length of the blank, tape filler or terminal escape that `text` begins with, or zero.
#[inline]
pub fn blank_length(text: &[u8]) -> usize {
    if text.first().is_some_and(u8::is_ascii_graphic) {
        return 0;
    }
    match character(text) {
        // NUL, EOT, XON, XOFF, Ctrl-Z and rub-out.
        ('\0' | '\x04' | '\x11' | '\x13' | '\x1A' | '\x7F', length) => length,
        (' ' | '\t' | '\x0B' | '\x0C', length) => length,
        // Next line, and the no-break space of Latin-1, Mac Roman and the DOS code pages.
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

/// The first offset from `at` on that is not a blank. It stops at a line end.
pub fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    loop {
        match blank_length(&text[at..]) {
            0 => return at,
            length => at += length,
        }
    }
}

/// The blank-separated words in `span`, up to the first line end.
pub fn words(text: &[u8], span: Span) -> impl Iterator<Item = Span> {
    let (text, mut at) = (&text[..span.end], span.start);
    std::iter::from_fn(move || {
        at = skip_blanks(text, at);
        let start = at;
        while at < text.len() && !is_line_end(text[at]) && blank_length(&text[at..]) == 0 {
            at += character(&text[at..]).1;
        }
        (at > start).then_some(start..at)
    })
}

/// The hex digit that a typist, a scanner or a word processor turns into `c`.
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

/// Whether `c` could move the cursor, or reorder or hide the text around it.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// `text` with a visible stand-in for each control character, one character for one.
pub fn printable(mut text: &[u8]) -> String {
    let mut shown = String::with_capacity(text.len());
    while !text.is_empty() {
        let (c, length) = character(text);
        shown.push(match c {
            '\t' => ' ',
            '\0'..='\x1F' => char::from_u32(0x2400 + c as u32).unwrap_or('�'),
            _ if is_hidden(c) => '�',
            _ => c,
        });
        text = &text[length..];
    }
    shown
}

/// `name` made safe as one file name on any system: no folder, no control character.
pub fn file_name(name: &str) -> String {
    let last = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let safe = |c: char| if is_hidden(c) || "<>:\"|?*".contains(c) { '_' } else { c };
    let name: String =
        last.chars().skip_while(|c| matches!(c, '.' | ' ' | '-')).take(120).map(safe).collect();
    if name.is_empty() { "firmware".to_owned() } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_shown_not_obeyed() {
        assert_eq!(printable("a\x1B[2J\u{9B}\u{202E}\n".as_bytes()), "a␛[2J��␊");
        assert_eq!(printable(b"caf\xE9"), "café");
    }

    #[test]
    fn a_file_name_cannot_leave_its_folder() {
        assert_eq!(file_name("../../etc/pass\nwd"), "pass_wd");
        assert_eq!(file_name("C:\\a\\..\\b:c.hex"), "b_c.hex");
        assert_eq!(file_name(".."), "firmware");
    }
}
