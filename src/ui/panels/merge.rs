//! The header of a merge's tab: the files to merge, a summary of the result, and the merge options.

use std::rc::Rc;

use hexdrop_core::code::Code;
use yew::prelude::*;

use super::file::size_summary;
use super::findings::Findings;
use super::form::OptionFields;
use crate::ui::client::{Query, use_app, use_model};
use crate::ui::state::{Edit, StartFrom, Tab, TabId};
use crate::ui::widgets::{Checkbox, DiagnosticMessage, Message, Select, Tone};
use crate::worker::protocol::{Choice, Overview, OverviewOf, Stage};

const ROM_SET_HINT: &str =
    "If these are the ROMs of one set, give each the step “Join” under “Steps before the merge”.";
const NOT_MERGED_NOTE: &str = "This output format stores the files separately, so they are not merged. \
    All are written, the first is shown here, and the steps apply to each.";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
}

#[function_component]
pub fn MergeHeader(Props { tab, overview }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let (setup, shown, is_stale) = (tab.setup(), overview.current_or_stale(), overview.is_pending());
    let member = |file: &Rc<Tab>| {
        let id = file.id;
        let on_change =
            app.edit(tab.id, move |is_on| if is_on { Edit::Include(id) } else { Edit::Exclude(id) });
        html! {
            <Checkbox
                key={id.0}
                label={file.label.clone()}
                is_checked={setup.members.contains(&id)}
                {on_change}
            />
        }
    };
    // Hide the merge's diagnostics while an input has invalid fields or errors, since they would be misleading.
    let field_errors = state.input_errors(tab);
    let all_diagnostics = || shown.iter().flat_map(|overview| &overview.diagnostics);
    let is_input_failing = all_diagnostics()
        .any(|staged| matches!(staged.stage, Stage::Input { .. }) && staged.diagnostic.is_error());
    let diagnostics = all_diagnostics()
        .filter(|staged| staged.stage == Stage::Merge && field_errors.is_empty() && !is_input_failing);
    let multi_board_format =
        state.output_formats().find(|format| format.keeps_files_apart && setup.members.len() == 2);
    html! {
        <div class="head" tabindex="-1">
            <div class="members" role="group" aria-label="Files to merge">
                <strong>{"Merge of"}</strong>
                {for state.files().map(member)}
                <p class={classes!("facts-line", is_stale.then_some("stale"))} role="status">
                    if let Some(overview) = shown {
                        <span>{size_summary(overview.size, overview.segments)}</span>
                        <span>{start(overview)}</span>
                    }
                </p>
            </div>
            <div class="summary">
                if setup.members.len() > 1 && !state.keeps_files_apart(tab) {
                    <StartMenu {tab} overview={overview.last().cloned()} />
                    <OptionFields
                        tab={tab.id}
                        specs={state.catalog.merge_options.clone()}
                        entries={setup.input.clone()}
                    />
                }
            </div>
            <Findings {tab} overview={overview.clone()} />
            <div class={classes!("problems", (is_stale && field_errors.is_empty()).then_some("stale"))}>
                if !field_errors.is_empty() {
                    <Message
                        tone={Tone::Error}
                        text={format!("{} Fix it in that file's tab.", field_errors.join(" "))}
                    />
                }
                if let Some(reason) = overview.failure() {
                    <Message tone={Tone::Error} text={reason} />
                }
                for (index, staged) in diagnostics.enumerate() {
                    <DiagnosticMessage
                        key={index}
                        diagnostic={staged.diagnostic.clone()}
                        {is_stale}
                        on_remedy={app.edit(tab.id, Edit::for_input)}
                    />
                }
                if let Some(format) = multi_board_format.filter(|_| shown.is_some_and(|overview| has_conflict(overview))) {
                    <Message
                        tone={Tone::Note}
                        text={format!("If each file is for a different board, choose {} as the output format.", format.name)}
                    />
                }
                if state.keeps_files_apart(tab) {
                    <Message tone={Tone::Note} text={NOT_MERGED_NOTE} />
                }
                if shown.is_some_and(|overview| looks_like_rom_set(overview)) {
                    <Message tone={Tone::Note} text={ROM_SET_HINT} />
                }
            </div>
        </div>
    }
}

fn has_conflict(overview: &Overview) -> bool {
    overview
        .diagnostics
        .iter()
        .any(|staged| staged.diagnostic.is_error() && staged.diagnostic.is(Code::Conflict))
}

/// Returns whether the files conflict and all cover the same address range.
fn looks_like_rom_set(overview: &Overview) -> bool {
    has_conflict(overview) && overview.inputs.windows(2).all(|pair| pair[0].extent == pair[1].extent)
}

fn start(overview: &Overview) -> String {
    let is_undecided = overview.diagnostics.iter().any(|staged| staged.diagnostic.is(Code::StartConflict));
    match overview.start {
        _ if is_undecided => "start not chosen".to_owned(),
        Some(start) => format!("start {start}"),
        None => "no start address".to_owned(),
    }
}

#[derive(PartialEq, Properties)]
struct StartMenuProps {
    tab: Rc<Tab>,
    overview: Option<Rc<Overview>>,
}

const AGREED: &str = "agreed";
const NO_START: &str = "none";

#[function_component]
fn StartMenu(StartMenuProps { tab, overview }: &StartMenuProps) -> Html {
    let (app, state) = (use_app(), use_model());
    let chosen = tab.setup().start_from;
    let has_start = |member: &Tab| {
        let mut inputs = overview.iter().flat_map(|overview| &overview.inputs);
        inputs.any(|input| {
            input.start.is_some() && member.file.as_ref().is_some_and(|file| file.id == input.file)
        })
    };
    let candidates =
        state.members(tab).filter(|member| has_start(member) || chosen == StartFrom::File(member.id));
    let mut choices = vec![Choice::new(AGREED, "The files, if they agree")];
    choices.extend(candidates.map(|member| Choice::new(member.id.0.to_string(), &member.label)));
    choices.push(Choice::new(NO_START, "None of them"));
    let value = match chosen {
        StartFrom::File(id) if tab.setup().members.contains(&id) => id.0.to_string(),
        StartFrom::Agreed | StartFrom::File(_) => AGREED.to_owned(),
        StartFrom::NoStart => NO_START.to_owned(),
    };
    let on_change = app.edit(tab.id, |value: String| {
        Edit::ChooseStart(match value.parse() {
            Ok(id) => StartFrom::File(TabId(id)),
            Err(_) if value == NO_START => StartFrom::NoStart,
            Err(_) => StartFrom::Agreed,
        })
    });
    html! { <Select label="Start address from" {value} {choices} {on_change} /> }
}
