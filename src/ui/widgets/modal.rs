//! A modal dialog.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::button::Button;
use super::dom;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub title: AttrValue,
    pub children: Html,
    pub on_close: Callback<()>,
}

#[function_component]
pub fn Modal(props: &Props) -> Html {
    let node = use_node_ref();
    use_effect_with(node.clone(), |node| {
        let dialog = node.cast::<HtmlDialogElement>();
        if let Some(dialog) = &dialog {
            _ = dialog.show_modal();
            dom::focus(dialog, ".first-field input, textarea, [aria-current]");
        }
        // Calling `close` makes the browser restore the previous focus.
        move || dialog.iter().for_each(HtmlDialogElement::close)
    });
    html! {
        <dialog ref={node} aria-label={&props.title} onclose={props.on_close.reform(drop)}>
            <div class="bar">
                <h2 class="grow">{&props.title}</h2>
                <Button class="quiet" label="×" name="Close" on_press={props.on_close.clone()} />
            </div>
            {props.children.clone()}
        </dialog>
    }
}
