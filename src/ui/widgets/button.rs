//! A button.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    /// `None` disables the button.
    pub on_press: Option<Callback<()>>,
    /// The name for screen readers, if the label is only a symbol.
    #[prop_or_default]
    pub name: Option<AttrValue>,
    #[prop_or_default]
    pub tooltip: Option<AttrValue>,
    #[prop_or_default]
    pub class: Classes,
    /// Set if the button disappears after it is pressed. The focus then moves to the enclosing panel first.
    #[prop_or_default]
    pub disappears_on_press: bool,
}

#[function_component]
pub fn Button(props: &Props) -> Html {
    let disappears_on_press = props.disappears_on_press;
    let onclick = props.on_press.as_ref().map(|press| {
        press.reform(move |event: MouseEvent| {
            if disappears_on_press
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
