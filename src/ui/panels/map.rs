//! The memory map. Each cluster of ranges has its own scale, so that a few distant bytes stay visible.

use std::rc::Rc;

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::image::intersection;
use web_sys::Element;
use yew::prelude::*;

use crate::worker::protocol::{Cluster, ContentKind};

/// How many colours there are for the lanes.
const LANE_COLOURS: usize = 4;
/// The height of the contents graphic, in SVG units.
const HEIGHT: u32 = 12;

/// How a kind of content is drawn. Each kind has a distinct shape as well as a colour.
struct Style {
    content: ContentKind,
    name: &'static str,
    class: &'static str,
    /// The top and the height of each band.
    bands: &'static [(u32, u32)],
}

const STYLES: [Style; 5] = [
    Style { content: ContentKind::Data, name: "data", class: "is-data", bands: &[(0, HEIGHT)] },
    Style { content: ContentKind::Text, name: "text", class: "is-text", bands: &[(5, 7)] },
    Style {
        content: ContentKind::HighEntropy,
        name: "high entropy",
        class: "is-noise",
        bands: &[(0, 3), (4, 4), (9, 3)],
    },
    Style { content: ContentKind::Erased, name: "FF", class: "is-blank", bands: &[(0, 3)] },
    Style { content: ContentKind::Zeros, name: "00", class: "is-blank", bands: &[(9, 3)] },
];

/// The extra rows (lanes) that are drawn below the contents in the memory map.
#[derive(Clone, PartialEq)]
pub enum MapLanes {
    /// One lane for each named file of a merge. Empty if the tab is not a merge.
    Files(Rc<[String]>),
    /// One lane that marks the differences. The string is the name of the tab whose contents are shown.
    Differences(String),
}

impl MapLanes {
    /// Returns the names of the contents row and of each lane, or nothing if there are no lanes.
    fn names(&self) -> Vec<&str> {
        match self {
            Self::Files(files) if files.is_empty() => Vec::new(),
            Self::Files(files) => ["Result"].into_iter().chain(files.iter().map(String::as_str)).collect(),
            Self::Differences(tab) => vec![tab, "differences"],
        }
    }

