//! The memory map. Each cluster of ranges has its own scale, so that a few far bytes stay visible.

use yew::prelude::*;

use super::dom::{label, tag, when};
use super::memory;
use super::store::App;
use super::workspace::Shared;
use crate::engine::protocol::{Cluster, Seek};
use crate::number::{Addresses, address, span};
use crate::text::printable;

/// One class for each lane, in turn; the first is the result's.
const LANES: [&str; 5] = ["lane-0", "lane-1", "lane-2", "lane-3", "lane-4"];

fn lane_class(lane: usize) -> &'static str {
    LANES[if lane == 0 { 0 } else { 1 + (lane - 1) % 4 }]
}

fn strip(lane: usize, cells: u64) -> Html {
    let outline: String =
        (0..64u32).filter(|cell| cells >> cell & 1 == 1).map(|cell| format!("M{cell} 0h1v1h-1z")).collect();
    html! { <svg class={lane_class(lane)} viewBox="0 0 64 1" preserveAspectRatio="none" aria-hidden="true"><path d={outline} /></svg> }
}

/// Goes to the part of `range` that was clicked, or to its start for a key.
fn go(app: &App, range: &Addresses, event: &MouseEvent) {
    let width = event.target_unchecked_into::<web_sys::Element>().client_width().max(1) as u64;
    let offset = if event.detail() == 0 { 0 } else { (event.offset_x().max(0) as u64).min(width - 1) };
    memory::seek(
        app,
        Seek::Place(format!("{}+1", address(range.start + (range.end - range.start) * offset / width))),
    );
}

fn cluster(app: &App, cluster: &Cluster, largest: u64, names: &[String]) -> Html {
    let (range, length) = (cluster.range.clone(), cluster.range.end - cluster.range.start);
    let class = ["cluster", "cluster middling", "cluster wide"]
        [usize::from(length * 16 >= largest) + usize::from(length * 2 >= largest)];
    let givers = names
        .iter()
        .zip(&cluster.cells[1..])
        .filter(|lane| *lane.1 != 0)
        .map(|lane| format!(", from {}", lane.0));
    let title = format!("{}{}", span(&range), givers.collect::<String>());
    html! {
        <button type="button" {class} title={title.clone()} aria-label={title} onclick={app.on(move |app, event| go(app, &range, &event))}>
            {for cluster.cells.iter().enumerate().map(|(lane, &cells)| strip(lane, cells))}
            {label("span", "", &span(&cluster.range))}
        </button>
    }
}

pub fn view(shared: &Shared) -> Html {
    let (app, state) = (&shared.app, shared.app.state());
    let Some(overview) =
        shared.overview().filter(|overview| !overview.map.is_empty() && !app.config.is_compact)
    else {
        return Html::default();
    };
    let members = app.tab().members.filter(|members| members.len() > 1).unwrap_or_default();
    let names: Vec<String> =
        members.iter().filter_map(|&id| state.tab(id)).map(|tab| printable(tab.name.as_bytes())).collect();
    let largest =
        overview.map.iter().map(|cluster| cluster.range.end - cluster.range.start).max().unwrap_or(0);
    let key = ["Result"]
        .into_iter()
        .chain(names.iter().map(String::as_str))
        .enumerate()
        .map(|(lane, name)| label("span", lane_class(lane), name));
    html! {
        <div class="map" role="group" aria-label="Memory map">
            {tag("div", "clusters", overview.map.iter().map(|one| cluster(app, one, largest, &names)))}
            {when(!names.is_empty(), || tag("p", "key", [label("span", "muted", "From the top:")].into_iter().chain(key)))}
        </div>
    }
}
