//! Chooses the CSV file that has the values of a batch's units.

use std::rc::Rc;

use hexdrop_core::printable::printable;
use wasm_bindgen_futures::spawn_local;
use web_sys::File;
use yew::prelude::*;

use crate::ui::client::{files, incoming, use_app};
use crate::ui::state::TableFile;
use crate::ui::widgets::{Button, FileButton, Message, Tone};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub table: Option<Rc<TableFile>>,
    pub on_change: Callback<Option<Rc<TableFile>>>,
}

#[function_component]
pub fn TablePicker(Props { table, on_change }: &Props) -> Html {
    let problem = use_state_eq(|| None::<String>);
    let on_file = {
        let (on_change, problem) = (on_change.clone(), problem.clone());
        Callback::from(move |file: File| {
            let (on_change, problem) = (on_change.clone(), problem.clone());
            spawn_local(async move {
                let bytes = files::read_bytes(&file, "a table").await;
                problem.set(bytes.as_ref().err().cloned());
                on_change.emit(bytes.ok().map(|bytes| Rc::new(TableFile { name: file.name(), bytes })));
            });
        })
    };
    let app = use_app();
    use_effect_with(on_file.clone(), move |on_file| {
        let listener = incoming::intercept_drops(app, on_file.clone());
        move || drop(listener)
    });
    html! {
        <>
            <div class="actions">
                <FileButton label={if table.is_some() { "Use another table…" } else { "Use a table…" }} accept=".csv,.tsv,.txt" {on_file} />
                if let Some(table) = table {
                    <span class="clip">{printable(table.name.as_bytes())}</span>
                    <Button class="quiet" label="×" name="Stop using the table" on_press={on_change.reform(|()| None)} />
                } else {
                    <span class="muted">{"A CSV file with a column for each variable. Or count up:"}</span>
                }
            </div>
            if let Some(problem) = &*problem {
                <Message tone={Tone::Error} text={printable(problem.as_bytes())} />
            }
        </>
    }
}