    /// Returns the tooltip text for a cluster that has marks in `lane`.
    fn tooltip(&self, lane: usize) -> String {
        match self {
            Self::Files(files) => format!("from {}", files[lane]),
            Self::Differences(_) => "with differences".to_owned(),
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub clusters: Vec<Cluster>,
    pub lanes: MapLanes,
    pub in_view: Option<AddressRange>,
    pub is_stale: bool,
    /// Called with the clicked address, which may be in a gap.
    pub on_navigate: Callback<u64>,
}

#[function_component]
pub fn Map(Props { clusters, lanes, in_view, is_stale, on_navigate }: &Props) -> Html {
    if clusters.is_empty() {
        return Html::default();
    }
    let names = lanes.names();
    let largest = clusters.iter().map(|cluster| length(&cluster.range)).max().unwrap_or(0);
    let is_used =
        |style: &&Style| clusters.iter().any(|cluster| cluster.cells.contains(&Some(style.content)));
    let button = |(index, cluster): (usize, &Cluster)| {
        let in_view =
            in_view.as_ref().map(|range| intersection(range, &cluster.range)).filter(|part| !part.is_empty());
        html! { <ClusterButton key={index} cluster={cluster.clone()} {largest} lanes={lanes.clone()} {in_view} {on_navigate} /> }
    };
    html! {
        <div class={classes!("map", is_stale.then_some("stale"))} role="group" aria-label="Memory map">
            <div class="clusters">{for clusters.iter().enumerate().map(button)}</div>
            <p class="contents-key">
                for style in STYLES.iter().filter(is_used) {
                    <span key={style.name}>
                        <svg viewBox={format!("0 0 1 {HEIGHT}")} preserveAspectRatio="none" aria-hidden="true">
                            <path class={style.class} d={svg_path(&[true], style.bands)} />
                        </svg>
                        {style.name}
                    </span>
                }
            </p>
            if !names.is_empty() {
                <p class="key">
                    <span class="muted">{"From the top:"}</span>
                    for (lane, name) in names.iter().enumerate() {
                        <span key={lane} class={lane_class(lane)}>{*name}</span>
                    }
                </p>
            }
        </div>
    }
}

fn length(range: &AddressRange) -> u64 {
    range.end - range.start
}

fn lane_class(lane: usize) -> String {
    format!("lane-{}", lane.checked_sub(1).map_or(0, |file| 1 + file % LANE_COLOURS))
}

#[derive(PartialEq, Properties)]
struct ClusterProps {
    cluster: Cluster,
    /// The length of the largest cluster.
    largest: u64,
    lanes: MapLanes,
    in_view: Option<AddressRange>,
    on_navigate: Callback<u64>,
}

#[function_component]
fn ClusterButton(ClusterProps { cluster, largest, lanes, in_view, on_navigate }: &ClusterProps) -> Html {
    let (range, count) = (cluster.range.clone(), cluster.cells.len());
    let width = match length(&range) {
        length if length * 2 >= *largest => Some("wide"),
        length if length * 16 >= *largest => Some("middling"),
        _ => None,
    };
    let marked = cluster.lanes.iter().enumerate().filter(|(_, cells)| cells.contains(&true));
    let title = marked
        .fold(inclusive_range_text(&range), |title, (lane, _)| format!("{title}, {}", lanes.tooltip(lane)));
    let contents = |style: &Style| {
        let cells: Vec<bool> = cluster.cells.iter().map(|cell| *cell == Some(style.content)).collect();
        html! { <path key={style.name} class={style.class} d={svg_path(&cells, style.bands)} /> }
    };
    let percent =
        |part: u64| format!("{}.{:02}%", part * 100 / length(&range), part * 10_000 / length(&range) % 100);
    let frame = in_view.as_ref().map(|part| {
        html! { <rect class="in-view" x={percent(part.start - range.start)} width={percent(length(part).max(length(&range) / 500))} height="100%" /> }
    });
    html! {
        <button
            type="button"
            class={classes!("cluster", width)}
            title={title.clone()}
            aria-label={title}
            onclick={on_navigate.reform(move |event| clicked_address(&range, &event))}
        >
            <svg class="contents" viewBox={format!("0 0 {count} {HEIGHT}")} preserveAspectRatio="none" aria-hidden="true">
                {for STYLES.iter().map(contents)}
                {frame}
            </svg>
            for (lane, cells) in (1..).zip(&cluster.lanes) {
                <svg
                    key={lane}
                    class={lane_class(lane)}
                    viewBox={format!("0 0 {count} 1")}
                    preserveAspectRatio="none"
                    aria-hidden="true"
                >
                    <path d={svg_path(cells, &[(0, 1)])} />
                </svg>
            }
            <span>{inclusive_range_text(&cluster.range)}</span>
        </button>
    }
}

/// Returns an SVG path with a rectangle in each band for each run of marked cells.
fn svg_path(cells: &[bool], bands: &[(u32, u32)]) -> String {
    let (mut path, mut left) = (String::new(), 0);
    for run in cells.chunk_by(bool::eq) {
        let width = run.len();
        for (top, height) in bands.iter().filter(|_| run[0]) {
            path += &format!("M{left} {top}h{width}v{height}h-{width}z");
        }
        left += width;
    }
    path
}

/// Returns the clicked address in `range`, or the start of the range if the keyboard was used.
fn clicked_address(range: &AddressRange, event: &MouseEvent) -> u64 {
    let width = event.target_unchecked_into::<Element>().client_width().max(1) as u64;
    let is_key = event.detail() == 0;
    let offset = if is_key { 0 } else { (event.offset_x().max(0) as u64).min(width - 1) };
    range.start + length(range) * offset / width
}
