//! A section that is folded away until it is wanted.

use web_sys::HtmlDetailsElement;
use yew::prelude::*;

use super::dom::{text, when};

#[derive(PartialEq, Properties)]
struct Props {
    title: String,
    unfoldings: u32,
    body: Html,
}

/// `body` exists only while it is open. It opens by itself whenever `unfoldings` rises.
pub fn fold(title: &str, unfoldings: u32, body: Html) -> Html {
    html! { <Fold title={title.to_owned()} {unfoldings} {body} /> }
}

#[function_component]
fn Fold(props: &Props) -> Html {
    let (is_open, seen) = (use_state_eq(|| props.unfoldings > 0), use_mut_ref(|| props.unfoldings));
    let rose = seen.replace(props.unfoldings) < props.unfoldings;
    if rose {
        is_open.set(true);
    }
    let setter = is_open.setter();
    let ontoggle = Callback::from(move |event: Event| {
        // Yew lets the event bubble from a fold within this one.
        event.stop_propagation();
        setter.set(event.target_unchecked_into::<HtmlDetailsElement>().open());
    });
    html! {
        <details open={*is_open} {ontoggle}>
            <summary>{text(&props.title)}</summary>
            {when(*is_open, || super::dom::tag("div", "folded", [props.body.clone()]))}
        </details>
    }
}
