//! Links to the manual.

use yew::prelude::*;

/// The name of the manual's window. Every link uses the same window, and none leaves the page with its open files.
const WINDOW: &str = "hexdrop-manual";

/// The context that gives the manual's URL, up to the anchor. It is `None` if the host has no manual.
#[derive(Clone, PartialEq)]
pub struct ManualUrl(pub Option<&'static str>);

#[derive(PartialEq, Properties)]
pub struct Props {
    /// The anchor in the manual, such as `reference/steps/crop`.
    pub anchor: String,
    pub label: &'static str,
    /// Shows a question mark instead of the label.
    #[prop_or(true)]
    pub is_icon: bool,
}

#[function_component]
pub fn ManualLink(Props { anchor, label, is_icon }: &Props) -> Html {
    let Some(ManualUrl(Some(url))) = use_context() else { return Html::default() };
    html! {
        <a
            class={if *is_icon { "manual-link icon" } else { "manual-link" }}
            href={format!("{url}{anchor}")}
            target={WINDOW}
            title={is_icon.then_some(*label)}
            aria-label={is_icon.then_some(*label)}
        >
            {(!is_icon).then_some(*label)}
        </a>
    }
}
