//! Saves the app, the job and some of its files as one HTML file.

use std::rc::Rc;

use hexdrop_core::printable::printable;
use yew::prelude::*;

use crate::ui::client::{jobs, use_app, use_query};
use crate::ui::state::OpenJob;
use crate::ui::widgets::{Button, Checkbox, DialogButton, Message, Tone};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub job: Rc<OpenJob>,
}

#[function_component]
pub fn TechnicianButton(Props { job }: &Props) -> Html {
    let job = job.clone();
    let contents = Callback::from(move |on_done| html! { <TechnicianForm job={job.clone()} {on_done} /> });
    html! { <DialogButton title="Save for a technician" {contents} /> }
}

#[derive(PartialEq, Properties)]
struct FormProps {
    job: Rc<OpenJob>,
    on_done: Callback<()>,
}

#[function_component]
fn TechnicianForm(FormProps { job, on_done }: &FormProps) -> Html {
    let (app, left_out, query) = (use_app(), use_state_eq(Vec::<usize>::new), use_query(Some(job.request())));
    // An included file cannot be replaced, and its warning does not stop a download. So it must be accepted here.
    let report = query.current().map(Rc::as_ref);
    let has_warning = |slot: usize| job.open_warning(slot, report).is_some();
    let is_accepted =
        |slot: usize| report.is_some_and(|report| report.file_problems[slot].is_none()) && !has_warning(slot);
    let row = |slot: usize| {
        let title = job.outline().inputs[slot].title();
        if let Some(file) = job.slots[slot].as_ref().filter(|_| has_warning(slot)) {
            let name = printable(file.name.as_bytes());
            let text =
                format!("{title}: {name} is left out until you accept its warning with “Use it anyway”.");
            return html! { <Message tone={Tone::Warning} {text} /> };
        }
        let Some(file) = job.slots[slot].as_ref().filter(|_| is_accepted(slot)) else {
            return html! { <p class="muted">{format!("{title}: the technician adds this file.")}</p> };
        };
        let is_checked = !left_out.contains(&slot);
        let left_out = left_out.clone();
        let on_change = Callback::from(move |is_included: bool| {
            let others = left_out.iter().copied().filter(|&other| other != slot);
            left_out.set(others.chain((!is_included).then_some(slot)).collect());
        });
        html! { <Checkbox label={format!("{title}: include {}", printable(file.name.as_bytes()))} {is_checked} {on_change} /> }
    };
    let included =
        Vec::from_iter((0..job.slots.len()).filter(|slot| is_accepted(*slot) && !left_out.contains(slot)));
    let on_done = on_done.clone();
    let save = app.task(move |app, ()| {
        on_done.emit(());
        jobs::save_for_technician(app, included.clone())
    });
    html! {
        <>
            <p>
                {"This saves one HTML file that opens straight into this view, without a network. \
                The technician cannot edit the job, or replace a file that you include."}
            </p>
            <div>{for (0..job.slots.len()).map(row)}</div>
            <Button class="primary" label="Save the HTML file" on_press={query.current().map(|_| save)} />
        </>
    }
}
