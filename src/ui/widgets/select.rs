//! Drop-down menus: `Select` chooses a value, and `CommandMenu` runs a command.

use std::cell::Cell;

use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::dom::use_id;
use super::type_ahead::{Keywords, TypeAhead};
use crate::worker::protocol::{Choice, FormatEntry};

/// Menu choices under a common heading.
#[derive(Clone, PartialEq)]
pub struct ChoiceGroup {
    heading: String,
    choices: Vec<Choice>,
    keywords: Vec<Keywords>,
}

impl ChoiceGroup {
    pub fn new(heading: &str, choices: Vec<Choice>) -> Self {
        Self { heading: heading.to_owned(), choices, keywords: Vec::new() }
    }

    pub fn of_formats<'a>(formats: impl Iterator<Item = &'a FormatEntry>) -> Vec<Self> {
        let formats: Vec<&FormatEntry> = formats.collect();
        let group = |formats: &[&FormatEntry]| Self {
            heading: formats[0].group.clone(),
            choices: formats.iter().map(|format| Choice::new(&format.id, &format.name)).collect(),
            keywords: formats.iter().copied().map(Keywords::of).collect(),
        };
        formats.chunk_by(|format, next| format.group == next.group).map(group).collect()
    }
}

fn groups(groups: &[ChoiceGroup]) -> Html {
    html! {
        for group in groups {
            <optgroup key={group.heading.as_str()} label={group.heading.clone()}>{options(&group.choices)}</optgroup>
        }
    }
}

fn options(choices: &[Choice]) -> Html {
    html! {
        for choice in choices {
            <option key={choice.value.as_str()} value={choice.value.clone()}>{&choice.label}</option>
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    pub value: AttrValue,
    pub on_change: Callback<String>,
    #[prop_or_default]
    pub choices: Vec<Choice>,
    #[prop_or_default]
    pub groups: Vec<ChoiceGroup>,
    #[prop_or_default]
    pub problem: Option<AttrValue>,
    #[prop_or_default]
    pub name: Option<AttrValue>,
    #[prop_or_default]
    pub class: Classes,
}

#[function_component]
pub fn Select(props: &Props) -> Html {
    let (id, node) = (use_id(), use_node_ref());
    {
        // Once the user has chosen, the browser ignores the `selected` attribute.
        let (node, value) = (node.clone(), props.value.clone());
        use_effect(move || {
            if let Some(menu) = node.cast::<HtmlSelectElement>() {
                menu.set_value(&value);
            }
        });
    }
    let onchange =
        props.on_change.reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().value());
    let onkeydown = {
        let type_ahead = use_mut_ref(TypeAhead::default);
        let (groups, value, on_change) = (props.groups.clone(), props.value.clone(), props.on_change.clone());
        move |event: KeyboardEvent| {
            if event.alt_key() || event.ctrl_key() || event.meta_key() {
                return;
            }
            let choices = groups.iter().flat_map(|group| &group.keywords);
            let found = type_ahead.borrow_mut().handle_key(&event.key(), event.time_stamp(), choices);
            if let Some(found) = found {
                event.prevent_default();
                if value != found {
                    on_change.emit(found.to_owned());
                }
            }
        }
    };
    html! {
        <div class={classes!("field", props.class.clone())}>
            <label for={&id}>{&props.label}</label>
            <select
                {id}
                ref={node}
                name={&props.name}
                aria-invalid={props.problem.as_ref().map(|_| "true")}
                {onchange}
                {onkeydown}
            >
                {options(&props.choices)}
                {groups(&props.groups)}
            </select>
            if let Some(problem) = &props.problem {
                <p class="field-note problem">{problem}</p>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct CommandMenuProps {
    pub name: AttrValue,
    /// The text of the closed menu.
    pub prompt: AttrValue,
    pub groups: Vec<ChoiceGroup>,
    pub on_choose: Callback<String>,
    /// Disables the menu, and is shown as its tooltip.
    #[prop_or_default]
    pub disabled_reason: Option<AttrValue>,
}

/// A menu of commands. A closed `<select>` fires `change` at every arrow key and letter. Here those keys only move
/// through the items, and Enter or Tab runs the command.
#[function_component]
pub fn CommandMenu(props: &CommandMenuProps) -> Html {
    let node = use_node_ref();
    let is_key_down = use_memo((), |()| Cell::new(false));
    let reset = {
        let node = node.clone();
        move || node.cast::<HtmlSelectElement>().iter().for_each(|menu| menu.set_value(""))
    };
    use_effect_with((), {
        let reset = reset.clone();
        move |()| reset()
    });
    let choose = {
        let (reset, on_choose) = (reset.clone(), props.on_choose.clone());
        move |event: &Event| {
            let value = event.target_unchecked_into::<HtmlSelectElement>().value();
            if !value.is_empty() {
                event.prevent_default();
                reset();
                on_choose.emit(value);
            }
        }
    };
    let onkeydown = {
        let (is_key_down, choose, reset) = (is_key_down.clone(), choose.clone(), reset.clone());
        move |event: KeyboardEvent| match event.key().as_str() {
            "Enter" | "Tab" => choose(&event),
            "Escape" => reset(),
            // F4 and Space open the menu, which then handles keys itself. A space between typed letters does not open
            // it.
            "F4" => {}
            " " if event.target_unchecked_into::<HtmlSelectElement>().value().is_empty() => {}
            _ => is_key_down.set(!event.alt_key() && !event.ctrl_key() && !event.meta_key()),
        }
    };
    let onkeyup = {
        let is_key_down = is_key_down.clone();
        move |_| is_key_down.set(false)
    };
    let onchange = move |event: Event| {
        if !is_key_down.take() {
            choose(&event);
        }
    };
    html! {
        <select
            ref={node}
            class="commands"
            disabled={props.disabled_reason.is_some()}
            title={&props.disabled_reason}
            aria-label={&props.name}
            {onkeydown}
            {onkeyup}
            {onchange}
            onblur={move |_| reset()}
        >
            <option value="">{&props.prompt}</option>
            {groups(&props.groups)}
        </select>
    }
}
