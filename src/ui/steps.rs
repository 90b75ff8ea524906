//! A list of steps, which can be added to, reordered, switched off and undone.

use yew::prelude::*;

use super::dom::{checkbox, group, named_button, tag};
use super::records::history_buttons;
use super::remark;
use super::select::Select;
use super::state::Tab;
use super::step_form::StepForm;
use super::workspace::Shared;
use crate::diagnostic::Action;
use crate::engine::protocol::{Stage, StepEntry};
use crate::number::{Addresses, address, range_text};
use crate::recipe::Line;

type Change = Box<dyn Fn(&mut Vec<Line>)>;

/// A new step, filled in for the data in `range`. Nothing is invented: a patch starts without bytes.
fn new_step(entry: &StepEntry, range: &Addresses) -> String {
    let words = entry.fields.iter().map(|(name, example)| match name.as_str() {
        _ if example.is_empty() => name.clone(),
        "Range" => range_text(range),
        "By" => format!("-{}", address(range.start)),
        "At" => address(range.start),
        "Stored at" => address(range.end),
        "Bytes" | "Address" | "Text" => String::new(),
        _ => example.clone(),
    });
    words.fold(entry.name.clone(), |line, word| line + " " + &word).trim_ascii().to_owned()
}

/// The steps of `tab`. If it is file number `input` of the merge in view, that is given.
pub fn view(shared: &Shared, tab: &Tab, input: Option<usize>) -> Html {
    let (app, id, steps) = (&shared.app, tab.id, &tab.edits.steps);
    let Some(catalog) = app.state().catalog.clone() else { return Html::default() };
    let change = |change: Change| {
        app.on_tab(id, move |tab, _: &MouseEvent| tab.edit(None, &|edits| change(&mut edits.steps)))
    };
    let step = |(index, line): (usize, &Line)| {
        let name = line.text.split_ascii_whitespace().next().unwrap_or("");
        let entry = catalog.steps.iter().find(|entry| entry.name == name);
        let switch =
            app.on_tab(id, move |tab, on: &bool| tab.edit(None, &|edits| edits.steps[index].on = *on));
        let control = |sign: &str, verb: &str, onclick| {
            named_button("quiet", sign, &format!("{verb} step {}", index + 1), onclick)
        };
        let head = [
            checkbox(
                &format!("{}. {}", index + 1, entry.map_or(name, |entry| &entry.purpose)),
                line.on,
                switch,
            ),
            control(
                "↑",
                "Move up",
                (index > 0).then(|| change(Box::new(move |steps| steps.swap(index - 1, index)))),
            ),
            control(
                "↓",
                "Move down",
                (index + 1 < steps.len())
                    .then(|| change(Box::new(move |steps| steps.swap(index, index + 1)))),
            ),
            control("×", "Remove", Some(change(Box::new(move |steps| drop(steps.remove(index)))))),
        ];
        let on_change = app.on_tab(id, move |tab, text: &String| {
            tab.edit(Some(index), &|edits| edits.steps[index].text.clone_from(text))
        });
        let form = html! { <StepForm entry={entry.cloned()} text={line.text.clone()} {on_change} /> };
        let stage = input.map_or(Stage::Step(index), |input| Stage::Input(input, index));
        let take = app.on_tab(id, move |tab, action: &Action| tab.remedy(action, Some(index)));
        let remarks = shared
            .overview()
            .into_iter()
            .flat_map(|overview| &overview.remarks)
            .filter(|remark| remark.0 == stage);
        tag(
            "li",
            if line.on { "step" } else { "step off" },
            [
                tag("div", "step-head", head),
                form,
                group(remarks.map(|remark| remark::view(&remark.1, Some(&take)))),
            ],
        )
    };

    let extent =
        shared.overview().map(|overview| overview.extent.clone()).filter(|extent| !extent.is_empty());
    let (range, entries) = (tab.selection.clone().or(extent).unwrap_or(0..0x8000), catalog.clone());
    let add = app.on_tab(id, move |tab, name: &String| {
        let added = entries
            .steps
            .iter()
            .find(|entry| entry.name == *name)
            .map(|entry| Line::new(&new_step(entry, &range)));
        tab.edit(None, &|edits| edits.steps.extend(added.clone()));
    });
    let choices =
        catalog.steps.iter().map(|entry| (entry.name.clone(), format!("{} ({})", entry.purpose, entry.name)));
    let name = if input.is_some() {
        format!("Add a step for {}", crate::text::printable(tab.name.as_bytes()))
    } else {
        "Add a step".to_owned()
    };
    let menu = Select::new(
        &name,
        "",
        [(String::new(), "Add a step…".to_owned())].into_iter().chain(choices).collect(),
        add,
    );
    group([
        tag("ol", "steps", steps.iter().enumerate().map(step)),
        tag("div", "actions adding", [menu.unlabelled(), history_buttons(app, id)]),
    ])
}
