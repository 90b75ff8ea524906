//! The latest entries of the log of units.

use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use yew::prelude::*;

use crate::ui::client::{unit_log, use_app, use_model};
use crate::ui::widgets::{Button, Message, Tone, dom};
use crate::worker::protocol::LoggedUnit;

const MAX_ROWS: usize = 8;
const CLEAR_QUESTION: &str = "Hexdrop will no longer warn if a serial number or MAC address of these units is used again. Clear the log?";

#[function_component]
pub fn Log() -> Html {
    let (app, state) = (use_app(), use_model());
    let (units, config) = (state.unit_log.all.units(), &state.config);
    let heading = if config.is_element() { "Made on this page" } else { "Made on this computer" };
    let clear = app.task(|app, ()| async {
        if dom::confirm(CLEAR_QUESTION) {
            unit_log::clear(app).await;
        }
    });
    html! {
        <section class="card unit-log" aria-label={heading}>
            <div class="card-head">
                <h3 class="caption">{heading}</h3>
                <span class="muted">{count(units.len() as u64, "unit")}</span>
                if !units.is_empty() {
                    <Button class="link" label="Save the log" on_press={app.task(|app, ()| unit_log::save(app))} />
                }
                if !config.is_for_one_job && (!units.is_empty() || state.unit_log.problem.is_some()) {
                    <Button class="link" label="Clear the log" on_press={clear} />
                }
            </div>
            if let Some(problem) = &state.unit_log.problem {
                <Message tone={Tone::Warning} text={format!("{problem} A repeated value may go unnoticed.")} />
            }
            <ul>{for units.iter().rev().take(MAX_ROWS).map(row)}</ul>
        </section>
    }
}

fn row(unit: &LoggedUnit) -> Html {
    let identifiers =
        unit.values.iter().filter(|value| value.series.is_some()).map(|value| value.value.as_str());
    let identifiers = Vec::from_iter(identifiers).join(" · ");
    html! {
        <li>
            <span class="mono grow">{printable(if identifiers.is_empty() { &unit.file } else { &identifiers }.as_bytes())}</span>
            <span>{printable(unit.time.as_bytes())}</span>
            if !unit.sum.is_empty() {
                <span>{"sum "}<span class="mono">{printable(unit.sum.as_bytes())}</span></span>
            }
        </li>
    }
}
