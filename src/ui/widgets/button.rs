//! A button.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use super::dom::aria;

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
    /// Set if pressing the button twice in a row is normal. Other buttons ignore the second click of a double click,
    /// which would otherwise repeat a download, or hit the button that has taken this button's place.
    #[prop_or_default]
    pub repeats: bool,
    /// Text after the label that is not part of the button's accessible name.
    #[prop_or_default]
    pub suffix: Option<AttrValue>,
    /// Set for a button that shows and hides something.
    #[prop_or_default]
    pub is_expanded: Option<bool>,
}

#[function_component]
pub fn Button(props: &Props) -> Html {
    let (disappears_on_press, repeats) =
        (props.disappears_on_press, props.repeats || props.is_expanded.is_some());
    let onclick = props.on_press.clone().map(|press| {
        Callback::from(move |event: MouseEvent| {
            if event.detail() > 1 && !repeats {
                return;
            }
            if disappears_on_press
                && let Ok(Some(panel)) = event.target_unchecked_into::<Element>().closest("[tabindex]")
            {
                _ = panel.unchecked_into::<HtmlElement>().focus();
            }
            press.emit(());
        })
    });
    html! {
        <button
            type="button"
            class={props.class.clone()}
            aria-label={&props.name}
            title={props.tooltip.clone().or(props.name.clone())}
            aria-expanded={props.is_expanded.map(aria)}
            disabled={props.on_press.is_none()}
            {onclick}
        >
            {&props.label}
            if let Some(suffix) = &props.suffix {
                <span aria-hidden="true">{suffix}</span>
            }
        </button>
    }
}
