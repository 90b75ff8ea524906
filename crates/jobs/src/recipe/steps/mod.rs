//! The steps, in a file for each family, and their table.

mod bits;
mod checksum;
mod fill;
mod lines;
mod meta;
mod overwrite;
mod ranges;
mod repeat;
mod words;
mod write;

use hexdrop_core::decode::check_decoded;
use hexdrop_core::formula::{BYTES, Data, Formula, first_word, variables_in};
use hexdrop_core::options::Kind;

use super::arguments::Arguments;
use super::form::{Family, Form, Parsed};

pub use checksum::CHECKSUM;
pub use words::{SPLIT, SWAP};
pub use write::{PATCH, REPLACE, STORE};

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

fn split(line: &str) -> Result<(&'static Form, Arguments<'_>), String> {
    let (name, rest) = first_word(line);
    let Some(form) = forms().find(|form| form.name == name) else {
        let names: Vec<&str> = forms().map(|form| form.name).collect();
        return Err(format!("“{name}” is not a step. The steps are {}.", names.join(", ")));
    };
    let arguments = Arguments::of(form.arguments, rest);
    Ok((form, arguments.ok_or_else(|| format!("Write it like “{}”.", form.example()))?))
}

/// The step that a line stands for, or what is wrong with it.
pub fn parse_step(line: &str) -> Parsed {
    check_decoded(line)?;
    let (form, arguments) = split(line)?;
    (form.parse)(&arguments)
}

/// Sentences about what in a step's line is probably not what was meant.
pub fn doubts(line: &str) -> Vec<String> {
    let Ok((_, arguments)) = split(line) else { return Vec::new() };
    arguments.iter().flat_map(|(argument, text)| argument.kind.doubts(text)).collect()
}

/// The variables whose values a line reads as pairs of hex digits.
pub fn byte_variables(line: &str) -> Vec<String> {
    let Ok((_, arguments)) = split(line) else { return Vec::new() };
    let data = arguments.iter().filter_map(|(argument, text)| match (argument.kind, first_word(text)) {
        (Kind::Formula(Formula::Data), _) => Data::parse(text).ok(),
        (Kind::Formula(Formula::Filler), (BYTES, pattern)) => Data::parse(pattern).ok(),
        _ => None,
    });
    data.flat_map(|data| data.byte_variables()).collect()
}

/// The variables that a line names. Braces in a header are only text.
///
/// It does without the table, which would bring every step into the interface's module.
pub fn variables_of(line: &str) -> Vec<String> {
    if first_word(line).0 == meta::HEADER.name { Vec::new() } else { variables_in(line) }
}
