//! A section that is folded away until it is wanted.

use web_sys::HtmlDetailsElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub title: AttrValue,
    /// They exist only while it is open.
    pub children: Html,
    /// It opens by itself whenever this rises from what it was, or from 0 at first. It never shuts by itself.
    #[prop_or_default]
    pub urgency: usize,
}

#[function_component]
pub fn Fold(props: &Props) -> Html {
    let is_open = use_state_eq(|| props.urgency > 0);
    let seen = use_mut_ref(|| props.urgency);
    {
        let is_open = is_open.clone();
        use_effect_with(props.urgency, move |&urgency| {
            if seen.replace(urgency) < urgency {
                is_open.set(true);
            }
        });
    }
    let ontoggle = {
        let is_open = is_open.clone();
        move |event: Event| {
            // Yew lets the event bubble from a fold within this one.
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
