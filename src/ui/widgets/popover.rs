//! A button that opens a floating panel, such as a menu.

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, Node};
use yew::prelude::*;

use super::dom::{self, aria};
use super::popup;

const MAX_HEIGHT: f64 = 440.0;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// The content of the button.
    pub label: Html,
    /// The accessible name of the button, or else of the panel.
    pub name: AttrValue,
    /// Set if the button's content is its accessible name, because the content changes.
    #[prop_or_default]
    pub is_named_by_label: bool,
    /// The classes of the button.
    #[prop_or_default]
    pub class: Classes,
    /// The panel's content. A button in it that has the class `closes` closes the panel.
    pub children: Html,
    /// Set if the content is also rendered while it is hidden.
    #[prop_or_default]
    pub keeps_content: bool,
}

/// Closes the popover that contains `element`.
pub fn close_popover(element: &Element) {
    if let Ok(Some(popover)) = element.closest(".popover")
        && let Some(button) = dom::find(&popover, ":scope > [aria-expanded=true]")
    {
        _ = button.focus();
        button.click();
    }
}

/// Opens the popover whose button matches `selector`.
pub fn open_popover(root: &Element, selector: &str) {
    if let Some(button) = dom::find(root, &format!("{selector}[aria-expanded=false]")) {
        dom::reveal(&button);
        button.click();
    }
}

#[function_component]
pub fn Popover(props: &Props) -> Html {
    let (is_open, node, panel) = (use_state_eq(|| false), use_node_ref(), use_node_ref());
    {
        let (panel, is_open) = (panel.clone(), *is_open);
        use_effect(move || {
            let listener =
                panel.cast::<HtmlElement>().filter(|_| is_open).map(|panel| popup::attach(panel, MAX_HEIGHT));
            move || drop(listener)
        });
    }
    {
        let (node, panel, set_open) = (node.clone(), panel.clone(), is_open.setter());
        use_effect_with(*is_open, move |&is_open| {
            let open = node.cast::<Element>().zip(panel.cast::<HtmlElement>()).filter(|_| is_open);
            let listeners = open.map(|(popover, panel)| {
                _ = dom::find(&panel, "[role=combobox]").unwrap_or(panel).focus();
                listen_outside(popover, set_open)
            });
            move || drop(listeners)
        });
    }
    let onclick = {
        // Toggle what is rendered. An entry that moves the focus has already closed the panel, and must not reopen it.
        let (set_open, was_open) = (is_open.setter(), *is_open);
        move |_| set_open.set(!was_open)
    };
    let onkeydown = {
        let is_open = *is_open;
        move |event: KeyboardEvent| {
            if is_open && event.key() == "Escape" && !event.default_prevented() {
                event.prevent_default();
                close_popover(&event.target_unchecked_into());
            }
        }
    };
    let on_panel_click = {
        let panel = panel.clone();
        // The pressed button may already have left the document, so the popover is found from its panel.
        move |event: MouseEvent| {
            if let Some(panel) = panel.cast().filter(|_| dom::target_matches(&event, ".closes, .closes *")) {
                close_popover(&panel);
            }
        }
    };
    html! {
        <div ref={node} class="popover" {onkeydown}>
            <button
                type="button"
                class={props.class.clone()}
                aria-label={(!props.is_named_by_label).then(|| props.name.clone())}
                aria-expanded={aria(*is_open)}
                {onclick}
            >
                {props.label.clone()}
            </button>
            <div
                ref={panel}
                class="panel floating"
                role="group"
                aria-label={is_open.then(|| props.name.clone()).filter(|_| props.is_named_by_label)}
                tabindex="-1"
                hidden={!*is_open}
                onclick={on_panel_click}
            >
                if *is_open || props.keeps_content {
                    {props.children.clone()}
                }
            </div>
        </div>
    }
}

/// Closes the popover when the user clicks or moves the focus outside it.
fn listen_outside(popover: Element, set_open: UseStateSetter<bool>) -> Option<[EventListener; 2]> {
    let document = popover.owner_document()?;
    let on = |kind: &'static str, target: &Node| {
        let (popover, set_open) = (popover.clone(), set_open.clone());
        EventListener::new_with_options(
            target,
            kind,
            EventListenerOptions::run_in_capture_phase(),
            move |event| {
                // Unlike the event's target, its path also has the nodes in a shadow root.
                let path = event.composed_path();
                // A focused button that disappears passes the focus to an ancestor, which must not close the panel.
                let is_ancestor =
                    || path.get(0).dyn_ref::<Node>().is_some_and(|node| node.contains(Some(&popover)));
                if !path.includes(&popover, 0) && (kind == "pointerdown" || !is_ancestor()) {
                    set_open.set(false);
                }
            },
        )
    };
    Some([on("pointerdown", &document), on("focusin", &popover.get_root_node())])
}
