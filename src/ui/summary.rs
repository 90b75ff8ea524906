//! The line that says what a file is and holds.

use yew::prelude::*;

use super::dom::{label, tag, when};
use super::fold::fold;
use super::select::Select;
use super::store::App;
use super::{details, options_form};
use crate::engine::protocol::Summary;
use crate::number::{address, count};

pub fn holds(size: u64, segments: u64) -> String {
    format!("{} in {}", count(size, "byte"), count(segments, "range"))
}

pub fn view(app: &App, summary: &Summary) -> Html {
    let (state, tab) = (app.state(), app.tab());
    let format = summary.format.as_deref().and_then(|id| state.format(id));
    // Options for one format mean nothing to another.
    let choose = app.on_tab(tab.id, |tab, id: &String| {
        tab.edit(None, &|edits| {
            edits.options.0.retain(|option| option.0 == "conflicts" || option.0 == "damaged");
            edits.options.set("from", id);
        });
    });
    let detect = if format.is_some() { "Detect again" } else { "Unknown format" };
    let menu = Select::new(
        "Input format",
        summary.format.as_deref().unwrap_or(""),
        vec![(String::new(), detect.to_owned())],
        choose,
    )
    .with_formats(
        &mut state.catalog.iter().flat_map(|catalog| &catalog.formats).filter(|format| format.is_readable),
    );

    let counts = summary.counts;
    let verdict = match (counts.errors, counts.warnings) {
        (0, 0) => label("span", "verdict good", "No errors"),
        (0, warnings) => label("span", "verdict warning", &count(warnings, "warning")),
        (errors, 0) => label("span", "verdict error", &count(errors, "error")),
        (errors, warnings) => label(
            "span",
            "verdict error",
            &format!("{}, {}", count(errors, "error"), count(warnings, "warning")),
        ),
    };
    let facts = html! {
        <p class="facts-line" role="status">
            {when(format.is_some(), || label("span", "", &holds(summary.size, summary.segments.1)))}
            {summary.start.map(|start| label("span", "", &format!("start {}", address(start.into()))))}
            {summary.header.first().map(|header| label("span", "clip", &format!("header “{}”", header.1)))}
            {when(summary.symbols.1 > 0, || label("span", "", &count(summary.symbols.1, "symbol")))}
            {verdict}
        </p>
    };
    let load_address = format
        .filter(|format| format.id == "binary")
        .map(|format| options_form::reading(app, &format.read_options));
    let more = when(!app.config.is_compact, || fold("Details", 0, details::view(app, summary)));
    tag("div", "summary", [menu.unlabelled(), load_address.unwrap_or_default(), facts, more])
}
