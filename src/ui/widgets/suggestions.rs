//! The list that drops down from a field, and the keys that work it.

use gloo_events::{EventListener, EventListenerOptions};
use hexdrop_core::notation::folded;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::dom::{aria, find, set_pixels};
use crate::worker::protocol::Choice;

/// The list opens upwards if there is less room than this beneath its field, and more above.
const TALLEST: f64 = 240.0;
const MARGIN: f64 = 8.0;

#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Nothing,
    All,
    Matches,
}

#[derive(Clone, PartialEq)]
pub struct Suggestions {
    showing: UseStateHandle<Showing>,
    /// The one that the arrow keys have reached.
    reached: UseStateHandle<Option<usize>>,
    shown: Vec<Choice>,
    active: Option<usize>,
    on_pick: Callback<String>,
}

#[hook]
pub fn use_suggestions(all: &[Choice], text: &str, on_pick: &Callback<String>) -> Suggestions {
    let (showing, reached) = (use_state_eq(|| Showing::Nothing), use_state_eq(|| None));
    let wanted = folded(text);
    let shown: Vec<Choice> = match *showing {
        Showing::Nothing => Vec::new(),
        Showing::All => all.to_vec(),
        Showing::Matches => matches(all, &wanted),
    };
    let exact = shown.iter().position(|choice| folded(&choice.value) == wanted);
    let first_match = (*showing == Showing::Matches && !wanted.is_empty()).then_some(0);
    let active = reached.or(exact).or(first_match).filter(|&index| index < shown.len());
    // Once the only match is typed out, there is nothing left to offer.
    let (shown, active) =
        if shown.len() == 1 && exact.is_some() { (Vec::new(), None) } else { (shown, active) };
    Suggestions { showing, reached, shown, active, on_pick: on_pick.clone() }
}

/// Those that have `wanted` in them, or else those that it begins with, as `riscv32` does with RISC-V.
fn matches(all: &[Choice], wanted: &str) -> Vec<Choice> {
    let those = |test: &dyn Fn(&str) -> bool| -> Vec<Choice> {
        all.iter().filter(|choice| test(&folded(&choice.value))).cloned().collect()
    };
    let holding = those(&|name| name.contains(wanted));
    if holding.is_empty() { those(&|name| wanted.starts_with(name)) } else { holding }
}

impl Suggestions {
    pub fn is_open(&self) -> bool {
        !self.shown.is_empty()
    }

    pub fn active(&self) -> Option<usize> {
        self.active
    }

    pub fn show_all(&self) {
        self.show(Showing::All);
    }

    pub fn narrow(&self) {
        self.show(Showing::Matches);
    }

    pub fn close(&self) {
        self.show(Showing::Nothing);
    }

    fn show(&self, showing: Showing) {
        self.showing.set(showing);
        self.reached.set(None);
    }

    fn pick(&self, index: usize) {
        self.on_pick.emit(self.shown[index].value.clone());
        self.close();
    }

    pub fn press(&self, event: &KeyboardEvent) {
        let count = self.shown.len();
        match (event.key().as_str(), self.active) {
            ("ArrowDown" | "ArrowUp", _) if count == 0 => self.show_all(),
            ("ArrowDown", active) => self.reached.set(Some(active.map_or(0, |index| (index + 1) % count))),
            ("ArrowUp", active) => self.reached.set(Some((active.unwrap_or(0) + count - 1) % count)),
            ("Enter", Some(index)) => self.pick(index),
            ("Escape", _) if count > 0 => self.close(),
            // Leaving takes a suggestion only where that is no guess.
            ("Tab", Some(index)) if count == 1 || self.reached.is_some() => return self.pick(index),
            _ => return,
        }
        event.prevent_default();
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub id: AttrValue,
    pub list: Suggestions,
}

#[function_component]
pub fn SuggestionList(Props { id, list }: &Props) -> Html {
    let node = use_node_ref();
    {
        let node = node.clone();
        use_effect(move || {
            let listener = node.cast::<HtmlElement>().map(|popup| {
                place(&popup);
                reveal_active(&popup);
                let options = EventListenerOptions::run_in_capture_phase();
                EventListener::new_with_options(&popup.get_root_node(), "scroll", options, move |_| {
                    place(&popup)
                })
            });
            move || drop(listener)
        });
    }
    // The focus stays in the field.
    let onmousedown = |event: MouseEvent| event.prevent_default();
    html! {
        <ul
            {id}
            ref={node}
            class="suggestions"
            role="listbox"
            aria-label="Suggestions"
            tabindex="-1"
            {onmousedown}
        >
            for (index, choice) in list.shown.iter().enumerate() {
                <li
                    key={choice.value.as_str()}
                    id={format!("{id}-{index}")}
                    role="option"
                    aria-selected={aria(list.active == Some(index))}
                    onclick={let list = list.clone(); move |_| list.pick(index)}
                >
                    <span class="mono">{&choice.value}</span>
                    <span class="muted">{&choice.label}</span>
                </li>
            }
        </ul>
    }
}

/// The list is fixed, so that no scrolling panel cuts it off. This puts it beside its field.
fn place(popup: &HtmlElement) {
    let Some(field) = popup.parent_element().map(|field| field.get_bounding_client_rect()) else { return };
    let size = |length: Result<wasm_bindgen::JsValue, _>| length.ok()?.as_f64();
    let window =
        web_sys::window().and_then(|window| size(window.inner_width()).zip(size(window.inner_height())));
    let Some((width, height)) = window else { return };

    let (above, below) = (field.top() - MARGIN, height - field.bottom() - MARGIN);
    let opens_up = below < TALLEST && above > below;
    set_pixels(popup, "max-height", Some(TALLEST.min(if opens_up { above } else { below })));
    set_pixels(popup, "min-width", Some(field.width()));
    set_pixels(popup, "top", Some(0.0));
    set_pixels(popup, "left", Some(0.0));
    // A host page's transform moves the origin of fixed things.
    let own = popup.get_bounding_client_rect();
    let top = if opens_up { field.top() - own.height() } else { field.bottom() };
    set_pixels(popup, "top", Some(top - own.top()));
    set_pixels(popup, "left", Some(field.left().min(width - own.width() - MARGIN) - own.left()));
}

fn reveal_active(popup: &HtmlElement) {
    let Some(active) = find(popup, "[aria-selected=true]") else { return };
    let lowest = active.offset_top() + active.offset_height() - popup.client_height();
    popup.set_scroll_top(popup.scroll_top().max(lowest).min(active.offset_top()));
}
