//! The layout of one tab: the header and the views, next to the steps and the export panel.

use std::rc::Rc;

use yew::prelude::*;

use super::export::ExportPanel;
use super::file::{FileHeader, GeneralProblems};
use super::merge::MergeHeader;
use super::records::Records;
use super::steps::StepsPanel;
use super::viewer::Viewer;
use crate::ui::client::{use_model, use_query};
use crate::ui::state::Tab;
use crate::ui::widgets::{Message, Tone};
use crate::worker::protocol::{OverviewOf, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn Workspace(Props { tab }: &Props) -> Html {
    let state = use_model();
    let config = &state.config;
    let summary = use_query(tab.source().map(SummaryOf));
    // While an input option is invalid, no request is sent, and the views show their last data as stale.
    let is_readable = state.input_errors(tab).is_empty();
    // Once a file has been read, its controls stay visible even if later requests fail.
    let is_waiting = !tab.is_merge() && summary.last().is_none();
    // Requesting the overview any earlier would delay the first rows.
    let wants_overview = is_readable && !is_waiting && !config.is_readonly;
    let overview = use_query(wants_overview.then(|| OverviewOf(state.job(tab))));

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
    if config.is_readonly {
        return html! {
            <div class="main">
                <GeneralProblems {tab} summary={summary.clone()} />
                <Records {tab} {summary} />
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
                <Viewer {tab} summary={summary.clone()} overview={overview.clone()} />
            </div>
            <div class="side">
                if !config.is_compact || !tab.setup().steps.is_empty() {
                    <StepsPanel {tab} {overview} />
                }
                <ExportPanel {tab} {summary} />
            </div>
        </div>
    }
}
