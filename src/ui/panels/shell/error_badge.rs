//! The badge that shows whether a tab has errors.

use std::rc::Rc;

use hexdrop_core::log::DiagnosticCounts;
use hexdrop_core::number::grouped;
use yew::prelude::*;

use crate::ui::client::{QueryState, use_model, use_query};
use crate::ui::panels::file::problem_summary;
use crate::ui::state::Tab;
use crate::ui::widgets::Tone;
use crate::worker::protocol::DiagnosticCountsOf;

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
    let field_errors = state.field_errors(tab).len() as u64;
    let query = use_query((field_errors == 0).then(|| DiagnosticCountsOf(state.job(tab))));
    let counts = match &query.state {
        _ if field_errors > 0 => {
            Some(DiagnosticCounts { errors: field_errors, ..DiagnosticCounts::default() })
        }
        QueryState::Failed(_) => None,
        QueryState::Current(_) | QueryState::Pending => query.last().map(|counts| **counts),
    };
    let (tone, text) = counts.map_or((Tone::Note, "Not checked".to_owned()), problem_summary);
    let errors = counts.map(|counts| counts.errors).filter(|&errors| errors > 0);
    use_effect_with((errors, on_resize.clone()), |(_, on_resize)| on_resize.emit(()));
    let is_stale = field_errors == 0 && query.is_pending();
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
