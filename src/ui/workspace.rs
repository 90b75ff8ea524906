//! One tab: its summary, its views, the map and the export panel.

use yew::prelude::*;

use super::compare::Compare;
use super::dom::{label, tag, text, when};
use super::export::Export;
use super::memory::Memory;
use super::query::{Answer, use_query};
use super::records::Records;
use super::state::View;
use super::store::{App, Props};
use super::{map, merge, problems, summary};
use crate::engine::protocol::{Overview, Request, Response, Summary};

/// The properties of a part of the workspace.
#[derive(Clone, PartialEq, Properties)]
pub struct Shared {
    pub app: App,
    summary: Answer,
    overview: Answer,
}

impl Shared {
    /// The file's summary; a merge has none.
    pub fn summary(&self) -> Option<&Summary> {
        if let Response::Summary(summary) = self.summary.response() { Some(summary) } else { None }
    }

    /// The image after the steps.
    pub fn overview(&self) -> Option<&Overview> {
        if let Response::Overview(overview) = self.overview.response() { Some(overview) } else { None }
    }
}

#[function_component]
pub fn Workspace(props: &Props) -> Html {
    let (app, state, tab) = (&props.app, props.app.state(), props.app.tab());
    let (is_file, is_readonly) = (tab.members.is_none(), app.config.is_readonly);
    let summary = use_query(app, is_file.then(|| Request::Summary(tab.source())));
    let overview = use_query(app, (!is_readonly).then(|| Request::Overview(state.work(&tab))));
    let shared = Shared { app: app.clone(), summary, overview };

    let head = match shared.summary() {
        Some(_) if is_readonly => problems::general(&shared),
        Some(summary) => tag("div", "head", [summary::view(app, summary), problems::view(&shared, summary)]),
        None if is_file => {
            return tag("div", "waiting", [label("p", "muted", "Reading…"), shared.summary.refusal()]);
        }
        None => merge::view(&shared),
    };
    if is_readonly {
        return tag("div", "workspace", [head, html! { <Records ..shared /> }]);
    }

    // A raw binary has no records to list.
    let has_records = shared
        .summary()
        .is_some_and(|summary| summary.format.as_deref() != Some("binary") || summary.counts.errors > 0);
    let views = [
        (View::Records, "Records", has_records),
        (View::Memory, "Memory", true),
        (View::Compare, "Compare", state.tabs.len() > 1),
    ];
    let view = views
        .iter()
        .find(|view| view.0 == tab.view && view.2)
        .map_or(if has_records { View::Records } else { View::Memory }, |view| view.0);
    let switches = views.into_iter().filter(|view| view.2).map(|(own, name, _)| {
        let onclick = app.on_tab(tab.id, move |tab, _| tab.view = own);
        html! { <button type="button" class="switch" aria-pressed={if own == view { "true" } else { "false" }} {onclick}>{text(name)}</button> }
    });
    let shown = match view {
        View::Records => html! { <Records ..shared.clone() /> },
        View::Memory => html! { <Memory ..shared.clone() /> },
        View::Compare => html! { <Compare ..shared.clone() /> },
    };
    let viewer = tag(
        "div",
        "viewer",
        [when(!app.config.is_compact, || tag("div", "switches", switches)), shown, map::view(&shared)],
    );
    tag("div", "workspace", [head, tag("div", "panes", [viewer, html! { <Export ..shared /> }])])
}
