//! DOM helpers for components.

use std::sync::atomic::{AtomicU32, Ordering};

use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{Element, HtmlElement, ResizeObserver, ScrollIntoViewOptions, ScrollLogicalPosition};
use yew::prelude::*;

/// Returns a unique element id.
#[hook]
pub fn use_id() -> AttrValue {
    static LAST: AtomicU32 = AtomicU32::new(0);
    let id = use_memo((), |()| AttrValue::from(format!("control-{}", LAST.fetch_add(1, Ordering::Relaxed))));
    AttrValue::clone(&id)
}

/// Returns the first descendant of `root` that matches `selector`.
pub fn find(root: &Element, selector: &str) -> Option<HtmlElement> {
    Some(root.query_selector(selector).ok()??.unchecked_into())
}

/// Moves the focus to the first descendant of `root` that matches `selector`, if there is one.
pub fn focus(root: &Element, selector: &str) {
    if let Some(element) = find(root, selector) {
        _ = element.focus();
    }
}

/// Scrolls by the smallest distance that makes an element visible.
pub fn reveal(element: &Element) {
    let options = ScrollIntoViewOptions::new();
    options.set_block(ScrollLogicalPosition::Nearest);
    element.scroll_into_view_with_scroll_into_view_options(&options);
}

pub fn target_matches(event: &Event, selector: &str) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    target.is_some_and(|target| target.matches(selector).unwrap_or(false))
}

/// Sets or clears a CSS length. A `style` attribute would need a looser Content-Security-Policy.
pub fn set_pixels(element: &HtmlElement, property: &str, pixels: Option<f64>) {
    let value = pixels.map_or(String::new(), |pixels| format!("{}px", pixels as i32));
    _ = element.style().set_property(property, &value);
}

/// Formats a boolean ARIA attribute. Unlike HTML's boolean attributes, it must be "true" or "false".
pub fn aria(is_true: bool) -> &'static str {
    if is_true { "true" } else { "false" }
}

/// Calls a function whenever the size of an element changes, until it is dropped.
pub struct ResizeListener {
    observer: ResizeObserver,
    _callback: Closure<dyn Fn()>,
}

impl ResizeListener {
    pub fn new(element: &Element, on_resize: impl Fn() + 'static) -> Option<Self> {
        let callback = Closure::<dyn Fn()>::new(on_resize);
        let observer = ResizeObserver::new(callback.as_ref().unchecked_ref()).ok()?;
        observer.observe(element);
        Some(Self { observer, _callback: callback })
    }
}

impl Drop for ResizeListener {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

pub fn confirm(question: &str) -> bool {
    web_sys::window().is_some_and(|window| window.confirm_with_message(question).unwrap_or(false))
}
