//! The head of a merge: which files it joins, and the choices that it needs.

use yew::prelude::*;

use super::dom::{checkbox, group, label, tag};
use super::workspace::Shared;
use super::{options_form, remark, summary};
use crate::diagnostic::Action;
use crate::engine::protocol::Stage;
use crate::text::printable;

pub fn view(shared: &Shared) -> Html {
    let (app, state, tab) = (&shared.app, shared.app.state(), shared.app.tab());
    let members = tab.members.clone().unwrap_or_default();
    let files = state.files().map(|file| {
        let (id, order) = (file.id, members.iter().position(|&member| member == file.id));
        let toggle = app.on_tab(tab.id, move |tab, is_member: &bool| {
            if let Some(members) = &mut tab.members {
                members.retain(|&member| member != id);
                members.extend(is_member.then_some(id));
            }
            // That choice names a file by its place in the merge.
            tab.edits.options.set("start-from", "");
        });
        let place = order.map_or(String::new(), |order| format!(" (file {})", order + 1));
        checkbox(&(printable(file.name.as_bytes()) + &place), order.is_some(), toggle)
    });
    let holds = shared.overview().map_or("Choose the files to merge.".to_owned(), |overview| {
        summary::holds(overview.size, overview.segments)
    });
    let take = app.on_tab(tab.id, |tab, action: &Action| tab.remedy(action, None));
    let remarks = shared
        .overview()
        .into_iter()
        .flat_map(|overview| &overview.remarks)
        .filter(|remark| remark.0 == Stage::Merge);
    let line = [
        label("strong", "", "Merge of"),
        group(files),
        html! { <p class="facts-line" role="status">{label("span", "", &holds)}</p> },
        group(state.catalog.iter().map(|catalog| options_form::reading(app, &catalog.merge_options))),
    ];
    tag(
        "div",
        "head",
        [
            tag("div", "summary", line),
            tag("div", "problems", remarks.map(|remark| remark::view(&remark.1, Some(&take)))),
        ],
    )
}
