//! The page's header.

use yew::prelude::*;

use super::closing::close_all;
use super::tab_bar::TabBar;
use crate::ui::client::{incoming, use_app, use_model};
use crate::ui::state::{Action, Dialog, Keeping};
use crate::ui::widgets::{Button, ManualLink, Popover, Select};
use crate::worker::protocol::Choice;

#[function_component]
pub fn TopBar() -> Html {
    let (app, state) = (use_app(), use_model());
    let themes =
        vec![Choice::new("auto", "System"), Choice::new("light", "Light"), Choice::new("dark", "Dark")];
    let open = |dialog: Dialog| app.callback(move |()| Action::OpenDialog(dialog));
    let has_tabs = !state.tabs.is_empty() && state.job.is_none();
    let answer_offer = app.handler(|app, ()| {
        app.dispatch(Action::SetKeeping(Keeping::Off));
        app.dispatch(Action::OpenDialog(Dialog::Keeping));
    });
    html! {
        <header class="top">
            <h1><span>{"Hexdrop"}</span></h1>
            if has_tabs {
                <TabBar />
            }
            <div class="top-actions">
                // In the header, the offer neither moves nor covers the bytes that the user is editing.
                if state.keeping == Keeping::Offered {
                    <span class="keeping-offer">
                        <Button class="quiet" label={if state.layout().is_narrow() { "Keep work?" } else { "Keep work after a reload?" }} on_press={answer_offer} />
                        <Button class="quiet" label="×" name="Do not keep work" on_press={app.callback(|()| Action::SetKeeping(Keeping::Off))} />
                    </span>
                }
                <Button class="quiet" label="Open" on_press={app.handler(|app, ()| incoming::pick(app))} />
                <ManualLink anchor="contents" label="Manual" is_icon=false />
                <Popover class="quiet" label={html! { "⋯" }} name="Menu" keeps_content=true>
                    <Button class="item closes" label="Paste text" on_press={open(Dialog::Paste)} />
                    if has_tabs {
                        <Button class="item closes" label="Close all" on_press={app.handler(|app, ()| close_all(app))} />
                    }
                    if state.config.can_keep_work() {
                        <Button class="item closes" label="Keep work on this computer" on_press={open(Dialog::Keeping)} />
                    }
                    <Button class="item closes" label="Keyboard shortcuts" on_press={open(Dialog::Shortcuts)} />
                    <Select
                        class="inline"
                        label="Theme"
                        value={state.settings.theme().to_owned()}
                        choices={themes}
                        on_change={app.callback(Action::SetTheme)}
                    />
                    if state.works_offline && !state.tabs.is_empty() {
                        <p class="offline muted">{"Ready for offline use"}</p>
                    }
                </Popover>
            </div>
        </header>
    }
}
