//! Recognises a file of arrays, and loads those that are chosen.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, Span};
use hexdrop_core::number::{count, first_few, grouped};
use hexdrop_core::printable::printable;
use hexdrop_core::text::{hex, is_line_end};

use super::declarations::{Array, Declarations, Stated};
use super::elements::{Piece, Walk};
use super::tokens::{Kind, Tokens};
use crate::codec::options::{INPUT_WORD_BITS, LOAD_ADDRESS};
use crate::codec::parts::{Part, PartKind, Parts, Unchosen};
use crate::codec::words::{Number, WordList};
use crate::codec::{Evidence, Field, Marks, Reader, Share};
use crate::source::element::Element;
use crate::source::quoted::{HexEscape, characters};

const MOST_NAMED: usize = 4;
const INT_BITS: u32 = 32;

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    memchr::memchr(b'[', text)?;
    let found = Some(Declarations::of(text)).filter(|found| found.plain + found.computed > 0)?;
    let is_mostly_data = Share::of(found.plain, found.plain + found.computed + found.rest) >= Share::Most;
    let is_only_declarations = !found.has_more && found.plain >= found.computed;
    Some(match is_mostly_data || is_only_declarations {
        true => Evidence::layout(Marks::Own, found.plain),
        false => Evidence::likeness("It is a program or a document with an array in it."),
    })
}

pub fn read(reader: &mut Reader) {
    let (text, found) = (reader.text, Declarations::of(reader.text));
    skip_comments(reader);
    let addresses = table_addresses(reader, &found);
    check_for_end(reader, &found);
    let given = reader.options.get(&INPUT_WORD_BITS);
    let part = |array: &Array| {
        Part::new(
            &text[array.head.name.clone()],
            array.elements.saturating_mul(bits_of(array, given).div_ceil(8).into()),
        )
    };
    let unchosen = if addresses.is_some() { Unchosen::ReadAll } else { Unchosen::Ask };
    reader.offer_parts(
        &PartKind::new("arrays"),
        Parts { list: found.arrays.iter().map(part).collect(), unchosen },
    );
    if !found.others.is_empty() {
        let names = first_few(found.others.iter().map(|name| printable(&text[name.clone()])), MOST_NAMED);
        reader.log.push(Diagnostic::warning(
            Code::LeftOut,
            format!("Only plain arrays of integers are read, and so not {names}."),
        ));
    }

    let mut list: Option<(u32, WordList)> = None;
    for (index, array) in found.arrays.iter().enumerate() {
        if !reader.parts.is_read(index) || reader.full {
            continue;
        }
        let bits = bits_of(array, given);
        if given.is_none() && !matches!(array.head.element, Element::Bits(_)) {
            warn_of_assumed_width(reader, array, bits);
        }
        // Our own output has many arrays of one type, whose width is to be told of once.
        let reused = list.take().filter(|(known, _)| *known == bits);
        let (_, words) =
            list.insert(reused.unwrap_or_else(|| (bits, WordList::of_known_width(reader, 0, bits))));
        let address =
            addresses.as_ref().map_or_else(|| reader.load_address().get(), |addresses| addresses[index]);
        words.cursor.address = Some(address);
        load(reader, array, words);
    }
    if let Some(Stated { value, span }) = found.start {
        Address::new(value).into_iter().for_each(|start| reader.start(start, span.clone()));
    }
}

fn bits_of(array: &Array, given: Option<u32>) -> u32 {
    given.unwrap_or(match array.head.element {
        Element::Bits(bits) => bits,
        Element::Int => INT_BITS,
        Element::Unknown | Element::Other => array.widest,
    })
}

fn warn_of_assumed_width(reader: &mut Reader, array: &Array, bits: u32) {
    let name = printable(&reader.text[array.head.name.clone()]);
    let message =
        format!("The type of {name} does not tell its width. Its elements are read as {bits} bits.");
    let others = [8, 16, 32, 64].into_iter().filter(|&other| other != bits);
    reader.log.push(others.fold(Diagnostic::warning(Code::Assumed, message), |warning, other| {
        warning.with_remedy(&format!("Read {other} bits"), INPUT_WORD_BITS.set_to(Some(other)))
    }));
}

