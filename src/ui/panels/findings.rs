//! The line that says what the firmware is.

use std::rc::Rc;

use hexdrop_core::address::hex_address;
use yew::prelude::*;

use super::memory::{go_to, save};
use crate::ui::client::{App, Query, use_app, use_model};
use crate::ui::state::{Edit, FieldId, Tab, TabId};
use crate::ui::widgets::Button;
use crate::worker::protocol::{Extracted, Finding, Offer, OverviewOf, Sought};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
    /// Of the file's data, as far as that is known.
    #[prop_or_default]
    pub size: u64,
}

/// With this much data the findings come noticeably later than the rows, so their line has its room from the start.
const LARGE: u64 = 1 << 20;

#[function_component]
pub fn Findings(Props { tab, overview: query, size }: &Props) -> Html {
    let (app, id, is_plain) = (use_app(), tab.id, use_model().config.is_compact);
    // Typing may spoil what was found. The line keeps its room then, so that the bytes stay where they are.
    let has_room = use_mut_ref(|| false);
    *has_room.borrow_mut() |=
        *size >= LARGE || query.last().is_some_and(|overview| !overview.findings.is_empty());
    if is_plain || !*has_room.borrow() {
        return Html::default();
    }
    let Some(overview) = query.current_or_stale() else {
        return html! { <div class="findings" /> };
    };
    let is_current = !query.is_pending();
    let finding = |(index, finding): (usize, &Finding)| {
        let Finding { address, summary, is_warning, offer, .. } = finding;
        let sought = Sought::Data(*address);
        html! {
            <span key={index} class={classes!("finding", is_warning.then_some("verdict warning"))}>
                <Button
                    class="link"
                    label={summary.clone()}
                    tooltip={format!("Show it, at {}", hex_address(*address))}
                    on_press={app.task(move |app, ()| go_to(app, id, sought.clone()))}
                />
                {offer.as_ref().map(|offer| offer_button(&app, id, offer, is_current))}
            </span>
        }
    };
    html! {
        <div class={classes!("findings", query.is_pending().then_some("stale"))} role="group" aria-label="Findings">
            {for overview.findings.iter().enumerate().map(finding)}
            if let Some(likely) = overview.load_at.as_ref().filter(|_| !tab.is_merge()) {
                <Button
                    label={format!("Load it at {}", likely.address)}
                    tooltip="The address that its vectors imply"
                    on_press={is_current.then(|| {
                        let choice = Edit::Choose(FieldId::Input(likely.option.clone()), likely.address.to_string());
                        app.edit(id, move |()| choice.clone())
                    })}
                    is_one_off=true
                />
            }
        </div>
    }
}

fn offer_button(app: &App, tab: TabId, offer: &Offer, is_current: bool) -> Html {
    match offer.clone() {
        Offer::Step { label, line } => {
            let add = app.edit(tab, move |()| Edit::InsertSteps { lines: vec![line.clone()], before: None });
            html! { <Button {label} on_press={is_current.then_some(add)} is_one_off=true /> }
        }
        Offer::SaveAlone { name, range } => {
            let suffix = format!("{}.hex", name.to_lowercase().replace(' ', "-"));
            let on_press =
                app.task(move |app, ()| save(app, tab, range.clone(), Extracted::Memory, suffix.clone()));
            html! { <Button label={format!("Save {name}")} tooltip="By itself, as Intel HEX from address 0" {on_press} /> }
        }
    }
}
