//! The rest of a file's summary: the evidence for its format, its ranges, and how it is read.

use std::rc::Rc;

use hexdrop_core::address::{Addresses, range_text, span_text};
use hexdrop_core::number::{count, grouped};
use yew::prelude::*;

use crate::ui::client::{App, Query, use_app};
use crate::ui::panels::memory::go_to;
use crate::ui::state::{Tab, TabId};
use crate::ui::widgets::Button;
use crate::worker::protocol::{Fact, Sought, Summary, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub summary: Query<SummaryOf>,
    /// The reading options.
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
    let range = |(index, range): (usize, &Addresses)| {
        let label = format!("{} ({})", span_text(range), count(range.end - range.start, "byte"));
        let sought = Sought::Place(range_text(range));
        html! { <Button key={index} class="link" {label} on_press={app.task(move |app, ()| go_to(app, tab, sought.clone()))} /> }
    };
    let (header, ranges) =
        (summary.header.clone().map(|header| Fact::new("Header", header)), &summary.segments);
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
