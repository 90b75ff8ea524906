//! The rest of a file's summary: the evidence for its format, how it is read, its ranges and symbols.

use yew::prelude::*;

use super::dom::{button, group, label, tag, text, when};
use super::store::App;
use super::{memory, options_form};
use crate::engine::protocol::{Seek, Summary};
use crate::number::{address, count, grouped, range_text, span};

fn fact(term: &str, meaning: Html) -> Html {
    group([label("dt", "", term), tag("dd", "", [meaning])])
}

/// Buttons that each go to a place in memory, for the first few of `total` things.
fn places(app: &App, term: &str, places: Vec<(String, String)>, total: u64) -> Html {
    let rest = total - places.len() as u64;
    let go = |(name, place): (String, String)| {
        button("link", &name, app.on(move |app, _| memory::seek(app, Seek::Place(place.clone()))))
    };
    let buttons = places
        .into_iter()
        .map(go)
        .chain((rest > 0).then(|| label("span", "muted", &format!("and {} more", grouped(rest)))));
    when(total > 0, || fact(term, tag("div", "places", buttons)))
}

pub fn view(app: &App, summary: &Summary) -> Html {
    let state = app.state();
    let ranges = summary.segments.0.iter().map(|range| {
        (format!("{} ({})", span(range), count(range.end - range.start, "byte")), range_text(range))
    });
    let symbols = summary.symbols.0.iter().map(|symbol| {
        let place = address(symbol.value.into());
        (format!("{} {place}", symbol.name), place)
    });
    let own = summary
        .format
        .as_deref()
        .filter(|id| *id != "binary")
        .and_then(|id| state.format(id))
        .into_iter()
        .flat_map(|format| &format.read_options);
    let options: Vec<_> =
        own.chain(state.catalog.iter().flat_map(|catalog| &catalog.read_options)).cloned().collect();
    let facts = [
        when(!summary.evidence.is_empty(), || fact("Format", text(&summary.evidence))),
        group(summary.header.iter().map(|(term, value)| fact(term, text(value)))),
        places(app, "Ranges", ranges.collect(), summary.segments.1),
        places(app, "Symbols", symbols.collect(), summary.symbols.1),
        fact("Reading", options_form::reading(app, &options)),
    ];
    tag("dl", "facts", facts)
}
