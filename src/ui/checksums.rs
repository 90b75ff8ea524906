//! Checksums of the image or the selection.

use yew::prelude::*;

use super::dom::{group, label, tag};
use super::query::use_query;
use super::select::Select;
use super::workspace::Shared;
use crate::engine::protocol::{ChecksumsAsked, Request, Response};
use crate::limits::UNASKED_PADDING;

#[function_component]
pub fn Checksums(shared: &Shared) -> Html {
    let (state, tab) = (shared.app.state(), shared.app.tab());
    // A programmer sums a whole chip, erased bytes included, but no chip spans gaps as wide as these.
    let is_sparse = shared.overview().is_some_and(|overview| {
        overview.extent.end - overview.extent.start - overview.size > UNASKED_PADDING
    });
    let (gaps, extra) =
        (use_state_eq(|| if is_sparse { "" } else { "255" }.to_owned()), use_state_eq(String::new));
    let asked =
        ChecksumsAsked { range: tab.selection.clone(), fill: gaps.parse().ok(), extra: (*extra).clone() };
    let answer = use_query(&shared.app, Some(Request::Checksums(state.work(&tab), asked)));

    let treatments = [("255", "Count as FF"), ("0", "Count as 00"), ("", "Are passed over")]
        .map(|(value, name)| (value.to_owned(), name.to_owned()));
    let algorithms =
        state.catalog.iter().flat_map(|catalog| &catalog.algorithms).map(|name| (name.clone(), name.clone()));
    let (set_gaps, set_extra) = (gaps.setter(), extra.setter());
    let form = [
        Select::new(
            "Gaps in the checksum",
            &gaps,
            treatments.to_vec(),
            Callback::from(move |gaps| set_gaps.set(gaps)),
        )
        .labelled(),
        Select::new(
            "Another algorithm",
            &extra,
            [(String::new(), "None".to_owned())].into_iter().chain(algorithms).collect(),
            Callback::from(move |name| set_extra.set(name)),
        )
        .labelled(),
    ];
    let values = match answer.response() {
        Response::Checksums(statement, values) => {
            let rows =
                values.iter().flat_map(|(name, value)| [label("dt", "", name), label("dd", "mono", value)]);
            group([html! { <p role="status">{statement.clone()}</p> }, tag("dl", "facts sums", rows)])
        }
        _ => answer.refusal(),
    };
    group([tag("div", "form", form), values])
}
