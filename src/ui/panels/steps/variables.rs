//! A field for each variable that the steps use.

use std::rc::Rc;

use yew::prelude::*;

use crate::ui::client::use_model;
use crate::ui::panels::form::VariableField;
use crate::ui::state::Tab;
use crate::ui::widgets::FieldNote;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn Variables(Props { tab }: &Props) -> Html {
    let job = use_model().job(tab);
    let names = job.variable_names();
    let note = |name: &str| match job.variables.get(name) {
        Some(_) => FieldNote::None,
        None => FieldNote::Problem("Fill this in.".to_owned()),
    };
    html! {
        if !names.is_empty() {
            <div class="variables" role="group" aria-label="Variables">
                <div class="form inline">
                    for name in &names {
                        <VariableField key={name.as_str()} {tab} name={name.clone()} label={format!("Value of {name}")} note={note(name)} />
                    }
                </div>
            </div>
        }
    }
}
