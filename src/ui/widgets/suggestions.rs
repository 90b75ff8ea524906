//! The suggestion list that drops down from a text field, and its keyboard handling.

use std::cell::RefCell;
use std::rc::Rc;

use hexdrop_core::notation::normalised_name;
use web_sys::{HtmlElement, HtmlInputElement};
use yew::prelude::*;

use super::dom::aria;
use super::popup;
use crate::worker::protocol::Choice;

/// The list opens upwards if there is less space than this below its field, and more space above.
const MAX_HEIGHT: f64 = 240.0;

#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Nothing,
    All,
    Matches,
}

/// What the user has done with the list.
#[derive(Clone, Copy, PartialEq)]
struct ListState {
    showing: Showing,
    /// The index of the suggestion that was highlighted with the arrow keys.
    highlighted: Option<usize>,
}

/// A text field's suggestion list.
#[derive(Clone, PartialEq)]
pub struct Suggestions {
    all: Vec<Choice>,
    /// A key may arrive before the previous key is rendered, so handlers read this cell and not the rendered state.
    latest: Rc<RefCell<ListState>>,
    rendered: UseStateHandle<ListState>,
    shown: Vec<Choice>,
    active: Option<usize>,
    on_pick: Callback<String>,
}

#[hook]
pub fn use_suggestions(all: &[Choice], text: &str, on_pick: &Callback<String>) -> Suggestions {
    let closed = || ListState { showing: Showing::Nothing, highlighted: None };
    let (latest, rendered) = (use_mut_ref(closed), use_state_eq(closed));
    let (shown, active) = visible(all, text, *rendered);
    Suggestions { all: all.to_vec(), latest, rendered, shown, active, on_pick: on_pick.clone() }
}

/// Returns the suggestions to show, and the index of the one that Enter picks.
fn visible(all: &[Choice], text: &str, state: ListState) -> (Vec<Choice>, Option<usize>) {
    let wanted = normalised_name(text);
    let shown: Vec<Choice> = match state.showing {
        Showing::Nothing => Vec::new(),
        Showing::All => all.to_vec(),
        Showing::Matches => matches(all, &wanted),
    };
    let exact = shown.iter().position(|choice| normalised_name(&choice.value) == wanted);
    let first_match = (state.showing == Showing::Matches && !wanted.is_empty()).then_some(0);
    let active = state.highlighted.or(exact).or(first_match).filter(|&index| index < shown.len());
    // Hide the list once the only match has been typed in full.
    if shown.len() == 1 && exact.is_some() { (Vec::new(), None) } else { (shown, active) }
}

/// Returns the choices that contain `wanted`. If there are none, returns the choices that are a prefix of `wanted`, so
/// that `riscv32` finds RISC-V.
fn matches(all: &[Choice], wanted: &str) -> Vec<Choice> {
    let filter_by = |test: &dyn Fn(&str) -> bool| -> Vec<Choice> {
        all.iter().filter(|choice| test(&normalised_name(&choice.value))).cloned().collect()
    };
    let containing = filter_by(&|name| name.contains(wanted));
    if containing.is_empty() { filter_by(&|name| wanted.starts_with(name)) } else { containing }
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

    pub fn show_matches(&self) {
        self.show(Showing::Matches);
    }

    pub fn close(&self) {
        self.show(Showing::Nothing);
    }

    fn show(&self, showing: Showing) {
        self.set(ListState { showing, highlighted: None });
    }

    fn set(&self, state: ListState) {
        self.latest.replace(state);
        self.rendered.set(state);
    }

    fn pick(&self, choice: &Choice) {
        self.on_pick.emit(choice.value.clone());
        self.close();
    }

    pub fn handle_key(&self, event: &KeyboardEvent) {
        let (state, text) =
            (*self.latest.borrow(), event.target_unchecked_into::<HtmlInputElement>().value());
        let (shown, active) = visible(&self.all, &text, state);
        let count = shown.len();
        let highlight = |index: usize| self.set(ListState { highlighted: Some(index % count), ..state });
        match (event.key().as_str(), active) {
            ("ArrowDown" | "ArrowUp", _) if count == 0 => self.show_all(),
            ("ArrowDown", active) => highlight(active.map_or(0, |index| index + 1)),
            ("ArrowUp", active) => highlight(active.unwrap_or(0) + count - 1),
            ("Enter", Some(index)) => self.pick(&shown[index]),
            ("Escape", _) if count > 0 => self.close(),
            // Tab accepts a suggestion only if it is the only one, or was highlighted with the arrow keys.
            ("Tab", Some(index)) if count == 1 || state.highlighted.is_some() => {
                return self.pick(&shown[index]);
            }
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
            let listener = node.cast::<HtmlElement>().map(|list| {
                let listener = popup::attach(list.clone(), MAX_HEIGHT);
                popup::reveal_selected(&list);
                listener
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
            class="options floating"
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
                    onclick={let list = list.clone(); move |_| list.pick(&list.shown[index])}
                >
                    <span class="mono">{&choice.value}</span>
                    <span class="muted">{&choice.label}</span>
                </li>
            }
        </ul>
    }
}
