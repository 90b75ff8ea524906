//! The fields of one step. The step itself stays a line of text.

use yew::prelude::*;

use super::dom::{tag, text_field};
use super::select::Select;
use crate::engine::protocol::StepEntry;

/// Keeps an empty field's place in the line.
const BLANK: &str = "?";

#[derive(PartialEq, Properties)]
pub struct Props {
    /// Unknown for a step from a newer version.
    pub entry: Option<StepEntry>,
    pub text: String,
    pub on_change: Callback<String>,
}

/// The value of each of `count` fields. The last takes the rest of the line.
fn values(line: &str, count: usize) -> Vec<String> {
    let mut rest = line.trim_ascii_start();
    let mut take = |is_last: bool| {
        let (word, after) =
            if is_last { (rest, "") } else { rest.split_once([' ', '\t']).unwrap_or((rest, "")) };
        rest = after.trim_ascii_start();
        if word == BLANK { "" } else { word }.to_owned()
    };
    take(false);
    (0..count).map(|index| take(index + 1 == count)).collect()
}

fn line(name: &str, values: &[String]) -> String {
    let given = values.iter().rposition(|value| !value.is_empty()).map_or(0, |last| last + 1);
    values[..given].iter().enumerate().fold(name.to_owned(), |line, (index, value)| {
        let word: String = value.chars().filter(|c| index + 1 == values.len() || *c != ' ').collect();
        line + " " + if word.is_empty() { BLANK } else { &word }
    })
}

#[function_component]
pub fn StepForm(props: &Props) -> Html {
    let Some(entry) = &props.entry else {
        return text_field("Step", &props.text, "", None, props.on_change.clone());
    };
    let values = values(&props.text, entry.fields.len());
    let fields = entry.fields.iter().enumerate().filter(|(_, field)| !field.1.is_empty()).map(
        |(index, (name, example))| {
            let (step, all) = (entry.name.clone(), values.clone());
            let set = props.on_change.reform(move |value| {
                let mut all = all.clone();
                all[index] = value;
                line(&step, &all)
            });
            let orders = [("le", "Low byte first"), ("be", "High byte first"), ("", "As it is")]
                .map(|(value, name)| (value.to_owned(), name.to_owned()));
            match name.as_str() {
                "Byte order" => Select::new(name, &values[index], orders.to_vec(), set).labelled(),
                _ => text_field(
                    name,
                    &values[index],
                    example,
                    (name == "Algorithm").then(|| "algorithms".to_owned()),
                    set,
                ),
            }
        },
    );
    tag("div", "form", fields)
}
