//! Quoting for the command lines that Hexdrop suggests.

use hexdrop_core::number::hex;
use hexdrop_core::printable::printable;

/// Quotes `word` so that a POSIX shell passes it on unchanged.
pub fn shell_word(word: &str) -> String {
    if !word.is_empty()
        && word.bytes().all(|c| c.is_ascii_alphanumeric() || b"-_./=+:,@".contains(&c))
        && !word.starts_with('=')
    {
        return word.to_owned();
    }
    if printable(word.as_bytes()) == word {
        return format!("'{}'", word.replace('\'', "'\\''"));
    }
    let escape = |c: u8| match c {
        b' '..=b'~' if !b"'\\".contains(&c) => char::from(c).to_string(),
        _ => format!("\\x{}", hex(c.into(), 2)),
    };
    format!("$'{}'", word.bytes().map(escape).collect::<String>())
}
