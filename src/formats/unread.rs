//! Files that Hexdrop knows by their signature but does not read.

use std::ops::Range;

use crate::base::number::parse_digits;
use crate::codec::{Signature, Unread};
use crate::text::{BYTE_ORDER_MARK, is_line_end};

const UNPACK: &str = "Unpack it and open the file inside.";

pub const UNREAD: &[Unread] = &[
    Unread {
        name: "a ZIP archive",
        advice: UNPACK,
        signature: Signature::Bytes(&[b"PK\x03\x04", b"PK\x05\x06"]),
    },
    Unread { name: "a gzip file", advice: UNPACK, signature: Signature::Bytes(&[b"\x1F\x8B\x08"]) },
    Unread { name: "a 7-Zip archive", advice: UNPACK, signature: Signature::Bytes(&[b"7z\xBC\xAF\x27\x1C"]) },
    Unread { name: "an xz file", advice: UNPACK, signature: Signature::Bytes(&[b"\xFD7zXZ\0"]) },
    Unread {
        name: "a Xilinx COE file",
        advice: "Hexdrop writes that format, but does not read it.",
        signature: Signature::Text(is_coe),
    },
    Unread {
        name: "a Lattice or Gowin memory file in binary or with addresses",
        advice: "Export it as plain hex.",
        signature: Signature::Text(is_lattice),
    },
    Unread {
        name: "a Cypress bootloader file (.cyacd), which numbers flash rows instead of addresses",
        advice: "Open the HEX file of the same build.",
        signature: Signature::Text(is_cyacd),
    },
];

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    text.split(|&c| is_line_end(c)).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty())
}

/// The values of the lines that are one of these `keys`, then `=`.
fn settings<'a>(text: &'a [u8], keys: &[&str]) -> impl Iterator<Item = &'a [u8]> {
    lines(text).filter_map(|line| {
        let (key, rest) = line.split_at(memchr::memchr(b'=', line)?);
        is_one_of(key, keys).then_some(&rest[1..])
    })
}

fn is_one_of(word: &[u8], known: &[&str]) -> bool {
    known.iter().any(|known| word.trim_ascii().eq_ignore_ascii_case(known.as_bytes()))
}

/// One in hex without commas is also a Verilog memory file with a title.
fn is_coe(text: &[u8]) -> bool {
    let is_hex = settings(text, &["memory_initialization_radix"]).any(|radix| radix.trim_ascii() == b"16;");
    let has_keyword =
        settings(text, &["memory_initialization_radix", "memory_initialization_vector", "coefdata"])
            .next()
            .is_some();
    has_keyword && (!is_hex || text.contains(&b','))
}

fn is_lattice(text: &[u8]) -> bool {
    settings(text, &["#Format", "#File_format"]).any(|format| is_one_of(format, &["Bin", "AddrHex"]))
}

/// A line with the chip's id, then rows: a colon, array, row, length, data and checksum.
fn is_cyacd(text: &[u8]) -> bool {
    const ID_DIGITS: usize = 12;
    const LENGTH_FIELD: Range<usize> = 6..10;
    let mut lines = lines(text);
    let (Some(id), Some([b':', row @ ..])) = (lines.next(), lines.next()) else { return false };
    let length = row.get(LENGTH_FIELD).and_then(|digits| parse_digits(digits, 16)).unwrap_or(0) as usize;
    id.len() == ID_DIGITS
        && parse_digits(id, 16).is_some()
        && length > 0
        && row.len() == LENGTH_FIELD.end + 2 * length + 2
}
