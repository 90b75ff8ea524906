//! The details of a file: why its format was detected, its address ranges, and its input options.

use std::rc::Rc;

use hexdrop_core::address::{AddressRange, inclusive_range_text, range_text};
use hexdrop_core::number::{count, grouped};
use yew::prelude::*;

use crate::ui::client::{App, Query, use_app};
use crate::ui::panels::memory::go_to;
use crate::ui::state::{Tab, TabId};
use crate::ui::widgets::Button;
use crate::worker::protocol::{FileFact, SeekTarget, Summary, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub summary: Query<SummaryOf>,
    /// The fields for the input options.
    pub children: Html,
}

#[function_component]
pub fn Details(Props { tab, summary, children }: &Props) -> Html {
    let app = use_app();
    html! {
        <>
            <div class="form">{children.clone()}</div>
            <dl class={classes!("facts", summary.is_pending().then_some("stale"))}>
                if let Some(summary) = summary.current_or_stale() {
                    {facts(&app, tab.id, summary)}
                }
            </dl>
        </>
    }
}

fn facts(app: &App, tab: TabId, summary: &Summary) -> Html {
    let range = |(index, range): (usize, &AddressRange)| {
        let label = format!("{} ({})", inclusive_range_text(range), count(range.end - range.start, "byte"));
        let target = SeekTarget::Place(range_text(range));
        html! { <Button key={index} class="link" {label} on_press={app.task(move |app, ()| go_to(app, tab, target.clone()))} /> }
    };
    let (header, ranges) =
        (summary.header.clone().map(|header| FileFact::new("Header", header)), &summary.segments);
    html! {
        <>
            if !summary.evidence.is_empty() {
                <dt>{"Format"}</dt>
                <dd>{&summary.evidence}</dd>
            }
            for fact in header.iter().chain(&summary.facts) {
                <key={fact.label.as_str()}>
                    <dt>{&fact.label}</dt>
                    <dd>{&fact.value}</dd>
                </>
            }
            if ranges.total > 0 {
                <dt>{"Ranges"}</dt>
                <dd class="places">
                    {for ranges.first.iter().enumerate().map(range)}
                    if ranges.rest() > 0 {
                        <span class="muted">{format!("and {} more", grouped(ranges.rest()))}</span>
                    }
                </dd>
            }
        </>
    }
}
