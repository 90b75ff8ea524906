//! A button that lets the user pick one file.

use web_sys::{File, HtmlElement, HtmlInputElement};
use yew::prelude::*;

use super::button::Button;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    pub on_file: Callback<File>,
    /// The name for screen readers, if the label does not say what the file is for.
    #[prop_or_default]
    pub name: Option<AttrValue>,
    /// The extensions that the picker shows first.
    #[prop_or_default]
    pub accept: Option<AttrValue>,
}

#[function_component]
pub fn FileButton(Props { label, on_file, name, accept }: &Props) -> Html {
    let (picker, on_file) = (use_node_ref(), on_file.clone());
    let onchange = move |event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        // Clear the input, so that the same file can be picked again after it is corrected.
        input.set_value("");
        on_file.emit(file);
    };
    let on_press = {
        let picker = picker.clone();
        Callback::from(move |()| picker.cast::<HtmlElement>().iter().for_each(HtmlElement::click))
    };
    html! {
        <>
            <input ref={picker} type="file" hidden=true {accept} {onchange} />
            <Button {label} name={name.clone()} {on_press} />
        </>
    }
}
