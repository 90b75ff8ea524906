//! Undo and redo for a tab.

use std::rc::Rc;

use yew::prelude::*;

use crate::ui::client::use_app;
use crate::ui::state::{Action, Tab};
use crate::ui::widgets::Button;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn HistoryButtons(Props { tab }: &Props) -> Html {
    let (app, id) = (use_app(), tab.id);
    let (undo, redo) = (tab.history.next_undo(), tab.history.next_redo());
    html! {
        <div class="history">
            <Button
                class="quiet"
                label="↶"
                name="Undo"
                repeats=true
                tooltip={undo.map_or("Nothing to undo".to_owned(), |cause| format!("Undo {} (Ctrl+Z)", cause.describe()))}
                on_press={undo.map(|_| app.callback(move |()| Action::Undo(id)))}
            />
            <Button
                class="quiet"
                label="↷"
                name="Redo"
                repeats=true
                tooltip={redo.map_or("Nothing to redo".to_owned(), |cause| format!("Redo {} (Ctrl+Y)", cause.describe()))}
                on_press={redo.map(|_| app.callback(move |()| Action::Redo(id)))}
            />
        </div>
    }
}
