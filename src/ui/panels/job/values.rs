//! A field for each variable. Enter goes to the next field and then downloads, so that a barcode scanner can do both.

use std::rc::Rc;

use hexdrop_jobs::release::{Variable, VariableKind};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::ui::client::{App, jobs, use_app, use_model};
use crate::ui::state::{Action, JobChange, OpenJob};
use crate::ui::widgets::{Field, FieldNote, dom};
use crate::worker::protocol::JobReport;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub job: Rc<OpenJob>,
    pub report: Option<Rc<JobReport>>,
}

#[function_component]
pub fn Values(Props { job, report }: &Props) -> Html {
    let (app, is_element) = (use_app(), use_model().config.is_element());
    let has_files = report.is_some() && job.file_blocker(report.as_deref()).is_none();
    {
        // An element must not take the focus from the page around it.
        let (app, first_empty) = (app.clone(), job.first_wrong_value(None).filter(|_| !is_element));
        use_effect_with(has_files, move |&has_files| {
            if let Some(index) =
                first_empty.filter(|_| has_files && dom::find(&app.root, "input:focus").is_none())
            {
                select_field(&app, index);
            }
        });
    }
    let field = |(index, variable): (usize, &Variable)| {
        let problem = report.as_ref().and_then(|report| report.value_problems.get(&variable.name));
        let name = variable.name.clone();
        let digits = if variable.is_eui64() { "16 hex digits" } else { "12 hex digits" };
        let onkeydown = app.handler(move |app, event: KeyboardEvent| {
            if event.key() == "Enter" && !event.repeat() {
                press_enter(app, index);
            }
        });
        html! {
            <Field
                key={index}
                class={classes!(variable.series().map(|_| "identifier"))}
                label={variable.title().to_owned()}
                text={job.values.get(&variable.name).unwrap_or_default().to_owned()}
                placeholder={(variable.kind == VariableKind::Mac).then_some(digits)}
                note={problem.map_or(FieldNote::None, |problem| FieldNote::Problem(problem.to_owned()))}
                on_input={app.callback(move |text| Action::ChangeJob(JobChange::Type { variable: name.clone(), text }))}
                {onkeydown}
            />
        }
    };
    html! {
        <section class="card values" aria-label="This unit">
            <div class="card-head">
                <h3 class="caption">{"This unit"}</h3>
                <span class="muted">{"Enter goes to the next field, and then downloads."}</span>
            </div>
            <div class="form">{for job.outline().variables.iter().enumerate().map(field)}</div>
        </section>
    }
}

/// Focuses a field and selects its text, so that the next scan replaces the text.
fn select_field(app: &App, index: usize) {
    if let Some(input) = dom::find(&app.root, &format!(".values .field:nth-child({}) input", index + 1)) {
        _ = input.focus();
        input.unchecked_into::<HtmlInputElement>().select();
    }
}

fn press_enter(app: &App, index: usize) {
    let Some(job) = app.state().job.clone() else { return };
    let mut later = job.outline().variables.iter().enumerate().skip(index + 1);
    match later.find(|(_, variable)| variable.series().is_some() || job.is_empty(variable)) {
        Some((next, _)) => select_field(app, next),
        None => download_unit(app, None),
    }
}

/// Downloads the unit, and moves the focus to where the next scan belongs.
///
/// That is the first identifier even if a later value is refused. An operator who goes on to the next unit without
/// looking would otherwise make a unit with the values of two labels.
pub fn download_unit(app: &App, accepted: Option<String>) {
    let Some(job) = app.state().job.clone() else { return };
    let first_identifier = job.outline().variables.iter().position(|variable| variable.series().is_some());
    if let Some(first) = first_identifier {
        select_field(app, first);
    }
    let app = app.clone();
    spawn_local(async move {
        if let Err(report) = jobs::deliver(&app, job.request(), accepted).await
            && first_identifier.is_none()
            // Selecting a field while the user types again would cut that value short.
            && app.state().job.as_ref().is_some_and(|now| now.values == job.values)
            && let Some(wrong) = job.first_wrong_value(Some(&report))
        {
            select_field(&app, wrong);
        }
    });
}
