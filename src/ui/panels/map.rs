//! The memory map. Each cluster of ranges has its own scale, so that a few distant bytes stay visible.

use hexdrop_core::address::{AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::image::intersection;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::worker::protocol::{Cluster, ContentKind};

/// How many colours there are for the regions.
const REGION_COLOURS: usize = 6;
/// A region is labelled in the map if it takes at least one in this many of its cluster's cells.
const MIN_LABELLED_FRACTION: usize = 14;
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

/// What the lanes of a map mean, and how they are drawn.
#[derive(Clone, PartialEq)]
pub enum MapLanes {
    /// A tall bar with the name of each region, above the contents.
    Labelled(Vec<String>),
    /// A thin bar with the colour of each region.
    Regions(Vec<String>),
    /// One lane that marks the differences.
    Differences,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub clusters: Vec<Cluster>,
    pub lanes: MapLanes,
    #[prop_or_default]
    pub in_view: Option<AddressRange>,
    #[prop_or_default]
    pub is_stale: bool,
    /// Called with the clicked address, which may be in a gap.
    pub on_navigate: Callback<u64>,
}

#[function_component]
pub fn Map(props: &Props) -> Html {
    let (node, clusters) = (use_node_ref(), &props.clusters);
    let lengths: Vec<u64> = clusters.iter().map(|cluster| length(&cluster.range)).collect();
    use_effect_with((node.clone(), lengths), |(node, lengths)| {
        let buttons = node.cast::<Element>().map(|parent| parent.children());
        for (index, length) in (0..).zip(lengths) {
            if let Some(button) = buttons.as_ref().and_then(|buttons| buttons.item(index)) {
                _ = button
                    .unchecked_into::<HtmlElement>()
                    .style()
                    .set_property("flex-grow", &length.to_string());
            }
        }
    });
    let is_labelled = matches!(props.lanes, MapLanes::Labelled(_));
    let class =
        classes!("map", if is_labelled { "large" } else { "thin" }, props.is_stale.then_some("stale"));
    html! {
        <div ref={node} {class} role="group" aria-label="Memory map">
            {for clusters.iter().map(|cluster| cluster_button(cluster, props))}
        </div>
    }
}

/// Renders the legend for the kinds of content in `clusters`.
pub fn contents_legend(clusters: &[Cluster]) -> Html {
    let is_used =
        |style: &&Style| clusters.iter().any(|cluster| cluster.cells.contains(&Some(style.content)));
    html! {
        <p class="contents-key">
            for style in STYLES.iter().filter(is_used) {
                <span key={style.name}>
                    {graphic("", 1, html! { <path class={style.class} d={svg_path(&[true], style.bands)} /> })}
                    {style.name}
                </span>
            }
        </p>
    }
}

/// Returns the class that gives the region with this index its colour.
pub fn region_class(index: usize) -> String {
    format!("region-{}", index % REGION_COLOURS)
}

fn length(range: &AddressRange) -> u64 {
    range.end - range.start
}

/// Renders a graphic that is `cells` units wide, and is stretched to the size of its element.
fn graphic(class: &'static str, cells: usize, content: Html) -> Html {
    html! {
        <svg {class} viewBox={format!("0 0 {cells} {HEIGHT}")} preserveAspectRatio="none" aria-hidden="true">{content}</svg>
    }
}

fn percent(part: u64, whole: u64) -> String {
    format!("{}.{:02}%", part * 100 / whole, part * 10_000 / whole % 100)
}

fn cluster_button(cluster: &Cluster, Props { lanes, in_view, on_navigate, .. }: &Props) -> Html {
    let range = cluster.range.clone();
    let marked = || cluster.lanes.iter().enumerate().filter(|(_, cells)| cells.contains(&true));
    let names: Vec<&str> = match lanes {
        MapLanes::Labelled(names) | MapLanes::Regions(names) => {
            marked().map(|(lane, _)| names[lane].as_str()).collect()
        }
        MapLanes::Differences => marked().map(|_| "with differences").collect(),
    };
    let title = names.iter().fold(inclusive_range_text(&range), |title, name| format!("{title}, {name}"));
    let contents = STYLES.iter().map(|style| {
        let cells: Vec<bool> = cluster.cells.iter().map(|cell| *cell == Some(style.content)).collect();
        html! { <path class={style.class} d={svg_path(&cells, style.bands)} /> }
    });
    let lane_paths = marked().map(|(lane, cells)| {
        let class =
            if *lanes == MapLanes::Differences { "differences".to_owned() } else { region_class(lane) };
        html! { <path {class} d={svg_path(cells, &[(0, HEIGHT)])} /> }
    });
    let lane_graphic = graphic("lanes", cluster.lanes.first().map_or(1, Vec::len), lane_paths.collect());
    let visible =
        in_view.as_ref().map(|visible| intersection(visible, &range)).filter(|part| !part.is_empty());
    let frame = visible.map(|part| {
        let (x, width) = (part.start - range.start, length(&part).max(length(&range) / 500));
        html! { <rect class="in-view" x={percent(x, length(&range))} width={percent(width, length(&range))} height="100%" /> }
    });
    let contents = graphic("contents", cluster.cells.len(), contents.chain(frame).collect());
    html! {
        <button
            type="button"
            class="cluster"
            aria-label={(!matches!(lanes, MapLanes::Labelled(_))).then(|| title.clone())}
            {title}
            onclick={on_navigate.reform(move |event| clicked_address(&range, &event))}
        >
            if let MapLanes::Labelled(names) = lanes {
                {lane_graphic}
                <svg class="labels" aria-hidden="true">{for marked().map(|(lane, cells)| label(&names[lane], cells))}</svg>
                {contents}
                <span class="ends">
                    <span>{hex_address(cluster.range.start)}</span>
                    <span>{hex_address(cluster.range.end - 1)}</span>
                </span>
            } else {
                {contents}
                if cluster.lanes.len() > 1 || *lanes == MapLanes::Differences {
                    {lane_graphic}
                }
            }
        </button>
    }
}

/// Renders a region's name in its longest run of cells, unless that run is too short to show a word.
fn label(name: &str, cells: &[bool]) -> Html {
    let (mut longest, mut start) = (0..0, 0);
    for run in cells.chunk_by(bool::eq) {
        if run[0] && run.len() > longest.len() {
            longest = start..start + run.len();
        }
        start += run.len();
    }
    let [x, width] = [longest.start, longest.len()].map(|part| percent(part as u64, cells.len() as u64));
    html! {
        if longest.len() * MIN_LABELLED_FRACTION >= cells.len() {
            <svg {x} {width}><text x="8" y="19">{name}</text></svg>
        }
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
