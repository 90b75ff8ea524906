//! A button that opens a dialog with the same title.

use yew::prelude::*;

use super::button::Button;
use super::modal::Modal;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub title: &'static str,
    /// Why the button is disabled.
    #[prop_or_default]
    pub blocker: Option<String>,
    /// Renders the dialog's contents. It receives a callback that closes the dialog.
    pub contents: Callback<Callback<()>, Html>,
}

#[function_component]
pub fn DialogButton(Props { title, blocker, contents }: &Props) -> Html {
    let is_open = use_state_eq(|| false);
    let set_open = |open: bool| {
        let is_open = is_open.setter();
        Callback::from(move |()| is_open.set(open))
    };
    html! {
        <>
            <Button class="more" label={*title} tooltip={blocker.clone().map(AttrValue::from)} on_press={blocker.is_none().then(|| set_open(true))} />
            if *is_open {
                <Modal title={*title} on_close={set_open(false)}>{contents.emit(set_open(false))}</Modal>
            }
        </>
    }
}
