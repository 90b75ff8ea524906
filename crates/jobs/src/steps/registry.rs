//! The list of all kinds of step. Parsing, the help text and the page's forms are derived from it.

use super::form::{Family, StepSyntax};
use super::{bits, checksum, fill, lines, meta, ranges, repeat, words, write};

/// All kinds of step, in the order of the menu.
pub static FAMILIES: &[Family] = &[
    Family { heading: "Move and cut", steps: &[ranges::OFFSET, ranges::CROP, ranges::CUT] },
    Family { heading: "Fill", steps: &[fill::FILL, fill::ALIGN, repeat::REPEAT, fill::UNFILL] },
    Family {
        heading: "Write",
        steps: &[write::PATCH, write::STORE, write::REPLACE, meta::START, meta::HEADER],
    },
    Family { heading: "Checksums", steps: &[checksum::CHECKSUM, checksum::VERIFY] },
    Family {
        heading: "Words and ROMs",
        steps: &[words::SWAP, words::SPLIT, words::SPREAD, lines::SWAP_ADDRESS_LINES, lines::SWAP_DATA_LINES],
    },
    Family {
        heading: "Bits",
        steps: &[bits::NOT, bits::AND, bits::OR, bits::XOR, bits::REVERSE_BITS, bits::SWAP_NIBBLES],
    },
];

pub fn step_syntaxes() -> impl Iterator<Item = &'static StepSyntax> {
    FAMILIES.iter().flat_map(|family| family.steps)
}
