//! The start page: the drop target, and the tasks that can be tried with sample files.

use yew::prelude::*;

use crate::ui::client::{App, incoming, use_app, use_model};
use crate::ui::state::{Action, Dialog, HostKind, SAMPLE_TASKS, SampleTask};
use crate::ui::widgets::Button;

/// The best-known formats. The rest are only counted.
const NAMED_FORMATS: [&str; 5] = ["Intel HEX", "S-record", "ELF", "UF2", "raw binary"];

#[function_component]
pub fn Welcome() -> Html {
    let (app, state) = (use_app(), use_model());
    let config = &state.config;
    // The catalogue is empty until the worker has started.
    let readable = state.catalog.formats.iter().filter(|format| format.is_readable).count();
    let more = readable
        .checked_sub(NAMED_FORMATS.len())
        .map_or("more formats".to_owned(), |more| format!("{more} more formats"));
    let open = |dialog: Dialog| app.callback(move |()| Action::OpenDialog(dialog));
    html! {
        <div class="welcome">
            <div class="drop-target">
                <@{if config.is_element() { "p" } else { "h2" }} class="headline">
                    {"Drop a firmware file to check and convert it"}
                </@>
                <p class="muted">
                    {NAMED_FORMATS.join(", ")}
                    {" and "}
                    <Button class="link formats" label={more} on_press={open(Dialog::Formats)} />
                    {". Files never leave this computer."}
                </p>
                <div class="actions">
                    <Button class="primary" label="Choose files" on_press={app.handler(|app, ()| incoming::pick(app))} />
                    <Button label="Paste text" on_press={open(Dialog::Paste)} />
                </div>
            </div>
            if !config.is_element() {
                <h2 class="caption">{"Try it with sample files"}</h2>
                <div class="tasks">{for SAMPLE_TASKS.iter().map(|task| task_card(&app, task))}</div>
            }
            if config.host_kind == HostKind::ServedPage {
                <p class="footer muted">
                    <span class="offline" role="status">
                        if state.works_offline {
                            <span>{"Ready for offline use"}</span>
                        }
                    </span>
                    <a href="hexdrop.html" download="hexdrop.html">{"Save as one HTML file"}</a>
                </p>
            }
        </div>
    }
}

fn task_card(app: &App, task: &'static SampleTask) -> Html {
    let open = app.task(move |app, ()| incoming::open_sample(app, task));
    html! { <Button class="task" label={task.title} suffix={task.description} tooltip={task.description} on_press={open} disappears_on_press=true /> }
}
