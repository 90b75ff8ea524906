//! The sign that says whether a tab has errors.

use std::rc::Rc;

use hexdrop_core::log::Counts;
use hexdrop_core::number::grouped;
use yew::prelude::*;

use crate::ui::client::{Answer, use_model, use_query};
use crate::ui::panels::file::verdict;
use crate::ui::state::Tab;
use crate::ui::widgets::Tone;
use crate::worker::protocol::HealthOf;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    /// Whether there is room for words, rather than a number.
    #[prop_or_default]
    pub is_spelled_out: bool,
    /// Its width has changed.
    pub on_resize: Callback<()>,
}

#[function_component]
pub fn Health(Props { tab, is_spelled_out, on_resize }: &Props) -> Html {
    let state = use_model();
    let faults = state.faults(tab).len() as u64;
    let health = use_query((faults == 0).then(|| HealthOf(state.work(tab))));
    let counts = match &health.answer {
        _ if faults > 0 => Some(Counts { errors: faults, ..Counts::default() }),
        Answer::Failed(_) => None,
        Answer::Current(_) | Answer::Pending => health.last().map(|counts| **counts),
    };
    let (tone, words) = counts.map_or((Tone::Note, "Not checked".to_owned()), verdict);
    let errors = counts.map(|counts| counts.errors).filter(|&errors| errors > 0);
    use_effect_with((errors, on_resize.clone()), |(_, on_resize)| on_resize.emit(()));
    let is_stale = faults == 0 && health.is_pending();
    let words = if is_stale { "Checking…".to_owned() } else { words };
    let class = classes!("health", tone.class(), is_stale.then_some("stale"));
    html! {
        if *is_spelled_out {
            <span {class}>{words}</span>
        } else {
            <span {class} role="img" title={words.clone()} aria-label={words}>{errors.map(grouped)}</span>
        }
    }
}
