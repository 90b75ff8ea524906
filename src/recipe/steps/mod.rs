//! The steps, in a file for each family, and their table.

mod checksum;
mod contents;
mod meta;
mod ranges;
mod words;

use super::form::{Form, Mistake, Step, first_word};

pub use words::SPLIT;

/// Every step, in the order of the menu.
pub static FORMS: &[Form] = &[
    ranges::OFFSET,
    ranges::CROP,
    ranges::CUT,
    contents::FILL,
    contents::UNFILL,
    words::SWAP,
    words::SPLIT,
    words::SPREAD,
    contents::PATCH,
    meta::START,
    meta::HEADER,
    checksum::CHECKSUM,
];

fn find(name: &str) -> Option<&'static Form> {
    FORMS.iter().find(|form| form.name == name)
}

/// The step that a line stands for, or what is wrong with it.
pub fn parse_step(line: &str) -> Result<Box<dyn Step>, String> {
    let (name, rest) = first_word(line);
    let Some(form) = find(name) else {
        let names: Vec<&str> = FORMS.iter().map(|form| form.name).collect();
        return Err(format!("“{name}” is not a step. The steps are {}.", names.join(", ")));
    };
    (form.parse)(rest).map_err(|mistake| match mistake {
        Mistake::Shape => format!("Write it like “{}”.", form.example()),
        Mistake::Value(why) => why,
    })
}

/// Sentences about what in a step's line is probably not what was meant.
pub fn doubts(line: &str) -> Vec<String> {
    let (name, rest) = first_word(line);
    find(name).map_or(Vec::new(), |form| form.doubts(rest))
}
