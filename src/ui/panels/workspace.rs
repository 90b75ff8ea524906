//! One tab: its head and its views, beside its steps and its export.

use std::rc::Rc;

use yew::prelude::*;

use super::export::ExportPanel;
use super::file::{FileHead, GeneralProblems};
use super::merge::MergeHead;
use super::records::Records;
use super::steps::StepsPanel;
use super::viewer::Viewer;
use crate::ui::client::{use_model, use_query};
use crate::ui::state::Tab;
use crate::ui::widgets::{Remark, Tone};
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
    // While a reading option is not valid nothing is asked, and the views show what they last had as stale.
    let is_readable = state.input_faults(tab).is_empty();
    // Once a file has been read, its controls stay whatever happens to later answers.
    let is_waiting = !tab.is_merge() && summary.last().is_none();
    // Asked any sooner, the overview would hold up the first rows.
    let wants_overview = is_readable && !is_waiting && !config.is_readonly;
    let overview = use_query(wants_overview.then(|| OverviewOf(state.work(tab))));

    if is_waiting {
        return html! {
            <div class="waiting">
                if let Some(why) = summary.failure() {
                    <Remark tone={Tone::Error} text={why} />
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
                    <MergeHead {tab} overview={overview.clone()} />
                } else {
                    <FileHead {tab} summary={summary.clone()} overview={overview.clone()} />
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
