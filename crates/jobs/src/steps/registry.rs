//! The list of all kinds of step. Parsing, the help text and the page's forms are derived from it.

use super::form::{Family, Form};
use super::{bits, checksum, fill, lines, meta, ranges, repeat, words, write};

/// Every step, in the order of the menu.
pub static FAMILIES: &[Family] = &[
    Family { heading: "Move and cut", forms: &[ranges::OFFSET, ranges::CROP, ranges::CUT] },
    Family { heading: "Fill", forms: &[fill::FILL, fill::ALIGN, repeat::REPEAT, fill::UNFILL] },
    Family {
        heading: "Write",
        forms: &[write::PATCH, write::STORE, write::REPLACE, meta::START, meta::HEADER],
    },
    Family { heading: "Checksums", forms: &[checksum::CHECKSUM, checksum::VERIFY] },
    Family {
        heading: "Words and ROMs",
        forms: &[words::SWAP, words::SPLIT, words::SPREAD, lines::SWAP_ADDRESS_LINES, lines::SWAP_DATA_LINES],
    },
    Family {
        heading: "Bits",
        forms: &[bits::NOT, bits::AND, bits::OR, bits::XOR, bits::REVERSE_BITS, bits::SWAP_NIBBLES],
    },
];

pub fn forms() -> impl Iterator<Item = &'static Form> {
    FAMILIES.iter().flat_map(|family| family.forms)
}
