//! The element types of arrays in C and similar languages.

/// The type of an array's elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ElementType {
    /// An integer type with this number of bits.
    Bits(u32),
    /// `int` or `long`, whose size depends on the processor.
    Int,
    /// A user-defined type.
    Unknown,
    /// Structures, pointers or floating-point numbers.
    Other,
}

pub fn parse_element_type(word: &[u8]) -> Option<ElementType> {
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
    bits.map(ElementType::Bits).or(match word {
        b"char" | b"uchar" | b"u_char" | b"byte" => Some(ElementType::Bits(8)),
        b"short" | b"ushort" => Some(ElementType::Bits(16)),
        b"dword" => Some(ElementType::Bits(32)),
        b"int" | b"long" | b"unsigned" | b"signed" => Some(ElementType::Int),
        b"struct" | b"union" | b"float" | b"double" | b"*" => Some(ElementType::Other),
        _ => None,
    })
}
