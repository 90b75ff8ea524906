//! A message across the top of the page.

use yew::prelude::*;

use crate::ui::widgets::Tone;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tone: Tone,
    pub text: AttrValue,
    pub children: Html,
}

#[function_component]
pub fn Banner(Props { tone, text, children }: &Props) -> Html {
    html! {
        <div class={classes!("banner", tone.class())}>
            <p class="grow">{text}</p>
            {children.clone()}
        </div>
    }
}
