//! Recognises a file of C arrays, and loads the selected arrays.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, first_few, grouped};
use hexdrop_core::printable::printable;
use hexdrop_core::text::{hex, is_line_end};

use super::declarations::{Array, Declarations, IntegerLiteral};
use super::elements::{InitialiserItem, InitialiserParser};
use super::tokens::{TokenKind, Tokenizer};
use crate::codec::options::{INPUT_WORD_BITS, LOAD_ADDRESS};
use crate::codec::parts::{DefaultParts, Part, PartKind, Parts};
use crate::codec::words::{NumberToken, WordListLoader};
use crate::codec::{Evidence, FieldKind, LayoutMarkers, Proportion, Reader};
use crate::source::element::ElementType;
use crate::source::quoted::{HexEscape, characters};

const MAX_LISTED_NAMES: usize = 4;
const INT_BITS: u32 = 32;

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    memchr::memchr(b'[', text)?;
    let found =
        Some(Declarations::parse(text)).filter(|found| found.literal_chars + found.expression_chars > 0)?;
    let is_mostly_data =
        Proportion::of(found.literal_chars, found.literal_chars + found.expression_chars + found.other_chars)
            >= Proportion::Most;
    let is_only_declarations = !found.has_functions_or_prose && found.literal_chars >= found.expression_chars;
    Some(match is_mostly_data || is_only_declarations {
        true => Evidence::layout(LayoutMarkers::Unique, found.literal_chars),
        false => Evidence::resemblance("It is a program or a document with an array in it."),
    })
}

pub fn read(reader: &mut Reader) {
    let (text, found) = (reader.text, Declarations::parse(reader.text));
    skip_comments(reader);
    let addresses = table_addresses(reader, &found);
    check_for_truncation(reader, &found);
    let chosen_bits = reader.options.get(&INPUT_WORD_BITS);
    let part = |array: &Array| {
        Part::new(
            &text[array.head.name.clone()],
            array.element_count.saturating_mul(element_bits(array, chosen_bits).div_ceil(8).into()),
        )
    };
    let unchosen = if addresses.is_some() { DefaultParts::ReadAll } else { DefaultParts::RequireChoice };
    reader.declare_parts(
        &PartKind::new("arrays"),
        Parts { list: found.arrays.iter().map(part).collect(), default_parts: unchosen },
    );
    if !found.non_integer_arrays.is_empty() {
        let names = first_few(
            found.non_integer_arrays.iter().map(|name| printable(&text[name.clone()])),
            MAX_LISTED_NAMES,
        );
        reader.log.push(Diagnostic::warning(
            Code::LeftOut,
            format!("Left out {names}. Only plain arrays of integers are read."),
        ));
    }

    let mut list: Option<(u32, WordListLoader)> = None;
    for (index, array) in found.arrays.iter().enumerate() {
        if !reader.parts.is_read(index) || reader.is_over_limit {
            continue;
        }
        let bits = element_bits(array, chosen_bits);
        if chosen_bits.is_none() && !matches!(array.head.element_type, ElementType::Bits(_)) {
            warn_about_assumed_width(reader, array, bits);
        }
        // Hexdrop's output has many arrays of the same type. Reuse the list so that the width is reported only once.
        let reused = list.take().filter(|(known, _)| *known == bits);
        let (_, words) =
            list.insert(reused.unwrap_or_else(|| (bits, WordListLoader::with_known_width(reader, 0, bits))));
        let address =
            addresses.as_ref().map_or_else(|| reader.load_address().get(), |addresses| addresses[index]);
        words.cursor.address = Some(address);
        load(reader, array, words);
    }
    if let Some(IntegerLiteral { value, span }) = found.start {
        Address::new(value).into_iter().for_each(|start| reader.set_start(start, span.clone()));
    }
}

fn element_bits(array: &Array, chosen_bits: Option<u32>) -> u32 {
    chosen_bits.unwrap_or(match array.head.element_type {
        ElementType::Bits(bits) => bits,
        ElementType::Int => INT_BITS,
        ElementType::Unknown | ElementType::Other => array.max_element_bits,
    })
}

fn warn_about_assumed_width(reader: &mut Reader, array: &Array, bits: u32) {
    let name = printable(&reader.text[array.head.name.clone()]);
    let message = format!("The element width of {name} is unknown. Its elements are read as {bits} bits.");
    let others = [8, 16, 32, 64].into_iter().filter(|&other| other != bits);
    reader.log.push(others.fold(Diagnostic::warning(Code::Assumed, message), |warning, other| {
        warning.with_remedy(&format!("Read {other} bits"), INPUT_WORD_BITS.set_to(Some(other)))
    }));
}

