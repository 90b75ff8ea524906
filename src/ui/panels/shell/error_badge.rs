//! The badge that shows a tab's verdict.

use std::rc::Rc;

use hexdrop_core::number::grouped;
use yew::prelude::*;

use crate::ui::client::{use_model, use_query};
use crate::ui::panels::verdict::{describe_verdict, verdict_of_fields};
use crate::ui::state::Tab;
use crate::worker::protocol::VerdictOf;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    /// Whether to show a description instead of only the number of errors.
    #[prop_or_default]
    pub shows_text: bool,
    /// Called when the badge's width may have changed.
    pub on_resize: Callback<()>,
}

#[function_component]
pub fn ErrorBadge(Props { tab, shows_text, on_resize }: &Props) -> Html {
    let state = use_model();
    let of_fields = verdict_of_fields(&state.field_errors(tab));
    let query = use_query(of_fields.is_none().then(|| VerdictOf(state.job(tab))));
    let verdict = of_fields.or(query.current_or_stale().map(|verdict| **verdict));
    let (tone, text) = describe_verdict(verdict);
    let errors =
        verdict.filter(|verdict| verdict.errors > 0 && !verdict.needs_choice).map(|verdict| verdict.errors);
    use_effect_with((errors, on_resize.clone()), |(_, on_resize)| on_resize.emit(()));
    let is_stale = of_fields.is_none() && query.is_pending();
    let text = if is_stale { "Checking…".to_owned() } else { text };
    let class = classes!("health", tone.class(), is_stale.then_some("stale"));
    html! {
        if *shows_text {
            <span {class}>{text}</span>
        } else {
            <span {class} role="img" title={text.clone()} aria-label={text}>{errors.map(grouped)}</span>
        }
    }
}
