//! A labelled menu.

use std::sync::atomic::{AtomicU32, Ordering};

use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::dom::{group, text, value_of};
use crate::engine::protocol::FormatEntry;

/// A value, and how it reads.
pub type Choice = (String, String);

#[derive(PartialEq, Properties)]
pub struct Select {
    name: String,
    value: String,
    /// Choices under headings, which may be empty.
    groups: Vec<(String, Vec<Choice>)>,
    on_change: Callback<String>,
    label_class: &'static str,
}

impl Select {
    pub fn new(name: &str, value: &str, choices: Vec<Choice>, on_change: Callback<String>) -> Self {
        Self {
            name: name.to_owned(),
            value: value.to_owned(),
            groups: vec![(String::new(), choices)],
            on_change,
            label_class: "",
        }
    }

    /// Adds formats under their headings.
    pub fn with_formats(mut self, formats: &mut dyn Iterator<Item = &FormatEntry>) -> Self {
        for format in formats {
            let choice = (format.id.clone(), format.name.clone());
            match self.groups.last_mut().filter(|group| group.0 == format.group) {
                Some(group) => group.1.push(choice),
                None => self.groups.push((format.group.clone(), vec![choice])),
            }
        }
        self
    }

    pub fn labelled(self) -> Html {
        html! { <Menu ..self /> }
    }

    /// Its label is only for screen readers.
    pub fn unlabelled(self) -> Html {
        Self { label_class: "hidden", ..self }.labelled()
    }
}

#[function_component]
fn Menu(props: &Select) -> Html {
    static LAST_ID: AtomicU32 = AtomicU32::new(0);
    let id = use_memo((), |()| AttrValue::from(format!("menu-{}", LAST_ID.fetch_add(1, Ordering::Relaxed))));
    let node = use_node_ref();
    let (menu, value) = (node.clone(), props.value.clone());
    // Once the user has chosen, the browser ignores the `selected` attribute.
    use_effect(move || {
        if let Some(menu) = menu.cast::<HtmlSelectElement>() {
            menu.set_value(&value);
            menu.set_selected_index(menu.selected_index().max(0));
        }
    });
    let option = |(value, name): &Choice| html! { <option value={value.clone()}>{text(name)}</option> };
    let groups = props.groups.iter().map(|(heading, choices)| {
        match (heading.is_empty(), group(choices.iter().map(option))) {
            (true, options) => options,
            (false, options) => html! { <optgroup label={heading.clone()}>{options}</optgroup> },
        }
    });
    html! {
        <div class="field">
            <label for={&*id} class={props.label_class}>{text(&props.name)}</label>
            <select id={&*id} ref={node} onchange={props.on_change.reform(|event: Event| value_of(&event))}>{group(groups)}</select>
        </div>
    }
}
