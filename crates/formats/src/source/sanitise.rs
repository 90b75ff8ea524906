//! Sanitises user-supplied text for use in generated source code.

use hexdrop_core::number::hex;
use hexdrop_core::options::Opt;

pub const NAME: Opt<String> = Opt::new("name", "Identifier", "firmware");

/// Converts `name` to a valid identifier prefix. Every caller adds a suffix, so the identifier is never a keyword.
pub fn sanitise_identifier(name: &str) -> String {
    let name: String =
        name.chars().take(48).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("firmware_{name}") }
}

/// Escapes `text` for use in a comment. Replaces backslashes, bytes that are not printable ASCII, and the `forbidden`
/// bytes, such as those that would end the comment.
pub fn escape_comment(text: &[u8], forbidden: &[u8]) -> String {
    let is_safe = |c: u8| c == b' ' || (c.is_ascii_graphic() && c != b'\\' && !forbidden.contains(&c));
    text.iter()
        .map(|&c| if is_safe(c) { char::from(c).to_string() } else { format!("\\x{}", hex(c.into(), 2)) })
        .collect()
}