/// Marks comments as skipped and checks them. Also reads the header that Hexdrop's output has in its first comment.
fn skip_comments(reader: &mut Reader) {
    let text = reader.text;
    for comment in Tokenizer::new(text).filter(|token| token.kind == TokenKind::Comment) {
        let found = &text[comment.span.clone()];
        if found.starts_with(b"/*") && !found[2..].ends_with(b"*/") {
            let open = comment.span.start..comment.span.start + 2;
            reader.report_damage(Code::Syntax, open, None, &|| {
                "This comment is never closed, so it may hide data.".into()
            });
        }
        if found.starts_with(b"//") && found.iter().any(|&c| is_line_end(c)) {
            reader.warn(Code::CommentedOut, comment.span.clone(), &|| {
                "This comment ends with a backslash, so it continues on the next line, as in a compiler."
                    .into()
            });
        }
        let header = found.strip_prefix(b"/* Header: ").and_then(|rest| rest.strip_suffix(b" */"));
        if let Some(header) = header.filter(|_| comment.span.start == 0) {
            reader.meta.header =
                characters(header, 0..header.len(), HexEscape::Two).map(|(_, byte)| byte).collect();
        }
        reader.skip(comment.span);
    }
}

/// Warns if the file seems truncated: an expected address table or `#endif` is missing.
fn check_for_truncation(reader: &mut Reader, found: &Declarations) {
    // Hexdrop writes this comment above each array, and the table of addresses after the last array.
    let expects_table = memchr::memmem::find(reader.text, b"/* At 0x").is_some();
    if expects_table && found.address_rows.is_empty() {
        reader.warn_missing_end("table with the arrays' addresses");
    } else if found.open_conditionals > 0 {
        reader.warn_missing_end("#endif");
    }
}

/// Returns each array's address, if the file has an address table.
fn table_addresses(reader: &mut Reader, found: &Declarations) -> Option<Vec<u64>> {
    let (text, first) = (reader.text, found.address_rows.first()?);
    let pairs = || found.address_rows.iter().zip(&found.arrays);
    let names_match =
        pairs().all(|(range, array)| text[range.array.clone()] == text[array.head.name.clone()]);
    if found.address_rows.len() != found.arrays.len() || !names_match {
        reader.report_damage(Code::Syntax, first.array.clone(), None, &|| {
            "This table does not list each array once and in order, so their addresses are not known.".into()
        });
        return None;
    }
    pairs().for_each(|(range, array)| check_length(reader, array, &range.length));
    if reader.options.is_changed(&LOAD_ADDRESS.spec) {
        let message = "The file has a table of addresses, so the load address is not used.";
        reader.log.push(Diagnostic::warning(Code::Usage, message));
    }
    Some(found.address_rows.iter().map(|range| range.address).collect())
}

fn check_length(reader: &mut Reader, array: &Array, stated: &IntegerLiteral) {
    let size = array.element_count.saturating_mul((element_bits(array, None) / 8).into());
    if ![array.element_count, size].contains(&stated.value) {
        reader.report_damage(Code::Length, stated.span.clone(), None, &|| {
            format!(
                "This length is {}, but the array has {}.",
                grouped(stated.value),
                count(array.element_count, "element")
            )
        });
    }
}

fn load(reader: &mut Reader, array: &Array, words: &mut WordListLoader) {
    reader.mark(array.head.name.clone(), FieldKind::Symbol);
    let mut zeros: Option<(Span, u64)> = None;
    InitialiserParser::parse(
        &mut array.tokens.clone(),
        &array.head.dimensions,
        &mut |span, piece| match piece {
            InitialiserItem::Number(number) => words.load(reader, span, number, 1),
            InitialiserItem::Character(byte) => {
                words.load(reader, span, NumberToken::new(&hex::pair(byte), 16), 1)
            }
            InitialiserItem::Zeros(elements) => {
                words.load(reader, span, NumberToken::new(b"0", 10), elements);
                let (_, total) = zeros.get_or_insert((span.clone(), 0));
                *total = total.saturating_add(elements);
            }
            InitialiserItem::Error(message) => {
                words.cursor.address = None;
                reader.report_damage(Code::Syntax, span.clone(), None, &|| message.clone());
            }
        },
    );
    if let Some((span, elements)) = zeros {
        reader.warn(Code::Assumed, span, &|| {
            format!(
                "The array has {} without an initialiser. Such elements are zero, as in C.",
                count(elements, "element")
            )
        });
    }
    if array.head.has_computed_dimension {
        reader.warn(Code::Doubtful, array.head.name.clone(), &|| {
            "This array's size is not evaluated. If it exceeds the number of values, the zeros that a compiler adds are missing.".into()
        });
    }
    array.declared_length.iter().for_each(|stated| check_length(reader, array, stated));
}
