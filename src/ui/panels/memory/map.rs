//! The memory map. Each cluster of ranges has its own scale, so that a few far bytes stay visible.

use std::rc::Rc;

use web_sys::Element;
use yew::prelude::*;

use super::search::go_to;
use crate::base::address::{Addresses, hex_address, span_text};
use crate::engine::protocol::{Cluster, OverviewOf, Sought};
use crate::ui::client::{Query, use_app, use_model};
use crate::ui::state::{Tab, TabId};

/// How many colours there are for the files of a merge. The result has its own.
const FILE_COLOURS: usize = 4;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
}

#[function_component]
pub fn Map(Props { tab, overview: query }: &Props) -> Html {
    let state = use_model();
    let Some(overview) = query.current_or_stale().filter(|overview| !overview.map.is_empty()) else {
        return Html::default();
    };
    let label = |file| state.tab_of(file).map(|tab| tab.label.clone()).unwrap_or_default();
    let names: Rc<[String]> = overview.inputs.iter().map(|input| label(input.file)).collect();
    let largest = overview.map.iter().map(|cluster| length(&cluster.range)).max().unwrap_or(0);
    let key = ["Result"].into_iter().chain(names.iter().map(String::as_str));
    html! {
        <div
            class={classes!("map", query.is_pending().then_some("stale"))}
            role="group"
            aria-label="Memory map"
        >
            <div class="clusters">
                for (index, cluster) in overview.map.iter().enumerate() {
                    <ClusterButton
                        key={index}
                        tab={tab.id}
                        cluster={cluster.clone()}
                        {largest}
                        names={names.clone()}
                    />
                }
            </div>
            if !names.is_empty() {
                <p class="key">
                    <span class="muted">{"From the top:"}</span>
                    for (lane, name) in key.enumerate() {
                        <span key={lane} class={lane_class(lane)}>{name}</span>
                    }
                </p>
            }
        </div>
    }
}

fn length(range: &Addresses) -> u64 {
    range.end - range.start
}

fn lane_class(lane: usize) -> String {
    format!("lane-{}", lane.checked_sub(1).map_or(0, |file| 1 + file % FILE_COLOURS))
}

#[derive(PartialEq, Properties)]
struct ClusterProps {
    tab: TabId,
    cluster: Cluster,
    /// The length of the largest cluster.
    largest: u64,
    /// The files of a merge.
    names: Rc<[String]>,
}

#[function_component]
fn ClusterButton(ClusterProps { tab, cluster, largest, names }: &ClusterProps) -> Html {
    let (app, tab, range) = (use_app(), *tab, cluster.range.clone());
    let width = match length(&range) {
        length if length * 2 >= *largest => Some("wide"),
        length if length * 16 >= *largest => Some("middling"),
        _ => None,
    };
    let givers = names.iter().zip(&cluster.cells[1..]).filter(|(_, cells)| **cells != 0);
    let title = givers.fold(span_text(&range), |title, (name, _)| format!("{title}, from {name}"));
    let onclick = app.task(move |app, event| go_to(app, tab, clicked(&range, &event)));
    html! {
        <button
            type="button"
            class={classes!("cluster", width)}
            title={title.clone()}
            aria-label={title}
            {onclick}
        >
            for (lane, &cells) in cluster.cells.iter().enumerate() {
                <svg
                    key={lane}
                    class={lane_class(lane)}
                    viewBox="0 0 64 1"
                    preserveAspectRatio="none"
                    aria-hidden="true"
                >
                    <path d={outline(cells)} />
                </svg>
            }
            <span>{span_text(&cluster.range)}</span>
        </button>
    }
}

fn outline(cells: u64) -> String {
    (0..u64::BITS).filter(|cell| cells >> cell & 1 == 1).map(|cell| format!("M{cell} 0h1v1h-1z")).collect()
}

/// The part of `range` that was clicked, or its start for a key. As a range, it may lie in a gap.
fn clicked(range: &Addresses, event: &MouseEvent) -> Sought {
    let width = event.target_unchecked_into::<Element>().client_width().max(1) as u64;
    let is_key = event.detail() == 0;
    let offset = if is_key { 0 } else { (event.offset_x().max(0) as u64).min(width - 1) };
    Sought::Place(format!("{}+1", hex_address(range.start + length(range) * offset / width)))
}
