//! A modal dialog.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::dom::{label, named_button, tag};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub title: &'static str,
    pub body: Html,
    pub on_close: Callback<()>,
}

#[function_component]
pub fn Modal(props: &Props) -> Html {
    let node = use_node_ref();
    let (to_show, to_close) = (node.clone(), node.clone());
    use_effect_with((), move |()| {
        if let Some(dialog) = to_show.cast::<HtmlDialogElement>() {
            _ = dialog.show_modal();
            super::dom::focus(&dialog, "textarea");
        }
    });
    // Closing through the browser gives the focus back to where it was.
    let close =
        Callback::from(move |_| _ = to_close.cast::<HtmlDialogElement>().map(|dialog| dialog.close()));
    html! {
        <dialog ref={node} aria-label={props.title} onclose={props.on_close.reform(drop)}>
            {tag("div", "bar", [label("h2", "grow", props.title), named_button("quiet", "×", "Close", Some(close))])}
            {props.body.clone()}
        </dialog>
    }
}
