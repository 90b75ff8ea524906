//! A step as a form, and the line of text that it comes to.

use std::rc::Rc;

use super::entry::Entry;
use super::spelling::ODD;
use crate::base::address::{Addresses, hex_address};
use crate::base::notation::{Notation, parse_header};
use crate::base::printable::printable;
use crate::engine::protocol::{ArgumentEntry, Catalog, Control, FieldSpec, StepEntry};
use crate::recipe::{Initial, Line, first_word};

/// Keeps the place of an argument that is missing or invalid, and makes the step fail.
/// A header would take it for its text, and so is left without an argument instead.
const BLANK: &str = "?";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TabId(pub u32);

/// Names a step of a tab, wherever it is moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepId(pub u32);

/// Which of a tab's lists a step is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepList {
    /// Applied to the file, or to the merged whole.
    Whole,
    /// Applied to one file of a merge, in this merge only.
    Member(TabId),
}

/// What a new step's fields are filled in from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prefill {
    pub extent: Option<Addresses>,
    pub selection: Option<Addresses>,
    /// The name of the file that the step is for.
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub id: StepId,
    pub list: StepList,
    pub is_on: bool,
    pub form: Rc<StepEntry>,
    /// One for each argument of the form.
    pub entries: Vec<Entry>,
}

impl Step {
    pub fn new(id: StepId, list: StepList, form: &StepEntry, prefill: &Prefill) -> Self {
        let entries = form.arguments.iter().map(|argument| initial_entry(argument, prefill)).collect();
        Self { id, list, is_on: true, form: Rc::new(form.clone()), entries }
    }

    /// The step of a recipe's line. One that no form can hold is edited as text.
    pub fn from_line(id: StepId, list: StepList, line: &Line, catalog: &Catalog) -> Self {
        let (name, rest) = first_word(&line.text);
        let filled = catalog.step(name).and_then(|form| Some((form.clone(), stored_entries(form, rest)?)));
        let (form, entries) = filled.unwrap_or_else(|| {
            let form = text_form();
            let entry = Entry::stored(&form.arguments[0].field, &line.text);
            (form, vec![entry])
        });
        Self { id, list, is_on: line.on, form: Rc::new(form), entries }
    }

    /// Each argument with what its field holds.
    pub fn fields(&self) -> impl Iterator<Item = (&FieldSpec, &Entry)> {
        self.form.arguments.iter().map(|argument| &argument.field).zip(&self.entries)
    }

    pub fn is_valid(&self) -> bool {
        self.entries.iter().all(|entry| entry.value.is_ok())
    }

    pub fn line(&self) -> Line {
        let mut words = vec![self.form.name.as_str()];
        for (argument, entry) in self.form.arguments.iter().zip(&self.entries) {
            words.extend(argument.keyword.as_deref());
            let blank = if is_header(&argument.field) { "" } else { BLANK };
            words.push(entry.value.as_deref().unwrap_or(blank));
        }
        Line { text: words.join(" ").trim_ascii().to_owned(), on: self.is_on }
    }
}

fn is_header(spec: &FieldSpec) -> bool {
    spec.control == Control::Written(Notation::Header)
}

fn initial_entry(argument: &ArgumentEntry, prefill: &Prefill) -> Entry {
    // One byte is where the user last clicked, and not a range to work on.
    let selected_range = prefill.selection.as_ref().filter(|range| range.end - range.start > 1);
    let data = selected_range.or(prefill.extent.as_ref());
    // First and last, as the page shows ranges everywhere.
    let range = |range: &Addresses| format!("{}-{}", hex_address(range.start), hex_address(range.end - 1));
    let text = match argument.initial {
        Initial::Lane if prefill.name.to_lowercase().contains(ODD) => Some(ODD.to_owned()),
        Initial::Example | Initial::Lane => return Entry::stored(&argument.field, &argument.example),
        Initial::Blank => None,
        Initial::Selection => prefill.selection.as_ref().map(range),
        Initial::Data => data.map(range),
        Initial::First => prefill.selection.as_ref().or(data).map(|data| hex_address(data.start)),
        Initial::End => data.map(|data| hex_address(data.end)),
        Initial::ToZero => {
            let extent = prefill.extent.as_ref().filter(|extent| extent.start > 0);
            extent.map(|extent| format!("-{}", hex_address(extent.start)))
        }
    };
    Entry::typed(&argument.field, &text.unwrap_or_default())
}

/// The entries for the words after a step's name, if its form can show them all.
fn stored_entries(form: &StepEntry, mut rest: &str) -> Option<Vec<Entry>> {
    let mut entries = Vec::new();
    for (index, argument) in form.arguments.iter().enumerate() {
        if let Some(keyword) = argument.keyword.as_ref().filter(|_| !rest.is_empty()) {
            let (word, after) = first_word(rest);
            rest = (word == keyword).then_some(after)?;
        }
        let is_last = index + 1 == form.arguments.len();
        let (word, after) = if is_last { (rest, "") } else { first_word(rest) };
        rest = after;
        let control = &argument.field.control;
        let is_blank = word == BLANK && !is_header(&argument.field);
        let entry = Entry::stored(&argument.field, if is_blank { "" } else { word });
        let is_shown_whole = match control {
            Control::Choice(_) => entry.value.is_ok(),
            Control::Written(Notation::Header) => {
                parse_header(word).is_ok_and(|header| printable(&header).as_bytes() == header)
            }
            _ => true,
        };
        entries.push(is_shown_whole.then_some(entry)?);
    }
    Some(entries)
}

fn text_form() -> StepEntry {
    let field = FieldSpec {
        name: String::new(),
        label: "Its line in the recipe".to_owned(),
        control: Control::Written(Notation::Text),
        default: None,
        unset: String::new(),
        is_lasting: false,
        is_prominent: false,
    };
    StepEntry {
        name: String::new(),
        purpose: "A step from a recipe".to_owned(),
        arguments: vec![ArgumentEntry {
            keyword: None,
            field,
            example: String::new(),
            initial: Initial::Blank,
        }],
        splits: false,
    }
}
