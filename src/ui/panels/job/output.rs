//! The job's outputs, the messages about them, and Download.

use std::rc::Rc;

use hexdrop_core::diagnostic::{Diagnostic, Severity};
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use hexdrop_jobs::release::MANIFEST_NAME;
use yew::prelude::*;

use super::batch::BatchButton;
use super::values::download_unit;
use crate::ui::client::{use_app, use_model};
use crate::ui::state::{Delivery, OpenJob};
use crate::ui::widgets::{Button, DiagnosticMessage, Message, Tone};
use crate::worker::protocol::JobReport;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub job: Rc<OpenJob>,
    pub report: Option<Rc<JobReport>>,
    /// Why the worker could not check the job.
    pub failure: Option<AttrValue>,
}

#[function_component]
pub fn Output(Props { job, report, failure }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let blocker = failure.as_ref().map(ToString::to_string).or_else(|| job.blocker(report.as_deref()));
    let result = report.as_ref().and_then(|report| report.result.as_ref()).filter(|_| blocker.is_none());
    let repeats = result.and_then(|result| result.repeats(&state.unit_log.all));
    let rows = job.outline().outputs.iter().enumerate().map(|(index, output)| {
        let format = state.catalog.format(&output.format).map_or("", |format| &format.name);
        match result.and_then(|result| result.outputs.get(index)) {
            Some((path, size)) => (path.as_str(), format!("{format}, {}", count(*size, "byte"))),
            None => (output.path.as_str(), format.to_owned()),
        }
    });
    let diagnostics = report.as_ref().map_or(&[][..], |report| &report.diagnostics);
    let (notes, problems): (Vec<&Diagnostic>, Vec<&Diagnostic>) =
        diagnostics.iter().partition(|found| found.severity() == Severity::Note);
    let message = |diagnostic: &Diagnostic| html! { <DiagnosticMessage diagnostic={diagnostic.clone()} /> };
    let is_wrong = failure.is_some() || report.as_ref().is_some_and(|report| report.has_errors());
    let is_ready = blocker.is_none() && repeats.is_none();
    html! {
        <section class="card job-output" aria-label="Output">
            <div class="card-head"><h3 class="caption">{"Output"}</h3></div>
            <dl class="rows-table">
                for (path, format) in rows.chain([(MANIFEST_NAME, "Inputs, steps and hashes".to_owned())]) {
                    <div><dt class="mono">{path}</dt><dd>{format}</dd></div>
                }
            </dl>
            <div class="actions">
                <Button
                    class="primary download"
                    label="Download"
                    on_press={is_ready.then(|| app.handler(|app, ()| download_unit(app, None)))}
                />
                if job.identifiers().next().is_some() {
                    <BatchButton job={job.clone()} blocker={job.file_blocker(report.as_deref())} />
                }
                <p class={classes!("blocker", is_wrong.then_some("error"))} role="status">{blocker}</p>
            </div>
            <div class="messages" role="alert">
                {job.delivery.as_ref().map(|delivery| describe_delivery(job, delivery, diagnostics))}
                if let Some(repeats) = repeats {
                    <Message tone={Tone::Warning} text={repeats.clone()}>
                        <div class="actions">
                            <Button
                                label="Download anyway"
                                on_press={app.handler(move |app, ()| download_unit(app, Some(repeats.clone())))}
                            />
                        </div>
                    </Message>
                }
            </div>
            <div class="messages">
                {for problems.into_iter().map(message)}
                if !notes.is_empty() {
                    <details>
                        <summary>{format!("{} on what the job changes", count(notes.len() as u64, "note"))}</summary>
                        {for notes.into_iter().map(message)}
                    </details>
                }
            </div>
        </section>
    }
}

/// `shown` are the messages that the view has anyway.
fn describe_delivery(job: &OpenJob, delivery: &Delivery, shown: &[Diagnostic]) -> Html {
    match delivery {
        Delivery::Refused(unit) => {
            let mut text = if unit.is_empty() {
                "Nothing was downloaded.".to_owned()
            } else {
                format!("Nothing was downloaded for {unit}.")
            };
            if let [first, _, ..] = Vec::from_iter(job.identifiers())[..] {
                text += &format!(" The next scan goes to “{}”.", first.title());
            }
            html! { <Message tone={Tone::Error} {text} /> }
        }
        Delivery::Saved { names, warnings, .. } => {
            let advice = if names.len() > 1 {
                " If a file is missing, allow multiple downloads in your browser."
            } else {
                ""
            };
            let text = format!("Downloaded {}.{advice}", printable(names.join(", ").as_bytes()));
            html! {
                <>
                    <Message tone={Tone::Success} {text} />
                    for warning in warnings.iter().filter(|warning| !shown.contains(warning)) {
                        <DiagnosticMessage diagnostic={warning.clone()} />
                    }
                </>
            }
        }
    }
}
