//! A button.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    /// Without a handler it is disabled.
    pub on_press: Option<Callback<()>>,
    /// Its name for screen readers, where the label is only a sign.
    #[prop_or_default]
    pub name: Option<AttrValue>,
    #[prop_or_default]
    pub tooltip: Option<AttrValue>,
    #[prop_or_default]
    pub class: Classes,
    /// It is gone once it has done its work, so it first gives the focus to the panel around it.
    #[prop_or_default]
    pub is_one_off: bool,
}

#[function_component]
pub fn Button(props: &Props) -> Html {
    let is_one_off = props.is_one_off;
    let onclick = props.on_press.as_ref().map(|press| {
        press.reform(move |event: MouseEvent| {
            if is_one_off
                && let Ok(Some(panel)) = event.target_unchecked_into::<Element>().closest("[tabindex]")
            {
                _ = panel.unchecked_into::<HtmlElement>().focus();
            }
        })
    });
    html! {
        <button
            type="button"
            class={props.class.clone()}
            aria-label={&props.name}
            title={props.tooltip.clone().or(props.name.clone())}
            disabled={props.on_press.is_none()}
            {onclick}
        >
            {&props.label}
        </button>
    }
}
