//! The labelled memory map, and the table of its regions.

use hexdrop_core::address::{AddressRange, inclusive_range_text};
use hexdrop_core::number::{count, grouped};
use yew::prelude::*;

use crate::ui::client::App;
use crate::ui::panels::map::{Map, MapLanes, region_class};
use crate::ui::panels::memory::go_to;
use crate::ui::state::TabId;
use crate::ui::widgets::{Button, Collapsible};
use crate::worker::protocol::{Overview, SeekTarget};

pub fn regions(app: &App, tab: TabId, overview: &Overview) -> Html {
    let on_navigate = app.task(move |app, address| go_to(app, tab, SeekTarget::Data(address)));
    let link = |range: &AddressRange| {
        let start = range.start;
        html! { <Button class="link mono" label={inclusive_range_text(range)} on_press={on_navigate.reform(move |()| start)} /> }
    };
    let (regions, ranges) = (&overview.regions, &overview.segments);
    let has_gap = |extent: &AddressRange, size: u64| size < extent.end - extent.start;
    html! {
        <>
            <Map
                clusters={overview.map.clone()}
                lanes={MapLanes::Labelled(regions.iter().map(|region| region.name.clone()).collect())}
                on_navigate={&on_navigate}
            />
            <ul class="regions">
                for (index, region) in regions.iter().enumerate() {
                    <li>
                        <span class={classes!("region", region_class(index))}>{&region.name}</span>
                        {link(&region.extent)}
                        <span class="description">
                            {if region.description.is_empty() && has_gap(&region.extent, region.size) { "In several parts" } else { &region.description }}
                        </span>
                        <span class="amount">{count(region.size, "byte")}</span>
                    </li>
                }
            </ul>
            // The table does not show where a region's own gaps are.
            if ranges.total > 1 && regions.iter().any(|region| has_gap(&region.extent, region.size)) {
                <Collapsible title={format!("All {}", count(ranges.total, "range"))}>
                    <div class="places">
                        {for ranges.first.iter().map(link)}
                        if ranges.rest() > 0 {
                            <span class="muted">{format!("and {} more", grouped(ranges.rest()))}</span>
                        }
                    </div>
                </Collapsible>
            }
        </>
    }
}
