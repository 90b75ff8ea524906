//! Several files as a ZIP, with what it will hold and leave out shown first.

use hexdrop_core::diagnostic::Severity;
use hexdrop_core::number::count;
use yew::prelude::*;

use crate::ui::client::outgoing::Delivery;
use crate::ui::client::{Answer, use_app, use_model, use_query};
use crate::ui::widgets::{Button, DiagnosticRemark, Modal, Remark, Tone};
use crate::worker::protocol::{Batch, BatchEntry, ExportBatch, PlanBatch};

/// A file can have thousands of warnings.
const MOST_REMARKS: usize = 8;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    /// There is none while a field is not valid.
    pub batch: Option<Batch>,
    pub delivery: Delivery,
}

#[function_component]
pub fn BatchButton(Props { label, batch, delivery }: &Props) -> Html {
    let is_open = use_state_eq(|| false);
    let set_open = |open: bool| {
        let is_open = is_open.clone();
        Callback::from(move |()| is_open.set(open))
    };
    html! {
        <>
            <Button class="more" {label} on_press={batch.as_ref().map(|_| set_open(true))} />
            if let Some(batch) = batch.as_ref().filter(|_| *is_open) {
                <Modal title={label} on_close={set_open(false)}>
                    <Contents batch={batch.clone()} delivery={delivery.clone()} on_done={set_open(false)} />
                </Modal>
            }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct ContentsProps {
    batch: Batch,
    delivery: Delivery,
    on_done: Callback<()>,
}

#[function_component]
fn Contents(ContentsProps { batch, delivery, on_done }: &ContentsProps) -> Html {
    let (app, state) = (use_app(), use_model());
    let plan = use_query(Some(PlanBatch(batch.clone())));
    let entries = match &plan.answer {
        Answer::Current(entries) => entries,
        Answer::Pending => return html! { <p class="muted" role="status">{"Checking each file…"}</p> },
        Answer::Failed(why) => return html! { <Remark tone={Tone::Error} text={why} /> },
    };
    let (written, left_out): (Vec<&BatchEntry>, Vec<&BatchEntry>) =
        entries.iter().partition(|entry| entry.file.is_ok());
    let on_press = (!written.is_empty()).then(|| {
        let mut delivery = delivery.clone();
        delivery.covered.retain(|tab| left_out.iter().all(|entry| entry.label != tab.label));
        let (question, on_done) = (ExportBatch(batch.clone()), on_done.clone());
        app.task(move |app, ()| {
            on_done.emit(());
            delivery.clone().download_zip(app, question.clone())
        })
    });
    let (doubtful, sound): (Vec<&BatchEntry>, Vec<&BatchEntry>) =
        written.iter().partition(|entry| has_warnings(entry));
    let format = state.catalog.format(&batch.to).map_or("", |format| &format.name);
    let mut summary = format!(
        "The ZIP holds {}, all as {format} with this tab's options. Each keeps its own start address, header and range.",
        count(written.len() as u64, "file")
    );
    for (entries, fate) in [(&left_out, "Left out"), (&doubtful, "With warnings")] {
        if !entries.is_empty() {
            summary += &format!(" {fate}: {}.", entries.len());
        }
    }
    html! {
        <>
            <p role="status">{summary}</p>
            <ul class="batch" tabindex="0" aria-label="Contents">
                for (index, entry) in left_out.iter().chain(&doubtful).chain(&sound).enumerate() {
                    <li key={index}>{describe(entry)}</li>
                }
            </ul>
            <Button class="primary" label="Download the ZIP" {on_press} />
        </>
    }
}

fn has_warnings(entry: &BatchEntry) -> bool {
    entry.file.iter().flat_map(|file| &file.remarks).any(|remark| remark.severity() == Severity::Warning)
}

fn describe(entry: &BatchEntry) -> Html {
    match &entry.file {
        Err(why) => {
            html! { <Remark tone={Tone::Error} text={format!("{} is left out. {why}", entry.label)} /> }
        }
        Ok(file) => html! {
            <Remark
                tone={if has_warnings(entry) { Tone::Warning } else { Tone::Good }}
                text={format!("{}, {}", file.name, count(file.size, "byte"))}
            >
                for (index, remark) in file.remarks.iter().take(MOST_REMARKS).enumerate() {
                    <DiagnosticRemark key={index} diagnostic={remark.clone()} />
                }
                if file.remarks.len() > MOST_REMARKS {
                    <p class="muted">
                        {format!("PROBLEMS.txt in the ZIP lists all {} remarks.", file.remarks.len())}
                    </p>
                }
            </Remark>
        },
    }
}
