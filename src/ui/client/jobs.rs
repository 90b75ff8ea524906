//! Opens job files, gives them their inputs, and delivers their outputs.

use std::rc::Rc;

use hexdrop_core::diagnostic::Severity;
use hexdrop_core::options::OptionValues;
use js_sys::Array;
use wasm_bindgen::JsCast;
use web_sys::{Blob, File};

use super::app::App;
use super::connection::RequestError;
use super::files::{read_bytes, snapshot};
use super::host::settled;
use super::outgoing::{download, download_in_turn};
use super::unit_log;
use crate::ui::state::{Action, Delivery, JobChange, JobDocument, JobInputFile, OpenJob};
use crate::worker::protocol::{FindInputs, JobReport, JobResult, ParseJob, RunJob};

/// Shows a job in the operator's view. Returns whether the job is valid.
pub async fn open(app: &App, name: String, bytes: Vec<u8>) -> bool {
    if !app.load_catalog().await {
        return false;
    }
    match app.worker.request(ParseJob(bytes.clone())).await {
        Ok(reply) => {
            app.dispatch(Action::OpenJob(Rc::new(OpenJob::new(JobDocument {
                name,
                bytes,
                outline: reply.response,
            }))));
            unit_log::load(app).await;
            return true;
        }
        Err(RequestError::Rejected(why)) => app.show_error(&format!("The job {name} cannot be used. {why}")),
        Err(RequestError::Stopped(why)) => app.show_error(&format!("The job {name} is not open. {why}")),
        Err(RequestError::Abandoned) => {}
    }
    false
}

/// Opens the job that an element or a technician's file is for, with the files that come with it.
pub async fn open_hosted(app: App, file: File) {
    let bytes = match read_bytes(&file, "a job").await {
        Ok(bytes) => bytes,
        Err(why) => return app.show_error(&why),
    };
    let is_open = open(&app, file.name(), bytes).await;
    let Some(job) = app.state().job.clone().filter(|_| is_open) else { return };
    for (slot, input) in job.outline().inputs.iter().enumerate() {
        match settled(app.host.included_input(&input.name, &input.path)).await.map(JsCast::dyn_into::<File>) {
            Ok(Ok(file)) => {
                let file = JobInputFile {
                    is_included: true,
                    ..JobInputFile::new(app.worker.add_file(file.clone().into()), file.name())
                };
                app.dispatch(Action::ChangeJob(JobChange::Place(file, slot)));
            }
            Ok(Err(_)) => {}
            Err(why) => app.show_error(&why),
        }
    }
}

/// Gives each file to the input that it is meant for, or leaves the choice to the user.
pub async fn offer(app: &App, files: Vec<JobInputFile>) {
    let Some(job) = app.state().job.clone() else { return };
    if job.open_slots().is_empty() {
        files.iter().for_each(|file| app.worker.close_file(file.id));
        return app.show_error("This job includes all its files, so it takes no others.");
    }
    let mut offered = Vec::new();
    for file in files {
        let request =
            FindInputs { job: job.document.bytes.clone(), file: file.source(OptionValues::default()) };
        offered.push((file, app.request(request).await.unwrap_or_default()));
    }
    // The inputs' indices mean nothing in another job.
    if app.state().job.as_ref().is_none_or(|now| now.document != job.document) {
        offered.iter_mut().for_each(|(_, inputs)| inputs.clear());
    }
    app.dispatch(Action::ChangeJob(JobChange::Offer(offered)));
}

/// Gives a file that the user has picked to one input.
pub async fn place(app: App, file: File, slot: usize) {
    match snapshot(&file).await {
        Some(blob) => {
            let file = JobInputFile::new(app.worker.add_file(blob), file.name());
            app.dispatch(Action::ChangeJob(JobChange::Place(file, slot)));
        }
        None => app.show_error(&format!("Cannot read {}.", file.name())),
    }
}

/// Runs the job, logs its units and downloads its outputs. A repeated identifier stops this, unless the user has
/// `accepted` the warning about it. Returns the job's report if nothing was downloaded.
///
/// This does not rely on what the page shows, because a scanner presses Enter before the page has checked its value.
pub async fn deliver(app: &App, request: RunJob, accepted: Option<String>) -> Result<(), JobReport> {
    let Some(job) = app.state().job.clone() else { return Ok(()) };
    // Each unit must be in the log before the next one is checked against it.
    let _turn = app.delivery_lock.lock().await;
    let (report, blob) = app.request_file(RunJob { is_download: true, ..request }).await.unzip();
    unit_log::load(app).await;
    let (report, state) = (report.unwrap_or_default(), app.state());
    let has_same_files = state.job.as_ref().is_some_and(|now| {
        now.document == job.document && now.slots == job.slots && now.file_blocker(Some(&report)).is_none()
    });
    let is_allowed = |result: &&JobResult| {
        let repeats = result.repeats(&state.unit_log.all);
        has_same_files && (repeats.is_none() || repeats == accepted)
    };
    let end = |delivery| app.dispatch(Action::ChangeJob(JobChange::Delivered(job.values.clone(), delivery)));
    let Some((result, blob)) = report.result.as_ref().filter(is_allowed).zip(blob) else {
        end(Delivery::Refused(job.unit_name()));
        return Err(report);
    };
    unit_log::add(app, result.units.clone()).await;

    let (mut files, mut start) = (Vec::new(), 0.0);
    for file in &result.downloads {
        let part =
            blob.slice_with_f64_and_f64(start, start + file.size as f64).expect("any range can be sliced");
        start += file.size as f64;
        if let Some(format) = &file.format {
            app.host.exported(&file.name, format, &part);
        }
        files.push((file.name.clone(), part));
    }
    end(Delivery::Saved {
        names: files.iter().map(|(name, _)| name.clone()).collect(),
        warnings: report
            .diagnostics
            .iter()
            .filter(|found| found.severity() == Severity::Warning)
            .cloned()
            .collect(),
        sheet: result.sheet.clone(),
    });
    download_in_turn(files);
    Ok(())
}

/// Downloads one HTML file with the app, the job, and the files of the inputs in `slots`.
pub async fn save_for_technician(app: App, slots: Vec<usize>) {
    let Some(job) = app.state().job.clone() else { return };
    let inputs = Array::new();
    for slot in slots {
        let Some(file) = &job.slots[slot] else { continue };
        let name = &job.outline().inputs[slot].name;
        inputs.push(&Array::of3(&name.into(), &(&file.name).into(), &app.worker.blob(file.id).into()));
    }
    match settled(app.host.technician_file(&job.document.name, job.document.bytes.clone(), &inputs)).await {
        Ok(page) => download(
            &format!("{}.html", crate::worker::stem(&job.document.name)),
            page.unchecked_ref::<Blob>(),
        ),
        Err(why) => app.show_error(&format!("The file for a technician was not saved. {why}")),
    }
}
