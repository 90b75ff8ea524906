//! Generates one file for each production unit, from counters or a table, and downloads them as a ZIP.

use std::rc::Rc;

use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use hexdrop_jobs::batch::LIST_NAME;
use yew::prelude::*;

use crate::ui::client::outgoing::PendingExport;
use crate::ui::client::{QueryState, use_app, use_query};
use crate::ui::panels::form::VariableField;
use crate::ui::panels::table_picker::TablePicker;
use crate::ui::state::{FieldEntry, Output, Tab, UnitsForm};
use crate::ui::widgets::{
    Button, Checkbox, DiagnosticMessage, Field, FieldNote, Message, Modal, Select, Tone,
};
use crate::worker::protocol::{Choice, Export, ExportUnits, PlanUnits, TableHeadings, Units, UnitsPlan};

const TITLE: &str = "A file for each unit";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub output: Output,
    /// The file name of a single download.
    pub name: FieldEntry,
    pub delivery: PendingExport,
}

#[function_component]
pub fn UnitsButton(Props { output, name, delivery }: &Props) -> Html {
    let (is_open, form) = (use_state_eq(|| false), use_state_eq(UnitsForm::default));
    let set_open = |open: bool| {
        let is_open = is_open.clone();
        Callback::from(move |()| is_open.set(open))
    };
    let ready = output.export().ok().zip(name.value.as_ref().ok().map(|name| output.unit_name(name)));
    html! {
        <>
            <Button class="more" label={TITLE} tooltip={ready.is_none().then_some("Correct the invalid fields first")} on_press={ready.as_ref().map(|_| set_open(true))} />
            if let Some((export, single_name)) = ready.filter(|_| *is_open) {
                <Modal title={TITLE} on_close={set_open(false)}>
                    <Settings tab={output.tab.clone()} export={export.clone()} single_name={single_name.clone()} form={form.clone()} />
                    <UnitsPreview units={form.units(&export, &single_name)} delivery={delivery.clone()} on_done={set_open(false)} />
                </Modal>
            }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct SettingsProps {
    tab: Rc<Tab>,
    export: Export,
    single_name: String,
    form: UseStateHandle<UnitsForm>,
}

/// Returns a callback that applies `change` to the form.
fn form_updater<T>(
    form: &UseStateHandle<UnitsForm>,
    change: impl Fn(&mut UnitsForm, T) + 'static,
) -> Callback<T> {
    let form = form.clone();
    Callback::from(move |value| {
        let mut changed = UnitsForm::clone(&form);
        change(&mut changed, value);
        form.set(changed);
    })
}

#[function_component]
fn Settings(SettingsProps { tab, export, single_name, form }: &SettingsProps) -> Html {
    let (job, has_table) = (&export.job, form.table.is_some());
    let variables = job.variable_names();
    let request = form
        .table
        .as_ref()
        .map(|table| TableHeadings { table: table.bytes.clone(), variables: variables.clone() });
    let headings = use_query(request).current().cloned();
    let column_menu = |name: &str| {
        let columns =
            headings.as_ref()?.iter().map(|heading| Choice::new(heading, printable(heading.as_bytes())));
        let mut choices = vec![Choice::new("", "By its heading")];
        // Keys must be unique, and a repeated heading could not be told apart anyway.
        for choice in columns {
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        let variable = name.to_owned();
        let on_change =
            form_updater(form, move |form, heading: String| form.columns.set(&variable, &heading));
        let value = form.columns.get(name).unwrap_or_default().to_owned();
        Some(html! { <Select label={format!("Column for {name}")} {value} {choices} {on_change} /> })
    };
    let variable = |name: String| {
        let is_counting = form.is_counting(&name, job);
        let meaning = match (is_counting, has_table) {
            (true, _) => "",
            (false, true) => "Only if the table has no such column",
            (false, false) => "The same for every unit",
        };
        let note =
            form.value_problem(&name, job).map_or(FieldNote::Meaning(meaning.to_owned()), FieldNote::Problem);
        let label = if is_counting { format!("First {name}") } else { name.clone() };
        let counted = name.clone();
        let on_change =
            form_updater(form, move |form, counts| _ = form.counting.insert(counted.clone(), counts));
        html! {
            <div key={name.as_str()} class="form">
                <VariableField {tab} name={name.clone()} {label} {note} />
                {column_menu(&name).filter(|_| !is_counting)}
                <Checkbox label={format!("Count {name} up")} is_checked={is_counting} {on_change} />
            </div>
        }
    };
    let name = form.name(single_name, job);
    let name_note = match name.value {
        Err(problem) => FieldNote::Problem(problem),
        Ok(saved) if saved != name.text => FieldNote::Meaning(format!("Saved as {saved}")),
        Ok(_) => FieldNote::None,
    };
    let count_note = match form.count() {
        Ok(_) => FieldNote::None,
        // The field starts empty, and that is not the user's mistake.
        Err(request) if form.count.is_empty() => FieldNote::Meaning(request),
        Err(problem) => FieldNote::Problem(problem),
    };
    let on_table = form_updater(form, |form, table| {
        // Reset the counters and the count, which were chosen for the previous source of values.
        *form = UnitsForm { table, name: form.name.take(), ..UnitsForm::default() };
    });
    html! {
        <div class="units">
            <TablePicker table={form.table.clone()} on_change={on_table} />
            {for variables.into_iter().map(variable)}
            <div class="form">
                <Field
                    label="How many units"
                    kind="variable"
                    text={form.count.clone()}
                    placeholder={has_table.then_some("All rows")}
                    note={count_note}
                    on_input={form_updater(form, |form, text| form.count = text)}
                />
                <Field
                    class="grow"
                    label="Name of each file"
                    text={name.text}
                    note={name_note}
                    on_input={form_updater(form, |form, text| form.name = Some(text))}
                />
            </div>
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct UnitsPreviewProps {
    /// `None` while a field is invalid.
    units: Option<Units>,
    delivery: PendingExport,
    on_done: Callback<()>,
}

#[function_component]
fn UnitsPreview(UnitsPreviewProps { units, delivery, on_done }: &UnitsPreviewProps) -> Html {
    let (app, plan) = (use_app(), use_query(units.clone().map(PlanUnits)));
    let preview = match &plan.state {
        _ if units.is_none() => Html::default(),
        QueryState::Current(plan) => describe(plan),
        QueryState::Pending => html! { <p class="muted">{"Checking each unit…"}</p> },
        QueryState::Failed(reason) => html! { <Message tone={Tone::Error} text={reason} /> },
    };
    let on_press = plan.current().and(units.clone()).map(|units| {
        let (delivery, on_done) = (delivery.clone(), on_done.clone());
        app.task(move |app, ()| {
            on_done.emit(());
            delivery.clone().download_zip(app, ExportUnits(units.clone()))
        })
    });
    html! {
        <>
            <div class="units-outcome" role="status" aria-label="Contents of the ZIP" tabindex="0">{preview}</div>
            <Button class="primary" label="Download the ZIP" {on_press} />
        </>
    }
}

fn describe(UnitsPlan { count: files, size, samples, diagnostics }: &UnitsPlan) -> Html {
    let summary = format!(
        "The ZIP contains {} ({} in total), and {LIST_NAME} with each file's values and checksums.",
        count(*files, "file"),
        count(*size, "byte")
    );
    let is_truncated = *files > samples.len() as u64;
    html! {
        <>
            <p>{summary}</p>
            for (index, diagnostic) in diagnostics.iter().enumerate() {
                <DiagnosticMessage key={index} diagnostic={diagnostic.clone()} />
            }
            <dl class="facts">
                for (index, sample) in samples.iter().enumerate() {
                    <key={index}>
                        <dt>{if is_truncated && index + 1 == samples.len() { "… " } else { "" }}{&sample.label}</dt>
                        <dd class="mono">{&sample.value}</dd>
                    </>
                }
            </dl>
        </>
    }
}
