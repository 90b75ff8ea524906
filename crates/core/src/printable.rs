//! Makes untrusted text safe to show in a page or a terminal, or to use as a file name.

/// Returns the first character of `text` and its length in bytes. A byte that is not valid UTF-8 is read as Latin-1.
#[inline]
pub fn first_character(text: &[u8]) -> (char, usize) {
    let Some(&first) = text.first() else { return ('\0', 0) };
    if first < 0xC2 {
        return (first.into(), 1);
    }
    let length = first.leading_ones() as usize;
    let decoded = text.get(..length).and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next());
    decoded.map_or((first.into(), 1), |c| (c, length))
}

#[inline]
pub fn character_length(text: &[u8]) -> usize {
    let (_, length) = first_character(text);
    length
}

/// Whether `c` could move the cursor, or reorder or hide the text around it.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// Returns `text` with each control character replaced by exactly one printable character.
pub fn printable(mut text: &[u8]) -> String {
    if text.iter().copied().all(is_printable_ascii) {
        return String::from_utf8_lossy(text).into_owned();
    }
    let mut shown = String::with_capacity(text.len());
    while !text.is_empty() {
        let (c, length) = first_character(text);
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

/// Converts `name` to a file name that is safe on any system, without directories or control characters.
pub fn file_name(name: &str) -> String {
    let last = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let safe = |c: char| if is_hidden(c) || "<>:\"|?*".contains(c) { '_' } else { c };
    let name: String =
        last.chars().skip_while(|c| matches!(c, '.' | ' ' | '-')).take(120).map(safe).collect();
    if name.is_empty() { "firmware".to_owned() } else { name }
}

/// Returns the start of `bytes` as printable text, for quoting in a message.
pub fn excerpt(bytes: &[u8]) -> String {
    const MAX_LENGTH: usize = 40;
    printable(&bytes[..bytes.len().min(MAX_LENGTH)])
}

/// Returns whether a byte is a printable ASCII character, including the space.
pub fn is_printable_ascii(byte: u8) -> bool {
    matches!(byte, b' '..=b'~')
}

/// Returns the character that represents a byte in the text column of a hex dump.
pub fn hex_dump_character(byte: u8) -> char {
    if is_printable_ascii(byte) { char::from(byte) } else { '.' }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_replaced() {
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
