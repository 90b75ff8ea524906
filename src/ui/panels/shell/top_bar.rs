//! The page's header.

use yew::prelude::*;

use crate::ui::client::{incoming, use_app, use_model};
use crate::ui::state::{Action, Dialog};
use crate::ui::widgets::{Button, Select};
use crate::worker::protocol::Choice;

#[function_component]
pub fn TopBar() -> Html {
    let (app, state) = (use_app(), use_model());
    let themes =
        vec![Choice::new("auto", "System"), Choice::new("light", "Light"), Choice::new("dark", "Dark")];
    html! {
        <header class="top">
            <h1>{"Hexdrop"}</h1>
            <span class="offline" role="status">
                if state.works_offline {
                    <span>{"Ready for offline use"}</span>
                }
            </span>
            <div class="actions">
                <Button label="Open" on_press={app.handler(|app, ()| incoming::pick(app))} />
                <Button label="Paste" on_press={app.callback(|()| Action::OpenDialog(Dialog::Paste))} />
                <Button label="Help" on_press={app.callback(|()| Action::OpenDialog(Dialog::Help))} />
            </div>
            <Select
                class="unlabelled"
                label="Theme"
                value={state.settings.theme().to_owned()}
                choices={themes}
                on_change={app.callback(Action::SetTheme)}
            />
        </header>
    }
}
