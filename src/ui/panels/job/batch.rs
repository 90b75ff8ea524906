//! Runs the job for many units, from counters or a table.

use std::rc::Rc;

use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use yew::prelude::*;

use crate::ui::client::{jobs, use_app, use_model, use_query};
use crate::ui::panels::table_picker::TablePicker;
use crate::ui::state::{OpenJob, UnitsForm};
use crate::ui::widgets::{Button, DiagnosticMessage, DialogButton, Field, FieldNote, Message, Tone};
use crate::worker::protocol::{JobResult, LoggedUnit};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub job: Rc<OpenJob>,
    pub blocker: Option<String>,
}

#[function_component]
pub fn BatchButton(Props { job, blocker }: &Props) -> Html {
    let job = job.clone();
    let contents = Callback::from(move |on_done| html! { <BatchForm job={job.clone()} {on_done} /> });
    html! { <DialogButton title="Many units" blocker={blocker.clone()} {contents} /> }
}

#[derive(PartialEq, Properties)]
struct FormProps {
    job: Rc<OpenJob>,
    on_done: Callback<()>,
}

#[function_component]
fn BatchForm(FormProps { job, on_done }: &FormProps) -> Html {
    let (app, state, form) = (use_app(), use_model(), use_state_eq(UnitsForm::default));
    let request = form.count().ok().map(|count| job.batch_request(form.table.as_deref(), count));
    let query = use_query(request.clone());
    let report = query.current().filter(|_| request.is_some());
    let result = report.and_then(|report| report.result.as_ref());
    let repeats = result.and_then(|result| result.repeats(&state.unit_log.all));

    let on_table = {
        let form = form.clone();
        Callback::from(move |table| form.set(UnitsForm { table, ..UnitsForm::default() }))
    };
    let on_count = {
        let form = form.clone();
        Callback::from(move |count| form.set(UnitsForm { count, ..UnitsForm::clone(&form) }))
    };
    let on_press = result.and(request.clone()).map(|request| {
        let (on_done, repeats) = (on_done.clone(), repeats.clone());
        app.task(move |app, ()| {
            on_done.emit(());
            let (request, repeats) = (request.clone(), repeats.clone());
            async move { _ = jobs::deliver(&app, request, repeats).await }
        })
    });
    let counted = Vec::from_iter(job.identifiers().map(|variable| variable.title())).join(", ");
    let diagnostics = report.into_iter().flat_map(|report| &report.diagnostics);
    let diagnostics = diagnostics.filter(|found| Some(found.message()) != repeats.as_deref());
    let count_problem = form.count().err().filter(|_| !form.count.is_empty());
    let value_problems =
        report.into_iter().flat_map(|report| report.value_problems.iter().map(|(_, problem)| problem));
    html! {
        <>
            <div class="units">
                <TablePicker table={form.table.clone()} on_change={on_table} />
                <div class="form">
                    <Field
                        label="How many units"
                        kind="variable"
                        text={form.count.clone()}
                        placeholder={form.table.is_some().then_some("All rows")}
                        note={count_problem.map_or(FieldNote::None, FieldNote::Problem)}
                        on_input={on_count}
                    />
                </div>
                <p class="muted">
                    {format!("Without a table, these count up from the values under “This unit”: {counted}. Any other value there applies to every unit.")}
                </p>
            </div>
            <div class="units-outcome" role="status" aria-label="Contents of the ZIP" tabindex="0">
                if request.is_some() && query.is_pending() {
                    <p class="muted">{"Checking each unit…"}</p>
                }
                {result.map(describe)}
                {repeats.clone().map(|text| html! { <Message tone={Tone::Warning} {text} /> })}
                for problem in value_problems.chain(query.failure().map(AttrValue::as_str)) {
                    <Message tone={Tone::Error} text={problem.to_owned()} />
                }
                for diagnostic in diagnostics {
                    <DiagnosticMessage diagnostic={diagnostic.clone()} />
                }
            </div>
            <Button class="primary" label={if repeats.is_some() { "Download the ZIP anyway" } else { "Download the ZIP" }} {on_press} />
        </>
    }
}

fn describe(JobResult { units, .. }: &JobResult) -> Html {
    let name =
        |unit: Option<&LoggedUnit>| unit.map(|unit| printable(unit.file.as_bytes())).unwrap_or_default();
    let (units, first, last) = (count(units.len() as u64, "unit"), name(units.first()), name(units.last()));
    html! { <p>{format!("The ZIP has the files of {units}, from {first} to {last}, with a list and a manifest.")}</p> }
}
