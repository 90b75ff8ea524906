//! The header of a file's tab, with the file's format and a summary of its contents.

use std::rc::Rc;

use hexdrop_core::code::Code;
use hexdrop_core::log::DiagnosticCounts;
use hexdrop_core::number::count;
use yew::prelude::*;

use super::details::Details;
use super::parts::PartPicker;
use super::problems::{GeneralProblems, Repairs};
use super::wording::{problem_summary, size_summary};
use crate::ui::client::{Query, use_app, use_model};
use crate::ui::panels::findings::Findings;
use crate::ui::panels::form::OptionFields;
use crate::ui::state::{Edit, FieldId, Tab};
use crate::ui::widgets::{ChoiceGroup, Collapsible, Message, Select, Tone};
use crate::worker::protocol::{Choice, DefaultParts, FieldSpec, OverviewOf, Summary, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub summary: Query<SummaryOf>,
    pub overview: Query<OverviewOf>,
}

#[function_component]
pub fn FileHeader(Props { tab, summary, overview }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let (catalog, entries) = (&state.catalog, &tab.setup().input);
    let detected = summary.last().and_then(|summary| summary.format.as_deref());
    let format = entries.value(&catalog.input_format).or(detected).and_then(|id| catalog.format(id));

    // An option that is set always gets a field, even if it does not belong to the detected format.
    let mut specs: Vec<&FieldSpec> = format.iter().flat_map(|format| &format.read_options).collect();
    specs.extend(&catalog.read_options);
    for spec in entries.names().filter_map(|name| catalog.input_option(name)) {
        if specs.iter().all(|known| known.name != spec.name) {
            specs.push(spec);
        }
    }
    let (prominent, folded): (Vec<FieldSpec>, Vec<FieldSpec>) =
        specs.into_iter().cloned().partition(|spec| spec.is_prominent);
    let hidden_errors = entries.invalid().filter(|name| folded.iter().any(|spec| spec.name == *name)).count();

    let input_format = FieldId::Input(catalog.input_format.clone());
    let detect = Choice::new("", if format.is_some() { "Detect again" } else { "Unknown format" });
    let diagnostics = overview.current_or_stale().into_iter().flat_map(|overview| &overview.diagnostics);
    let broken_checks = diagnostics.filter(|staged| staged.diagnostic.is(Code::BootCheck)).count() as u64;
    let is_valid = entries.invalid().next().is_none();
    html! {
        <div class="head" tabindex="-1">
            <div class="summary">
                <Select
                    class="unlabelled"
                    label="Input format"
                    value={format.map(|format| format.id.clone()).unwrap_or_default()}
                    choices={vec![detect]}
                    groups={ChoiceGroup::of_formats(catalog.formats.iter().filter(|format| format.is_readable))}
                    on_change={app.edit(tab.id, move |id| Edit::Choose(input_format.clone(), id))}
                />
                <PartPicker {tab} summary={summary.clone()} />
                <OptionFields tab={tab.id} specs={prominent} entries={entries.clone()} />
                <p class={classes!("facts-line", summary.is_pending().then_some("stale"))} role="status">
                    if let Some(summary) = summary.current_or_stale().filter(|_| is_valid) {
                        {facts(summary, state.part_of(tab), broken_checks)}
                    }
                </p>
                if !state.config.is_compact {
                    <Collapsible title="Details" open_trigger={hidden_errors}>
                        <Details {tab} summary={summary.clone()}>
                            <OptionFields tab={tab.id} specs={folded} entries={entries.clone()} />
                        </Details>
                    </Collapsible>
                }
            </div>
            <Findings {tab} overview={overview.clone()} size={summary.last().map_or(0, |summary| summary.size)} />
            <div class={classes!("problems", summary.is_pending().then_some("stale"))}>
                if let Some(reason) = summary.failure() {
                    <Message tone={Tone::Error} text={reason} />
                }
                <GeneralProblems {tab} summary={summary.clone()} />
                <Repairs {tab} summary={summary.clone()} />
            </div>
        </div>
    }
}

/// Renders the summary line. `broken_checks` is the number of boot checks that the tab's steps invalidate.
fn facts(summary: &Summary, part: Option<&str>, broken_checks: u64) -> Html {
    // Until a part is chosen, the size would cover only the first part, so it is not shown.
    let awaits_choice =
        summary.parts.total > 1 && summary.default_parts == DefaultParts::RequireChoice && part.is_none();
    let (tone, text) = problem_summary(DiagnosticCounts {
        warnings: summary.counts.warnings + broken_checks,
        ..summary.counts
    });
    html! {
        <>
            if summary.format.is_some() && !awaits_choice {
                <span>{size_summary(summary.size, summary.segments.total)}</span>
            }
            if let Some(start) = summary.start {
                <span>{format!("start {start}")}</span>
            }
            if let Some(header) = &summary.header {
                <span class="clip">{format!("header “{header}”")}</span>
            }
            if summary.symbols > 0 {
                <span>{count(summary.symbols, "symbol")}</span>
            }
            <span class={classes!("verdict", tone.class())}>{text}</span>
        </>
    }
}
