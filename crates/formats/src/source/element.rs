//! The types that an array's elements have in C and the languages like it.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Element {
    Bits(u32),
    /// `int` or `long`, whose size depends on the processor.
    Int,
    /// A type of the program's own.
    Unknown,
    /// Structures, pointers or floating-point numbers.
    Other,
}

pub fn element_named(word: &[u8]) -> Option<Element> {
    let word = word.to_ascii_lowercase();
    let word = word.strip_prefix(b"prog_").unwrap_or(&word);
    let bits = ["uint", "int", "u_int", "u", "s", "i"].iter().find_map(|prefix| {
        match word.strip_suffix(b"_t").unwrap_or(word).strip_prefix(prefix.as_bytes())? {
            b"8" => Some(8),
            b"16" => Some(16),
            b"32" => Some(32),
            b"64" => Some(64),
            _ => None,
        }
    });
    bits.map(Element::Bits).or(match word {
        b"char" | b"uchar" | b"u_char" | b"byte" => Some(Element::Bits(8)),
        b"short" | b"ushort" => Some(Element::Bits(16)),
        b"dword" => Some(Element::Bits(32)),
        b"int" | b"long" | b"unsigned" | b"signed" => Some(Element::Int),
        b"struct" | b"union" | b"float" | b"double" | b"*" => Some(Element::Other),
        _ => None,
    })
}
