//! Converts between a step's field entries and the words of its recipe line.

use hexdrop_core::notation::{Notation, parse_header};
use hexdrop_core::printable::printable;
use hexdrop_jobs::steps::split_arguments;

use super::entry::FieldEntry;
use crate::worker::protocol::{ArgumentEntry, CallEntry, Control, FieldSpec, StepEntry};

/// The placeholder for a missing or invalid argument. It makes the step fail. A header step would accept it as text, so
/// that step's argument is omitted instead.
const PLACEHOLDER: &str = "?";

fn is_header(spec: &FieldSpec) -> bool {
    spec.control == Control::Literal(Notation::Header)
}

fn word<'a>(argument: &ArgumentEntry, entry: &'a FieldEntry) -> &'a str {
    entry.value.as_deref().unwrap_or(if is_header(&argument.field) { "" } else { PLACEHOLDER })
}

/// Returns the step's name and arguments. `entries` has one entry for each of the form's fields.
pub fn words(form: &StepEntry, entries: &[FieldEntry]) -> Vec<String> {
    let mut words = vec![form.name.clone()];
    for (argument, entry) in form.arguments.iter().zip(entries) {
        let word = match (word(argument, entry), &argument.call) {
            ("", _) => continue,
            (word, Some(call)) if word == call.choice => call_word(call, &entries[form.arguments.len()..]),
            (word, _) => word.to_owned(),
        };
        words.extend(argument.keyword.clone().into_iter().chain([word]));
    }
    words
}

fn call_word(call: &CallEntry, entries: &[FieldEntry]) -> String {
    let setting = |(parameter, entry): (&ArgumentEntry, &FieldEntry)| {
        format!("{}={}", parameter.keyword.as_deref().unwrap_or_default(), word(parameter, entry))
    };
    format!(
        "{}{})",
        call.opening,
        call.parameters.iter().zip(entries).map(setting).collect::<Vec<_>>().join(",")
    )
}

/// Returns the entries for the words after a step's name, or `None` if the form cannot show them all.
pub fn stored_entries(form: &StepEntry, line: &str) -> Option<Vec<FieldEntry>> {
    let keywords: Vec<_> = form.arguments.iter().map(|argument| argument.keyword.as_deref()).collect();
    let mut words = split_arguments(&keywords, line)?;
    for (index, call) in form
        .arguments
        .iter()
        .enumerate()
        .filter_map(|(index, argument)| Some((index, argument.call.as_ref()?)))
    {
        match words[index].strip_prefix(&call.opening) {
            Some(parameters) => {
                words[index] = &call.choice;
                words.extend(parameter_words(call, parameters)?);
            }
            None => words.extend(call.parameters.iter().map(|_| "")),
        }
    }
    form.fields().zip(words).map(|(argument, word)| stored_entry(&argument.field, word)).collect()
}

/// Returns the value of each parameter of a call. All parameters must be present, because an omitted parameter may take
/// its value from another parameter, which a field cannot show.
fn parameter_words<'a>(call: &CallEntry, parameters: &'a str) -> Option<Vec<&'a str>> {
    let settings: Vec<_> = parameters
        .strip_suffix(')')?
        .split(',')
        .map(|setting| setting.split_once('='))
        .collect::<Option<_>>()?;
    let value_of = |parameter: &ArgumentEntry| {
        settings
            .iter()
            .find(|(name, _)| parameter.keyword.as_deref() == Some(name.trim()))
            .map(|(_, value)| value.trim())
    };
    call.parameters
        .iter()
        .map(value_of)
        .collect::<Option<Vec<_>>>()
        .filter(|words| words.len() == settings.len())
}

fn stored_entry(spec: &FieldSpec, word: &str) -> Option<FieldEntry> {
    let is_placeholder = word == PLACEHOLDER && !is_header(spec);
    let entry = FieldEntry::from_value(spec, if is_placeholder { "" } else { word });
    let is_shown_whole = match spec.control {
        // An empty field would mean the default value.
        _ if is_placeholder => spec.default.as_deref() != Some(""),
        Control::Choice(_) | Control::Switch => entry.value.is_ok(),
        Control::Formula(formula) => entry.value.is_ok() || formula.check(word).is_err(),
        Control::Literal(Notation::Header) => {
            parse_header(word).is_ok_and(|header| printable(&header).as_bytes() == header)
        }
        _ => true,
    };
    is_shown_whole.then_some(entry)
}
