//! Downloads several files as a ZIP, after showing which are included and which are left out.

use hexdrop_core::diagnostic::Severity;
use hexdrop_core::number::count;
use yew::prelude::*;

use crate::ui::client::outgoing::PendingExport;
use crate::ui::client::{QueryState, use_app, use_model, use_query};
use crate::ui::widgets::{Button, DiagnosticMessage, Message, Tone};
use crate::worker::protocol::{Batch, BatchEntry, ExportBatch, PlanBatch};

/// A file can have thousands of warnings.
const MAX_DIAGNOSTICS: usize = 8;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub batch: Batch,
    pub delivery: PendingExport,
    pub on_done: Callback<()>,
}

/// The content of the dialog.
#[function_component]
pub fn ZipContents(Props { batch, delivery, on_done }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let plan = use_query(Some(PlanBatch(batch.clone())));
    let entries = match &plan.state {
        QueryState::Current(entries) => entries,
        QueryState::Pending => return html! { <p class="muted" role="status">{"Checking each file…"}</p> },
        QueryState::Failed(reason) => return html! { <Message tone={Tone::Error} text={reason} /> },
    };
    let (written, left_out): (Vec<&BatchEntry>, Vec<&BatchEntry>) =
        entries.iter().partition(|entry| entry.file.is_ok());
    let on_press = (!written.is_empty()).then(|| {
        let mut delivery = delivery.clone();
        delivery.covered.retain(|tab| left_out.iter().all(|entry| entry.label != tab.label));
        let (request, on_done) = (ExportBatch(batch.clone()), on_done.clone());
        app.task(move |app, ()| {
            on_done.emit(());
            delivery.clone().download_zip(app, request.clone())
        })
    });
    let (with_warnings, clean): (Vec<&BatchEntry>, Vec<&BatchEntry>) =
        written.iter().partition(|entry| has_warnings(entry));
    let format = state.catalog.format(&batch.to).map_or("", |format| &format.name);
    let mut summary = format!(
        "The ZIP contains {}, all as {format} with this tab's options. Each keeps its own start address, header and range.",
        count(written.len() as u64, "file")
    );
    for (entries, heading) in [(&left_out, "Left out"), (&with_warnings, "With warnings")] {
        if !entries.is_empty() {
            summary += &format!(" {heading}: {}.", entries.len());
        }
    }
    html! {
        <>
            <p role="status">{summary}</p>
            <ul class="batch" tabindex="0" aria-label="Contents">
                for (index, entry) in left_out.iter().chain(&with_warnings).chain(&clean).enumerate() {
                    <li key={index}>{describe(entry)}</li>
                }
            </ul>
            <Button class="primary" label="Download the ZIP" {on_press} />
        </>
    }
}

fn has_warnings(entry: &BatchEntry) -> bool {
    entry
        .file
        .iter()
        .flat_map(|file| &file.diagnostics)
        .any(|diagnostic| diagnostic.severity() == Severity::Warning)
}

fn describe(entry: &BatchEntry) -> Html {
    match &entry.file {
        Err(reason) => {
            html! { <Message tone={Tone::Error} text={format!("{} is left out. {reason}", entry.label)} /> }
        }
        Ok(file) => html! {
            <Message
                tone={if has_warnings(entry) { Tone::Warning } else { Tone::Success }}
                text={format!("{}, {}, from {}", file.name, count(file.size, "byte"), entry.label)}
            >
                for (index, diagnostic) in file.diagnostics.iter().take(MAX_DIAGNOSTICS).enumerate() {
                    <DiagnosticMessage key={index} diagnostic={diagnostic.clone()} />
                }
                if file.diagnostics.len() > MAX_DIAGNOSTICS {
                    <p class="muted">
                        {format!("PROBLEMS.txt in the ZIP lists all {} messages.", file.diagnostics.len())}
                    </p>
                }
            </Message>
        },
    }
}
