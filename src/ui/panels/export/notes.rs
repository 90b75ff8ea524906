//! The warnings to read before a download, or the reasons why export is blocked.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::number::count;
use hexdrop_core::sort::sort_by_number;
use yew::prelude::*;

use crate::ui::client::{App, Query, use_app, use_model};
use crate::ui::panels::verdict::open_problem_list;
use crate::ui::state::{Action, Edit, Output, SideTool, Tab, ViewChange};
use crate::ui::widgets::{Button, DiagnosticMessage, Message, Tone};
use crate::worker::protocol::{ExportPlan, PlanBatch, PlanExport};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub output: Output,
    /// A message for each invalid field.
    pub field_errors: Vec<String>,
    pub plan: Query<PlanExport>,
    /// The number of warnings in the tab's verdict. They are shown next to their causes, so they are only counted here.
    pub warnings: u64,
}

fn blocked(reasons: &[String], action: Html) -> Html {
    html! {
        <Message tone={Tone::Error} text={format!("Nothing can be exported yet. {}", reasons.join(" "))}>
            {action}
        </Message>
    }
}

/// The steps of an earlier search have the wrong addresses once the data has moved, so the search must then be repeated.
fn update_checksum_button(app: &App, tab: &Tab) -> Html {
    let id = tab.id;
    let found =
        tab.view_state.found_checksum.clone().filter(|found| found.job == app.state().unedited_job(tab));
    let label = if found.is_some() { "Update it with a step" } else { "Find it again" };
    let on_press = app.handler(move |app, ()| match &found {
        Some(found) => {
            app.dispatch(Action::Edit(id, Edit::InsertSteps { lines: found.steps.clone(), before: None }))
        }
        None => {
            app.dispatch(Action::Show(id));
            app.dispatch(Action::ChangeView(id, ViewChange::ShowTool(Some(SideTool::ChecksumSearch))));
        }
    });
    html! { <Button {label} {on_press} disappears_on_press=true /> }
}

#[function_component]
pub fn ExportNotes(Props { output, field_errors, plan: query, warnings }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    if !field_errors.is_empty() {
        return blocked(field_errors, Html::default());
    }
    if let Some(reason) = query.failure() {
        return html! { <Message tone={Tone::Error} text={reason} /> };
    }
    let Some(plan) = query.current_or_stale() else { return Html::default() };
    let (format, is_stale) = (output.format().id.clone(), query.is_pending());
    let on_remedy = app.edit(output.tab.id, move |remedy| Edit::for_output(remedy, &format));

    // The most severe diagnostics come first.
    let mut diagnostics = plan.diagnostics.clone();
    sort_by_number(&mut diagnostics, |diagnostic| diagnostic.severity() as u64);
    let (errors, rest) = diagnostics.split_at(diagnostics.partition_point(Diagnostic::is_error));
    let render = |(index, diagnostic): (usize, &Diagnostic)| {
        html! {
            <DiagnosticMessage
                key={index}
                diagnostic={diagnostic.clone()}
                on_remedy={on_remedy.clone()}
                {is_stale}
            />
        }
    };
    let show_problems = app.handler(|app, ()| open_problem_list(app));
    html! {
        <div class={classes!("notes", is_stale.then_some("stale"))}>
            if !plan.blockers.is_empty() {
                {blocked(&plan.blockers, html! { <Button class="link" label="Show the problems" on_press={&show_problems} /> })}
            }
            {for errors.iter().enumerate().map(render)}
            if *warnings > 0 && plan.blockers.is_empty() {
                <div class="remark warning">
                    <Button
                        class="link plain"
                        label={format!("Check {} before you use this file", count(*warnings, "warning"))}
                        on_press={show_problems}
                    />
                </div>
            }
            for (index, text) in output.warnings().into_iter().enumerate() {
                <Message key={index} tone={Tone::Warning} {text} />
            }
            if let Some(owner) = state.tab_with_neglected_checksum(&output.tab) {
                <Message tone={Tone::Warning} text="Your changes do not update the stored checksum that you found.">
                    {update_checksum_button(&app, owner)}
                </Message>
            }
            if let Some(text) = output.disabled_edits_note() {
                <Message tone={Tone::Note} {text} />
            }
            {for rest.iter().enumerate().map(render)}
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct OtherRomNotesProps {
    pub output: Output,
    pub plan: Query<PlanExport>,
    pub pair: Query<PlanBatch>,
}

/// Names the two files of "Download both", and lists the diagnostics that apply only to the ROM not shown.
#[function_component]
pub fn OtherRomNotes(OtherRomNotesProps { output, plan, pair }: &OtherRomNotesProps) -> Html {
    let shown = plan.current_or_stale().filter(|plan| plan.file.is_some());
    let (Some(entries), Some(shown), Some(set)) = (pair.current_or_stale(), shown, output.rom_set()) else {
        return Html::default();
    };
    let files = entries.iter().map(|entry| {
        entry.file.as_ref().map_err(|reason| format!("{} cannot be written. {reason}", entry.label))
    });
    let notes = match files.collect::<Result<Vec<_>, _>>() {
        Err(text) => html! { <Message tone={Tone::Error} {text} /> },
        Ok(files) => {
            let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
            let other = files[usize::from(set.selected == 0)];
            let diagnostics =
                other.diagnostics.iter().filter(|diagnostic| !is_already_shown(shown, diagnostic));
            html! {
                <>
                    <Message
                        tone={Tone::Note}
                        text={format!("“Download both” saves {}.", names.join(" and "))}
                    />
                    for (index, diagnostic) in diagnostics.enumerate() {
                        <Message
                            key={index}
                            tone={Tone::from(diagnostic.severity())}
                            text={format!("{}: {diagnostic}", other.name)}
                        />
                    }
                </>
            }
        }
    };
    html! { <div class={classes!("notes", pair.is_pending().then_some("stale"))}>{notes}</div> }
}

fn is_already_shown(plan: &ExportPlan, diagnostic: &Diagnostic) -> bool {
    plan.diagnostics.contains(diagnostic)
        || plan.warnings.iter().any(|warning| warning.ends_with(diagnostic.message()))
}
