//! A labelled checkbox.

use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    pub is_checked: bool,
    pub on_change: Callback<bool>,
    #[prop_or_default]
    pub name: Option<AttrValue>,
}

#[function_component]
pub fn Checkbox(props: &Props) -> Html {
    let onchange =
        props.on_change.reform(|event: Event| event.target_unchecked_into::<HtmlInputElement>().checked());
    html! {
        <label class="check">
            <input type="checkbox" name={&props.name} checked={props.is_checked} {onchange} />
            <span>{&props.label}</span>
        </label>
    }
}
