//! The menu that adds a step, which can be searched.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::ui::client::use_model;
use crate::ui::widgets::{ListField, ListOption, close_popover};
use crate::worker::protocol::{Catalog, StepEntry};

const COMMON_HEADING: &str = "Common";

/// Returns the steps that match every word of `text`, each with its heading. The common steps come first.
fn matching<'a>(catalog: &'a Catalog, text: &str) -> Vec<(&'a str, &'a StepEntry)> {
    let common =
        catalog.common_steps.iter().filter_map(|name| catalog.step(name)).map(|step| (COMMON_HEADING, step));
    let others = catalog.steps.iter().filter(|step| !catalog.common_steps.contains(&step.name));
    let all = common.chain(others.map(|step| (step.family.as_str(), step)));
    let text = text.trim().to_lowercase();
    if text.is_empty() {
        return all.collect();
    }
    let matches = |step: &StepEntry| {
        let terms = format!("{} {} {}", step.name, step.purpose, step.search_words).to_lowercase();
        let begins_a_term = |word: &str| terms.split([' ', '-']).any(|term| term.starts_with(word));
        text.split([' ', '-']).all(begins_a_term)
    };
    let found = all.filter(|(_, step)| matches(step)).map(|(_, step)| ("", step));
    let (exact, rest): (Vec<_>, Vec<_>) = found.partition(|(_, step)| step.name == text);
    [exact, rest].concat()
}

#[derive(PartialEq, Properties)]
pub struct Props {
    /// Called with the name of the chosen step.
    pub on_choose: Callback<String>,
}

/// The content of the menu's popover.
#[function_component]
pub fn StepPicker(Props { on_choose }: &Props) -> Html {
    let (catalog, text, input_ref) = (use_model().catalog.clone(), use_state_eq(String::new), use_node_ref());
    let option = |(heading, step): (&str, &StepEntry)| ListOption {
        title: step.purpose.clone(),
        detail: step.name.clone(),
        heading: heading.to_owned(),
    };
    let options: Vec<ListOption> = matching(&catalog, &text).into_iter().map(option).collect();
    let on_pick = {
        let (input_ref, on_choose) = (input_ref.clone(), on_choose.clone());
        Callback::from(move |index: usize| {
            let Some(input) = input_ref.cast::<HtmlInputElement>() else { return };
            if let Some((_, step)) = matching(&catalog, &input.value()).get(index) {
                close_popover(&input);
                on_choose.emit(step.name.clone());
            }
        })
    };
    let onkeydown = {
        let on_pick = on_pick.clone();
        move |event: KeyboardEvent| {
            if event.key() == "Enter" {
                // Otherwise the key would press the button that gets the focus.
                event.prevent_default();
                on_pick.emit(0);
            }
        }
    };
    html! {
        <div class="step-picker">
            <ListField
                label="Search the steps"
                placeholder="Search, such as CRC or serial"
                text={String::clone(&text)}
                is_inline=true
                on_input={move |typed| text.set(typed)}
                options={options.clone()}
                {input_ref} {on_pick} {onkeydown}
            />
            if options.is_empty() {
                <p class="muted" role="status">{"No step matches."}</p>
            }
        </div>
    }
}
