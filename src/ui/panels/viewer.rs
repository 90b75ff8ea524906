//! The views of a tab, the buttons that switch between them, and the memory map below.

use std::rc::Rc;

use yew::prelude::*;

use super::compare::CompareView;
use super::history::HistoryButtons;
use super::lists::{StringsView, SymbolsView};
use super::map::{Map, MapLanes};
use super::memory::{MemoryView, go_to};
use super::records::Records;
use crate::ui::client::{Query, use_app, use_model};
use crate::ui::state::{State, Tab, View, ViewChange};
use crate::ui::widgets::dom::aria;
use crate::worker::protocol::{Overview, OverviewOf, SeekTarget, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    /// For a merge, this query never has a response.
    pub summary: Query<SummaryOf>,
    pub overview: Query<OverviewOf>,
}

fn title(view: View) -> &'static str {
    match view {
        View::Records => "Records",
        View::Memory => "Memory",
        View::Symbols => "Symbols",
        View::Strings => "Strings",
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
        View::Memory | View::Strings => true,
        View::Symbols => {
            summary.last().is_some_and(|file| file.symbols > 0)
                || overview.last().is_some_and(|all| all.symbols > 0)
        }
        View::Compare => state.tabs.len() > 1,
    };
    let views: Vec<View> = [View::Records, View::Memory, View::Symbols, View::Strings, View::Compare]
        .into_iter()
        .filter(is_offered)
        .collect();
    let shown = Some(tab.view_state.view).filter(is_offered).unwrap_or(views[0]);

    let (id, in_view) = (tab.id, use_state_eq(|| None));
    let on_visible_range = use_callback(in_view.setter(), |range, in_view| in_view.set(range));
    // A comparison has a map of its own.
    let mapped = overview.current_or_stale().filter(|_| !state.config.is_compact && shown != View::Compare);

    let view = match shown {
        View::Records => html! { <Records {tab} summary={summary.clone()} /> },
        View::Memory => {
            html! { <MemoryView {tab} overview={overview.clone()} {has_records} {on_visible_range} /> }
        }
        View::Symbols => html! { <SymbolsView {tab} /> },
        View::Strings => html! { <StringsView {tab} /> },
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
                            onclick={app.change_view(tab.id, move |_| ViewChange::Show(view))}
                        >
                            {title(view)}
                        </button>
                    }
                }
                <HistoryButtons {tab} />
            </div>
            {view}
            if let Some(mapped) = mapped {
                <Map
                    clusters={mapped.map.clone()}
                    lanes={file_lanes(&state, mapped)}
                    in_view={Option::clone(&in_view).filter(|_| shown == View::Memory)}
                    is_stale={overview.is_pending()}
                    on_navigate={app.task(move |app, address| go_to(app, id, SeekTarget::Data(address)))}
                />
            }
        </div>
    }
}

fn file_lanes(state: &State, overview: &Overview) -> MapLanes {
    let label = |file| state.tab_of(file).map(|tab| tab.label.clone()).unwrap_or_default();
    MapLanes::Files(overview.inputs.iter().map(|input| label(input.file)).collect())
}
