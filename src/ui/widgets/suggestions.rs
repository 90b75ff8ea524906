//! The suggestion list that drops down from a text field, and its keyboard handling.

use hexdrop_core::notation::normalised_name;
use web_sys::HtmlElement;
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

/// The state of a text field's suggestion list.
#[derive(Clone, PartialEq)]
pub struct Suggestions {
    showing: UseStateHandle<Showing>,
    /// The index of the suggestion that was highlighted with the arrow keys.
    highlighted: UseStateHandle<Option<usize>>,
    shown: Vec<Choice>,
    active: Option<usize>,
    on_pick: Callback<String>,
}

#[hook]
pub fn use_suggestions(all: &[Choice], text: &str, on_pick: &Callback<String>) -> Suggestions {
    let (showing, highlighted) = (use_state_eq(|| Showing::Nothing), use_state_eq(|| None));
    let wanted = normalised_name(text);
    let shown: Vec<Choice> = match *showing {
        Showing::Nothing => Vec::new(),
        Showing::All => all.to_vec(),
        Showing::Matches => matches(all, &wanted),
    };
    let exact = shown.iter().position(|choice| normalised_name(&choice.value) == wanted);
    let first_match = (*showing == Showing::Matches && !wanted.is_empty()).then_some(0);
    let active = highlighted.or(exact).or(first_match).filter(|&index| index < shown.len());
    // Hide the list once the only match has been typed in full.
    let (shown, active) =
        if shown.len() == 1 && exact.is_some() { (Vec::new(), None) } else { (shown, active) };
    Suggestions { showing, highlighted, shown, active, on_pick: on_pick.clone() }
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
        self.showing.set(showing);
        self.highlighted.set(None);
    }

    fn pick(&self, index: usize) {
        self.on_pick.emit(self.shown[index].value.clone());
        self.close();
    }

    pub fn handle_key(&self, event: &KeyboardEvent) {
        let count = self.shown.len();
        match (event.key().as_str(), self.active) {
            ("ArrowDown" | "ArrowUp", _) if count == 0 => self.show_all(),
            ("ArrowDown", active) => {
                self.highlighted.set(Some(active.map_or(0, |index| (index + 1) % count)))
            }
            ("ArrowUp", active) => self.highlighted.set(Some((active.unwrap_or(0) + count - 1) % count)),
            ("Enter", Some(index)) => self.pick(index),
            ("Escape", _) if count > 0 => self.close(),
            // Tab accepts a suggestion only if it is the only one, or was highlighted with the arrow keys.
            ("Tab", Some(index)) if count == 1 || self.highlighted.is_some() => return self.pick(index),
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
                    onclick={let list = list.clone(); move |_| list.pick(index)}
                >
                    <span class="mono">{&choice.value}</span>
                    <span class="muted">{&choice.label}</span>
                </li>
            }
        </ul>
    }
}
