//! Users' text, made safe to stand in a source file.

use hexdrop_core::number::hex;
use hexdrop_core::options::Opt;

pub const NAME: Opt<String> = Opt::new("name", "Identifier", "firmware");

/// `name` as the start of an identifier. Each use adds a suffix, so it is never a keyword.
pub fn identifier(name: &str) -> String {
    let name: String =
        name.chars().take(48).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("firmware_{name}") }
}

/// `text` with an escape for each character that is not plain ASCII or is `unsafe_here`, such as one that ends a comment.
pub fn comment(text: &[u8], unsafe_here: &[u8]) -> String {
    let is_safe = |c: u8| c == b' ' || (c.is_ascii_graphic() && c != b'\\' && !unsafe_here.contains(&c));
    text.iter()
        .map(|&c| if is_safe(c) { char::from(c).to_string() } else { format!("\\x{}", hex(c.into(), 2)) })
        .collect()
}
