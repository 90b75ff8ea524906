//! The views of a tab, the switches between them, and the map beneath.

use std::rc::Rc;

use yew::prelude::*;

use super::compare::CompareView;
use super::history::HistoryButtons;
use super::memory::{Map, MemoryView};
use super::records::Records;
use crate::engine::protocol::{OverviewOf, SummaryOf};
use crate::ui::client::{Query, use_app, use_model};
use crate::ui::state::{Look, Tab, View};
use crate::ui::widgets::dom::aria;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    /// A merge never has an answer to this.
    pub summary: Query<SummaryOf>,
    pub overview: Query<OverviewOf>,
}

fn title(view: View) -> &'static str {
    match view {
        View::Records => "Records",
        View::Memory => "Memory",
        View::Compare => "Compare",
    }
}

#[function_component]
pub fn Viewer(Props { tab, summary, overview }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let format = summary.last().and_then(|summary| state.catalog.format(summary.format.as_deref()?));
    let is_raw = format.is_some_and(|format| format.is_raw);
    let has_records = !tab.is_merge() && !is_raw;
    // A raw file's listing is one line, which is only worth seeing if it has an error.
    let has_listing = has_records || summary.last().is_some_and(|summary| summary.counts.errors > 0);
    let is_offered = |view: &View| match view {
        View::Records => has_listing,
        View::Memory => true,
        View::Compare => state.tabs.len() > 1,
    };
    let views: Vec<View> =
        [View::Records, View::Memory, View::Compare].into_iter().filter(is_offered).collect();
    let shown = Some(tab.viewing.view).filter(is_offered).unwrap_or(views[0]);

    let view = match shown {
        View::Records => html! { <Records {tab} summary={summary.clone()} /> },
        View::Memory => html! { <MemoryView {tab} overview={overview.clone()} {has_records} /> },
        View::Compare => html! { <CompareView {tab} /> },
    };
    html! {
        <div class="viewer">
            <div class="switches">
                if !state.config.is_compact {
                    for view in views {
                        <button
                            key={title(view)}
                            type="button"
                            class="switch"
                            aria-pressed={aria(view == shown)}
                            onclick={app.look(tab.id, move |_| Look::At(view))}
                        >
                            {title(view)}
                        </button>
                    }
                }
                <HistoryButtons {tab} />
            </div>
            {view}
            if !state.config.is_compact {
                <Map {tab} overview={overview.clone()} />
            }
        </div>
    }
}
