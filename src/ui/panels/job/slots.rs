//! The job's inputs with their files, and the question about a file that could be for several inputs.

use std::rc::Rc;

use hexdrop_core::address::{inclusive_range_text, parse_range};
use hexdrop_core::printable::printable;
use hexdrop_jobs::release::InputOutline;
use yew::prelude::*;

use crate::ui::client::{App, jobs, use_app};
use crate::ui::state::{Action, JobChange, JobInputFile, OpenJob};
use crate::ui::widgets::{Button, FileButton, Message, Tone};
use crate::worker::protocol::JobReport;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub job: Rc<OpenJob>,
    pub report: Option<Rc<JobReport>>,
}

#[function_component]
pub fn Slots(Props { job, report }: &Props) -> Html {
    let app = use_app();
    let row = |(slot, input): (usize, &InputOutline)| {
        let (file, title) = (job.slots[slot].as_ref(), input.title());
        let problem = report.as_ref().and_then(|report| report.file_problems.get(slot));
        let warning = report.as_ref().and_then(|report| report.file_warnings.get(slot)?.clone());
        let confirm = file.filter(|_| job.open_warning(slot, report.as_deref()).is_some()).map(|file| {
            let confirmed = JobInputFile { is_confirmed: true, ..file.clone() };
            app.callback(move |()| Action::ChangeJob(JobChange::Place(confirmed.clone(), slot)))
        });
        let (tone, status) = match (file, problem) {
            (None, _) => (Tone::Note, describe_wanted(input)),
            (Some(_), None) => (Tone::Note, "Checking…".to_owned()),
            (Some(_), Some(Some(_))) => (Tone::Error, "Refused".to_owned()),
            (Some(file), Some(None)) if warning.is_some() => (Tone::Warning, describe_accepted(input, file)),
            (Some(file), Some(None)) => (Tone::Success, describe_accepted(input, file)),
        };
        let label = if file.is_some() { "Replace" } else { "Choose" };
        html! {
            <li key={slot}>
                <div class={classes!("check-row", tone.class())}>
                    <strong>{title}</strong>
                    <span class="subject">{file.map(|file| printable(file.name.as_bytes()))}</span>
                    <span class="status-text">{status}</span>
                    if file.is_none_or(|file| !file.is_included) {
                        <FileButton
                            {label}
                            name={format!("{label} the file for {title}")}
                            on_file={app.task(move |app, file| jobs::place(app, file, slot))}
                        />
                    }
                </div>
                if let Some(Some(problem)) = problem {
                    <Message tone={Tone::Error} text={problem.clone()} />
                } else if let Some(text) = warning {
                    <Message tone={Tone::Warning} {text}>
                        if confirm.is_some() {
                            <div class="actions"><Button label="Use it anyway" on_press={confirm} disappears_on_press=true /></div>
                        }
                    </Message>
                }
            </li>
        }
    };
    html! {
        <section class="card slots" aria-label="Files">
            <div class="card-head">
                <h3 class="caption">{"Files"}</h3>
                if job.slots.contains(&None) {
                    <span class="muted">{"Drop the files here, in any order."}</span>
                }
            </div>
            <ul aria-live="polite">{for job.outline().inputs.iter().enumerate().map(row)}</ul>
            <div class="messages" role="alert">{for job.unplaced.iter().map(|file| question(&app, job, file))}</div>
        </section>
    }
}

fn allowed_range(input: &InputOutline) -> Option<String> {
    parse_range(&input.within).ok().map(|range| inclusive_range_text(&range))
}

fn describe_wanted(input: &InputOutline) -> String {
    let file_name = input.path.rsplit('/').next().filter(|name| !name.is_empty());
    match (file_name, allowed_range(input)) {
        (Some(name), _) if !input.sha256.is_empty() => format!("Needs exactly {name}"),
        (_, Some(range)) => format!("Needs a file for {range}"),
        (Some(name), None) => format!("Needs a file such as {name}"),
        (None, None) => "Needs a file".to_owned(),
    }
}

fn describe_accepted(input: &InputOutline, file: &JobInputFile) -> String {
    match allowed_range(input) {
        _ if file.is_included => "Included in the job".to_owned(),
        _ if !input.sha256.is_empty() => "The approved file".to_owned(),
        Some(range) => format!("Fits {range}"),
        None => "Readable. The job accepts any file here.".to_owned(),
    }
}

fn question(app: &App, job: &OpenJob, file: &JobInputFile) -> Html {
    let (id, name, slots) = (file.id, printable(file.name.as_bytes()), job.open_slots());
    let text = format!("Which input is {name} for?");
    let answer = |slot: usize| {
        let file = file.clone();
        let on_press = app.callback(move |()| Action::ChangeJob(JobChange::Place(file.clone(), slot)));
        html! { <Button label={job.outline().inputs[slot].title().to_owned()} {on_press} disappears_on_press=true /> }
    };
    html! {
        <Message key={id.0} tone={Tone::Warning} {text}>
            <div class="actions">
                {for slots.into_iter().map(answer)}
                <Button
                    label="Do not use it"
                    on_press={app.callback(move |()| Action::ChangeJob(JobChange::Discard(id)))}
                    disappears_on_press=true
                />
            </div>
        </Message>
    }
}
