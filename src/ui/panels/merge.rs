//! The head of a merge: which files it joins, what it comes to, and the choices that it needs.

use std::rc::Rc;

use hexdrop_core::code::Code;
use yew::prelude::*;

use super::file::holds;
use super::findings::Findings;
use super::form::OptionFields;
use crate::ui::client::{Query, use_app, use_model};
use crate::ui::state::{Edit, StartFrom, Tab, TabId};
use crate::ui::widgets::{Checkbox, DiagnosticRemark, Remark, Select, Tone};
use crate::worker::protocol::{Choice, Overview, OverviewOf, Stage};

const ROM_SET_HINT: &str =
    "If these are the ROMs of one set, give each the step “Join” under “Steps before the merge”.";
const APART: &str = "The output format keeps the files apart, so they are not merged. \
    All are written, the first is shown here, and the steps apply to each.";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
}

#[function_component]
pub fn MergeHead(Props { tab, overview }: &Props) -> Html {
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
    // What a merge says of files that are not yet as they are meant to be would mislead.
    let faults = state.input_faults(tab);
    let all_remarks = || shown.iter().flat_map(|overview| &overview.remarks);
    let is_input_failing = all_remarks()
        .any(|remark| matches!(remark.stage, Stage::Input { .. }) && remark.diagnostic.is_error());
    let remarks =
        all_remarks().filter(|remark| remark.stage == Stage::Merge && faults.is_empty() && !is_input_failing);
    let for_boards =
        state.output_formats().find(|format| format.keeps_files_apart && setup.members.len() == 2);
    html! {
        <div class="head" tabindex="-1">
            <div class="members" role="group" aria-label="Files to merge">
                <strong>{"Merge of"}</strong>
                {for state.files().map(member)}
                <p class={classes!("facts-line", is_stale.then_some("stale"))} role="status">
                    if let Some(overview) = shown {
                        <span>{holds(overview.size, overview.segments)}</span>
                        <span>{start(overview)}</span>
                    }
                </p>
            </div>
            <div class="summary">
                if setup.members.len() > 1 && !state.keeps_apart(tab) {
                    <StartMenu {tab} overview={overview.last().cloned()} />
                    <OptionFields
                        tab={tab.id}
                        specs={state.catalog.merge_options.clone()}
                        entries={setup.input.clone()}
                    />
                }
            </div>
            <Findings {tab} overview={overview.clone()} />
            <div class={classes!("problems", (is_stale && faults.is_empty()).then_some("stale"))}>
                if !faults.is_empty() {
                    <Remark
                        tone={Tone::Error}
                        text={format!("{} Mend it in the file's own tab.", faults.join(" "))}
                    />
                }
                if let Some(why) = overview.failure() {
                    <Remark tone={Tone::Error} text={why} />
                }
                for (index, remark) in remarks.enumerate() {
                    <DiagnosticRemark
                        key={index}
                        diagnostic={remark.diagnostic.clone()}
                        {is_stale}
                        on_remedy={app.edit(tab.id, Edit::for_input)}
                    />
                }
                if let Some(format) = for_boards.filter(|_| shown.is_some_and(|overview| has_clash(overview))) {
                    <Remark
                        tone={Tone::Note}
                        text={format!("If each is for another board, choose {} as the output format.", format.name)}
                    />
                }
                if state.keeps_apart(tab) {
                    <Remark tone={Tone::Note} text={APART} />
                }
                if shown.is_some_and(|overview| looks_like_rom_set(overview)) {
                    <Remark tone={Tone::Note} text={ROM_SET_HINT} />
                }
            </div>
        </div>
    }
}

fn has_clash(overview: &Overview) -> bool {
    overview.remarks.iter().any(|remark| remark.diagnostic.is_error() && remark.diagnostic.is(Code::Conflict))
}

/// Whether the files clash and all lie at the same addresses.
fn looks_like_rom_set(overview: &Overview) -> bool {
    has_clash(overview) && overview.inputs.windows(2).all(|pair| pair[0].extent == pair[1].extent)
}

fn start(overview: &Overview) -> String {
    let is_open = overview.remarks.iter().any(|remark| remark.diagnostic.is(Code::StartConflict));
    match overview.start {
        _ if is_open => "start not chosen".to_owned(),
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
const NOBODY: &str = "none";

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
    let givers =
        state.members(tab).filter(|member| has_start(member) || chosen == StartFrom::File(member.id));
    let mut choices = vec![Choice::new(AGREED, "The files, if they agree")];
    choices.extend(givers.map(|member| Choice::new(member.id.0.to_string(), &member.label)));
    choices.push(Choice::new(NOBODY, "None of them"));
    let value = match chosen {
        StartFrom::File(id) if tab.setup().members.contains(&id) => id.0.to_string(),
        StartFrom::Agreed | StartFrom::File(_) => AGREED.to_owned(),
        StartFrom::Nobody => NOBODY.to_owned(),
    };
    let on_change = app.edit(tab.id, |value: String| {
        Edit::ChooseStart(match value.parse() {
            Ok(id) => StartFrom::File(TabId(id)),
            Err(_) if value == NOBODY => StartFrom::Nobody,
            Err(_) => StartFrom::Agreed,
        })
    });
    html! { <Select label="Start address from" {value} {choices} {on_change} /> }
}
