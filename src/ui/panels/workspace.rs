//! The layout of one tab: the summary line and the views, next to the side panel.

use std::rc::Rc;

use hexdrop_core::code::Code;
use yew::prelude::*;

use super::file::{FileHeader, PartChoice, general_diagnostics};
use super::memory::MemoryView;
use super::merge::MergeHeader;
use super::records::Records;
use super::side::SidePanel;
use super::viewer::Viewer;
use crate::ui::client::{use_app, use_model, use_query};
use crate::ui::state::Tab;
use crate::ui::widgets::{Message, Tone};
use crate::worker::protocol::{OverviewOf, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn Workspace(Props { tab }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let is_readonly = state.config.is_readonly;
    let summary = use_query(tab.source().map(SummaryOf));
    // While an input option is invalid, no request is sent, and the views show their last data as stale.
    let is_readable = state.input_errors(tab).is_empty();
    // Once a file has been read, its controls stay visible even if later requests fail.
    let is_waiting = !tab.is_merge() && summary.last().is_none();
    let has_only_bytes = summary.last().is_some_and(|summary| !state.catalog.has_listing(summary));
    // Requesting the overview any earlier would delay the first rows.
    let wants_overview = is_readable && !is_waiting && (!is_readonly || has_only_bytes);
    let overview = use_query(wants_overview.then(|| OverviewOf(state.job(tab))));
    let needs_choice = summary.last().is_some_and(|summary| summary.choice.is_some());

    if is_waiting {
        return html! {
            <div class="waiting">
                if let Some(reason) = summary.failure() {
                    <Message tone={Tone::Error} text={reason} />
                } else {
                    <p class="muted">{"Reading…"}</p>
                }
            </div>
        };
    }
    if is_readonly {
        return html! {
            <div class="main">
                {general_diagnostics(&app, tab.id, &summary, &|diagnostic| diagnostic.is_error() || diagnostic.is(Code::BootCheck))}
                if needs_choice {
                    <PartChoice {tab} {summary} />
                } else if has_only_bytes {
                    <MemoryView {tab} {overview} has_records=false />
                } else {
                    <Records {tab} {summary} />
                }
            </div>
        };
    }
    html! {
        <div class="workspace">
            <div class="main">
                if tab.is_merge() {
                    <MergeHeader {tab} overview={overview.clone()} />
                } else {
                    <FileHeader {tab} summary={summary.clone()} overview={overview.clone()} />
                }
                if needs_choice {
                    <PartChoice {tab} summary={summary.clone()} />
                } else {
                    <Viewer {tab} summary={summary.clone()} overview={overview.clone()} />
                }
            </div>
            <SidePanel {tab} {summary} {overview} />
        </div>
    }
}
