//! A collapsible section.

use web_sys::HtmlDetailsElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub title: AttrValue,
    /// The content, which is rendered only while the section is open.
    pub children: Html,
    /// The section opens whenever this value increases, and starts open if it is above 0. The section never closes by
    /// itself.
    #[prop_or_default]
    pub open_trigger: usize,
}

#[function_component]
pub fn Collapsible(props: &Props) -> Html {
    let is_open = use_state_eq(|| props.open_trigger > 0);
    let last_trigger = use_mut_ref(|| props.open_trigger);
    {
        let is_open = is_open.clone();
        use_effect_with(props.open_trigger, move |&open_trigger| {
            if last_trigger.replace(open_trigger) < open_trigger {
                is_open.set(true);
            }
        });
    }
    let ontoggle = {
        let is_open = is_open.clone();
        move |event: Event| {
            // Yew bubbles the `toggle` event of a nested section up to this one.
            event.stop_propagation();
            is_open.set(event.target_unchecked_into::<HtmlDetailsElement>().open());
        }
    };
    html! {
        <details open={*is_open} {ontoggle}>
            <summary>{&props.title}</summary>
            if *is_open {
                <div class="folded">{props.children.clone()}</div>
            }
        </details>
    }
}
