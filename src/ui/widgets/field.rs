//! The text field that all forms use.
//!
//! The field shows exactly the text that it is given, and always keeps the same `<input>` element. The caret and the
//! focus are therefore preserved as long as the parent passes back what was typed.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::dom::{aria, use_id};
use super::suggestions::{SuggestionList, use_suggestions};
use crate::worker::protocol::Choice;

/// The line of text below a field.
#[derive(Clone, Default, PartialEq)]
pub enum FieldNote {
    #[default]
    None,
    /// How the text was interpreted.
    Meaning(String),
    Problem(String),
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    pub text: AttrValue,
    pub on_input: Callback<String>,
    #[prop_or_default]
    pub note: FieldNote,
    #[prop_or_default]
    pub placeholder: Option<AttrValue>,
    /// Values to choose from, each with a description. Typing filters them.
    #[prop_or_default]
    pub suggestions: Vec<Choice>,
    /// Called instead of `on_input` when a suggestion is picked.
    #[prop_or_default]
    pub on_pick: Option<Callback<String>>,
    #[prop_or_default]
    pub on_leave: Callback<()>,
    #[prop_or_default]
    pub onkeydown: Callback<KeyboardEvent>,
    #[prop_or_default]
    pub name: Option<AttrValue>,
    /// The kind of value, which the style sheet uses to choose a width.
    #[prop_or_default]
    pub kind: Option<AttrValue>,
    #[prop_or_default]
    pub class: Classes,
    #[prop_or_default]
    pub input_ref: NodeRef,
}

#[function_component]
pub fn Field(props: &Props) -> Html {
    let id = use_id();
    let (note_id, list_id) = (format!("{id}-note"), AttrValue::from(format!("{id}-list")));
    let list =
        use_suggestions(&props.suggestions, &props.text, props.on_pick.as_ref().unwrap_or(&props.on_input));
    let has_list = !props.suggestions.is_empty();
    let is_invalid = matches!(props.note, FieldNote::Problem(_));

    let oninput = {
        let (on_input, list) = (props.on_input.clone(), list.clone());
        move |event: InputEvent| {
            on_input.emit(event.target_unchecked_into::<HtmlInputElement>().value());
            list.show_matches();
        }
    };
    let onkeydown = {
        let (onkeydown, list) = (props.onkeydown.clone(), list.clone());
        move |event: KeyboardEvent| {
            list.handle_key(&event);
            onkeydown.emit(event);
        }
    };
    let onclick = {
        let list = list.clone();
        move |_| list.show_all()
    };
    let onblur = {
        let (on_leave, list) = (props.on_leave.clone(), list.clone());
        move |_| {
            list.close();
            on_leave.emit(());
        }
    };
    let note = match &props.note {
        FieldNote::None => "",
        FieldNote::Meaning(text) | FieldNote::Problem(text) => text,
    };
    html! {
        <div class={classes!("field", props.class.clone())} data-kind={&props.kind}>
            <label for={&id}>{&props.label}</label>
            <input
                id={&id}
                ref={&props.input_ref}
                type="text"
                name={&props.name}
                value={&props.text}
                placeholder={&props.placeholder}
                spellcheck="false"
                autocomplete="off"
                autocapitalize="off"
                aria-invalid={is_invalid.then_some("true")}
                aria-describedby={note_id.clone()}
                role={has_list.then_some("combobox")}
                aria-autocomplete={has_list.then_some("list")}
                aria-expanded={has_list.then(|| aria(list.is_open()))}
                aria-controls={list.is_open().then(|| list_id.clone())}
                aria-activedescendant={list.active().map(|index| format!("{list_id}-{index}"))}
                {oninput} {onkeydown} {onclick} {onblur}
            />
            <p
                id={note_id}
                class={classes!("field-note", is_invalid.then_some("problem"))}
                aria-live="polite"
            >
                {note}
            </p>
            if list.is_open() {
                <SuggestionList id={list_id} {list} />
            }
        </div>
    }
}
