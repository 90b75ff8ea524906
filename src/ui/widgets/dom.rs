//! What components need of the document beyond rendering.

use std::sync::atomic::{AtomicU32, Ordering};

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, ScrollIntoViewOptions, ScrollLogicalPosition};
use yew::prelude::*;

/// An id that no other element has.
#[hook]
pub fn use_id() -> AttrValue {
    static LAST: AtomicU32 = AtomicU32::new(0);
    let id = use_memo((), |()| AttrValue::from(format!("control-{}", LAST.fetch_add(1, Ordering::Relaxed))));
    AttrValue::clone(&id)
}

/// The first element below `root` that matches.
pub fn find(root: &Element, selector: &str) -> Option<HtmlElement> {
    Some(root.query_selector(selector).ok()??.unchecked_into())
}

/// Moves the focus to the first element below `root` that matches, if there is one.
pub fn focus(root: &Element, selector: &str) {
    if let Some(element) = find(root, selector) {
        _ = element.focus();
    }
}

/// Scrolls as little as it takes to show an element.
pub fn reveal(element: &Element) {
    let options = ScrollIntoViewOptions::new();
    options.set_block(ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}

pub fn comes_from(event: &Event, selector: &str) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    target.is_some_and(|target| target.matches(selector).unwrap_or(false))
}

/// Sets or clears a length. A style attribute would need a looser Content-Security-Policy than this does.
pub fn set_pixels(element: &HtmlElement, property: &str, pixels: Option<f64>) {
    let value = pixels.map_or(String::new(), |pixels| format!("{}px", pixels as i32));
    _ = element.style().set_property(property, &value);
}

/// The value of an ARIA attribute, which is a word where HTML's own are present or absent.
pub fn aria(is_true: bool) -> &'static str {
    if is_true { "true" } else { "false" }
}

pub fn confirm(question: &str) -> bool {
    web_sys::window().is_some_and(|window| window.confirm_with_message(question).unwrap_or(false))
}
