//! The rest of a file's summary: the evidence for its format, its ranges and symbols, and how it is read.

use std::rc::Rc;

use yew::prelude::*;

use crate::base::address::{range_text, span_text};
use crate::base::number::{count, grouped};
use crate::engine::protocol::{Fact, Sought, Summary, SummaryOf};
use crate::ui::client::{Query, use_app};
use crate::ui::panels::memory::go_to;
use crate::ui::state::{Tab, TabId};
use crate::ui::widgets::Button;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub summary: Query<SummaryOf>,
    /// The reading options.
    pub children: Html,
}

#[function_component]
pub fn Details(Props { tab, summary, children }: &Props) -> Html {
    html! {
        <>
            <div class="form">{children.clone()}</div>
            <dl class={classes!("facts", summary.is_pending().then_some("stale"))}>
                if let Some(summary) = summary.current_or_stale() {
                    {facts(tab.id, summary)}
                }
            </dl>
        </>
    }
}

fn facts(tab: TabId, summary: &Summary) -> Html {
    let ranges = summary.segments.first.iter().map(|range| Place {
        label: format!("{} ({})", span_text(range), count(range.end - range.start, "byte")),
        text: range_text(range),
    });
    let symbols = summary.symbols.first.iter().map(|symbol| {
        let text = symbol.value.to_string();
        Place { label: format!("{} {text}", symbol.name), text }
    });
    let header = summary.header.clone().map(|header| Fact::new("Header", header));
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
            <Places {tab} term="Ranges" places={ranges.collect::<Vec<_>>()} rest={summary.segments.rest()} />
            <Places {tab} term="Symbols" places={symbols.collect::<Vec<_>>()} rest={summary.symbols.rest()} />
        </>
    }
}

#[derive(PartialEq)]
struct Place {
    label: String,
    /// As Go to takes it.
    text: String,
}

#[derive(PartialEq, Properties)]
struct PlacesProps {
    tab: TabId,
    term: &'static str,
    places: Vec<Place>,
    /// How many more there are.
    rest: u64,
}

/// Buttons that each go to a place in memory.
#[function_component]
fn Places(PlacesProps { tab, term, places, rest }: &PlacesProps) -> Html {
    let (app, tab) = (use_app(), *tab);
    let button = |(index, place): (usize, &Place)| {
        let sought = Sought::Place(place.text.clone());
        let on_press = app.task(move |app, ()| go_to(app, tab, sought.clone()));
        html! { <Button key={index} class="link" label={place.label.clone()} {on_press} /> }
    };
    html! {
        if !places.is_empty() {
            <dt>{*term}</dt>
            <dd class="places">
                {for places.iter().enumerate().map(button)}
                if *rest > 0 {
                    <span class="muted">{format!("and {} more", grouped(*rest))}</span>
                }
            </dd>
        }
    }
}
