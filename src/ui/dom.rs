//! Small pieces of markup, and reading events.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, HtmlInputElement};
use yew::prelude::*;

/// A text node.
pub fn text(text: &str) -> Html {
    Html::from(text.to_owned())
}

/// An element with a class and children. Going through one function keeps the module small.
pub fn tag(name: &'static str, class: &'static str, children: impl IntoIterator<Item = Html>) -> Html {
    #[inline(never)]
    fn make(name: &'static str, class: &'static str, children: Vec<Html>) -> Html {
        html! { <@{name} class={class}>{children}</@> }
    }
    make(name, class, children.into_iter().collect())
}

/// An element with a class and text.
pub fn label(name: &'static str, class: &'static str, content: &str) -> Html {
    tag(name, class, [text(content)])
}

pub fn group(children: impl IntoIterator<Item = Html>) -> Html {
    children.into_iter().collect()
}

/// `content` if `is_shown`, otherwise nothing.
pub fn when(is_shown: bool, content: impl FnOnce() -> Html) -> Html {
    if is_shown { content() } else { Html::default() }
}

/// A button. Without a handler it is disabled.
pub fn button(class: &'static str, content: &str, onclick: impl Into<Option<Callback<MouseEvent>>>) -> Html {
    named_button(class, content, "", onclick.into())
}

/// A button whose `name` says more than its `content`.
#[inline(never)]
pub fn named_button(
    class: &'static str,
    content: &str,
    name: &str,
    onclick: Option<Callback<MouseEvent>>,
) -> Html {
    let name = (!name.is_empty()).then(|| AttrValue::from(name.to_owned()));
    html! { <button type="button" {class} title={name.clone()} aria-label={name} disabled={onclick.is_none()} {onclick}>{text(content)}</button> }
}

pub fn checkbox(name: &str, checked: bool, on_change: Callback<bool>) -> Html {
    let onchange =
        on_change.reform(|event: Event| event.target_unchecked_into::<HtmlInputElement>().checked());
    html! { <label class="check"><input type="checkbox" {checked} {onchange} />{text(name)}</label> }
}

/// A labelled text field. `list` is the id of its suggestions, if it has any.
pub fn text_field(
    name: &str,
    value: &str,
    hint: &str,
    list: Option<String>,
    on_input: Callback<String>,
) -> Html {
    let oninput = on_input.reform(|event: InputEvent| value_of(&event));
    html! {
        <label class="field">
            {label("span", "", name)}
            <input type="text" value={value.to_owned()} placeholder={hint.to_owned()} {list} {oninput} spellcheck="false" autocomplete="off" />
        </label>
    }
}

pub fn suggestions(id: &str, values: &[String]) -> Html {
    html! { <datalist id={id.to_owned()}>{for values.iter().map(|value| html! { <option value={value.clone()} /> })}</datalist> }
}

/// The value of the input, select or text area that an event came from.
pub fn value_of(event: &Event) -> String {
    event
        .target()
        .and_then(|target| js_sys::Reflect::get(&target, &"value".into()).ok()?.as_string())
        .unwrap_or_default()
}

/// Whether an event came from a control that takes typing.
pub fn is_typing(event: &Event) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    target
        .is_some_and(|target| target.matches("input[type=text], textarea, select, dialog *").unwrap_or(false))
}

/// Moves the focus to the first element below `root` that matches.
pub fn focus(root: &HtmlElement, selector: &str) {
    if let Ok(Some(element)) = root.query_selector(selector) {
        _ = element.unchecked_into::<HtmlElement>().focus();
    }
}

pub fn confirm(question: &str) -> bool {
    web_sys::window().is_some_and(|window| window.confirm_with_message(question).unwrap_or(false))
}
