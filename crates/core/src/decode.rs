//! Decodes the bytes of a recipe or a table as text.

/// Decodes UTF-8, or UTF-16 after a byte order mark. Invalid bytes become U+FFFD, which is harmless in a comment. Any
/// other part of the text must be checked with [`check_decoded`].
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    }
}

/// Rejects text in which a decoder has replaced invalid bytes.
pub fn check_decoded(text: &str) -> Result<(), String> {
    match text.contains(char::REPLACEMENT_CHARACTER) {
        true => Err("It has a character that is not valid Unicode. Save the file as UTF-8.".to_owned()),
        false => Ok(()),
    }
}

/// Rejects a file that [`decode`] does not support, such as UTF-16 without a byte order mark.
pub fn check_no_nul(text: &str) -> Result<(), String> {
    match text.contains('\0') {
        true => Err("The file has NUL bytes, so it is not UTF-8 text. Save it as UTF-8.".to_owned()),
        false => Ok(()),
    }
}