/// Also takes the header that our own output has in a comment.
fn skip_comments(reader: &mut Reader) {
    let text = reader.text;
    for comment in Tokens::new(text).filter(|token| token.kind == Kind::Comment) {
        let found = &text[comment.span.clone()];
        if found.starts_with(b"/*") && !found[2..].ends_with(b"*/") {
            let open = comment.span.start..comment.span.start + 2;
            reader.damage(Code::Syntax, open, None, &|| {
                "This comment is never closed, so it may hide data.".into()
            });
        }
        if found.starts_with(b"//") && found.iter().any(|&c| is_line_end(c)) {
            reader.warn(Code::CommentedOut, comment.span.clone(), &|| {
                "This comment ends with a backslash, so the next line is part of it, as it is to a compiler.".into()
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

/// Warns if the text stops before something that its start promises.
fn check_for_end(reader: &mut Reader, found: &Declarations) {
    // Hexdrop writes this comment above each array, and the table of addresses after the last array.
    let promises_table = memchr::memmem::find(reader.text, b"/* At 0x").is_some();
    if promises_table && found.ranges.is_empty() {
        reader.missing_end("table with the arrays' addresses");
    } else if found.open_conditionals > 0 {
        reader.missing_end("#endif");
    }
}

/// Each array's address, if the file has a table of them.
fn table_addresses(reader: &mut Reader, found: &Declarations) -> Option<Vec<u64>> {
    let (text, first) = (reader.text, found.ranges.first()?);
    let pairs = || found.ranges.iter().zip(&found.arrays);
    let is_in_step = pairs().all(|(range, array)| text[range.array.clone()] == text[array.head.name.clone()]);
    if found.ranges.len() != found.arrays.len() || !is_in_step {
        reader.damage(Code::Syntax, first.array.clone(), None, &|| {
            "This table does not list each array once and in order, so their addresses are not known.".into()
        });
        return None;
    }
    pairs().for_each(|(range, array)| check_length(reader, array, &range.length));
    if reader.options.is_changed(&LOAD_ADDRESS.spec) {
        let message = "The file has a table of addresses, so the load address is not used.";
        reader.log.push(Diagnostic::warning(Code::Usage, message));
    }
    Some(found.ranges.iter().map(|range| range.address).collect())
}

fn check_length(reader: &mut Reader, array: &Array, stated: &Stated) {
    let size = array.elements.saturating_mul((bits_of(array, None) / 8).into());
    if ![array.elements, size].contains(&stated.value) {
        reader.damage(Code::Length, stated.span.clone(), None, &|| {
            format!(
                "This says {}, but the array has {}.",
                grouped(stated.value),
                count(array.elements, "element")
            )
        });
    }
}

fn load(reader: &mut Reader, array: &Array, words: &mut WordList) {
    reader.mark(array.head.name.clone(), Field::Symbol);
    let mut zeros: Option<(Span, u64)> = None;
    Walk::run(&mut array.tokens.clone(), &array.head.dimensions, &mut |span, piece| match piece {
        Piece::Number(number) => words.load(reader, span, number, 1),
        Piece::Character(byte) => words.load(reader, span, Number::new(&hex::pair(byte), 16), 1),
        Piece::Zeros(elements) => {
            words.load(reader, span, Number::new(b"0", 10), elements);
            let (_, all) = zeros.get_or_insert((span.clone(), 0));
            *all = all.saturating_add(elements);
        }
        Piece::Fault(message) => {
            words.cursor.address = None;
            reader.damage(Code::Syntax, span.clone(), None, &|| message.clone());
        }
    });
    if let Some((span, elements)) = zeros {
        reader.warn(Code::Assumed, span, &|| {
            format!(
                "The array has {} more than are written. They are zero, as a compiler makes them.",
                count(elements, "element")
            )
        });
    }
    if array.head.has_computed_dimension {
        reader.warn(Code::Doubtful, array.head.name.clone(), &|| {
            "This array's size is not worked out here. If it is more than is written, the zeros that a compiler adds are missing.".into()
        });
    }
    array.stated_length.iter().for_each(|stated| check_length(reader, array, stated));
}
