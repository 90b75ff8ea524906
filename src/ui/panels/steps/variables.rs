//! A field for each variable that the steps name.

use std::rc::Rc;

use yew::prelude::*;

use crate::ui::client::use_model;
use crate::ui::panels::form::VariableField;
use crate::ui::state::Tab;
use crate::ui::widgets::Note;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn Variables(Props { tab }: &Props) -> Html {
    let work = use_model().work(tab);
    let names = work.variable_names();
    let note = |name: &str| match work.variables.get(name) {
        Some(_) => Note::None,
        None => Note::Problem("Fill this in.".to_owned()),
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
