//! The line that shows what kind of firmware was recognised.

use std::rc::Rc;

use hexdrop_core::address::hex_address;
use yew::prelude::*;

use super::memory::{go_to, save};
use crate::ui::client::{App, Query, use_app, use_model};
use crate::ui::state::{Edit, FieldId, Tab, TabId};
use crate::ui::widgets::Button;
use crate::worker::protocol::{ExtractFormat, Finding, OverviewOf, SeekTarget, SuggestedAction};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
    /// The size of the file's data, or 0 if it is not known.
    #[prop_or_default]
    pub size: u64,
}

/// With this much data the findings arrive noticeably later than the rows, so space is reserved for them from the
/// start.
const LARGE_FILE_SIZE: u64 = 1 << 20;

#[function_component]
pub fn Findings(Props { tab, overview: query, size }: &Props) -> Html {
    let (app, id, is_compact) = (use_app(), tab.id, use_model().config.is_compact);
    // Editing bytes may invalidate the findings. The line then keeps its space, so that the rows do not shift.
    let reserves_space = use_mut_ref(|| false);
    *reserves_space.borrow_mut() |=
        *size >= LARGE_FILE_SIZE || query.last().is_some_and(|overview| !overview.findings.is_empty());
    if is_compact || !*reserves_space.borrow() {
        return Html::default();
    }
    let Some(overview) = query.current_or_stale() else {
        return html! { <div class="findings" /> };
    };
    let is_current = !query.is_pending();
    let finding = |(index, finding): (usize, &Finding)| {
        let Finding { address, summary, is_warning, offer, .. } = finding;
        let target = SeekTarget::Data(*address);
        html! {
            <span key={index} class={classes!("finding", is_warning.then_some("verdict warning"))}>
                <Button
                    class="link"
                    label={summary.clone()}
                    tooltip={format!("Show in memory at {}", hex_address(*address))}
                    on_press={app.task(move |app, ()| go_to(app, id, target.clone()))}
                />
                {offer.as_ref().map(|offer| offer_button(&app, id, offer, is_current))}
            </span>
        }
    };
    html! {
        <div class={classes!("findings", query.is_pending().then_some("stale"))} role="group" aria-label="Findings">
            {for overview.findings.iter().enumerate().map(finding)}
            if let Some(likely) = overview.suggested_address.as_ref().filter(|_| !tab.is_merge()) {
                <Button
                    label={format!("Load it at {}", likely.address)}
                    tooltip="The address implied by the vector table"
                    on_press={is_current.then(|| {
                        let choice = Edit::Choose(FieldId::Input(likely.option.clone()), likely.address.to_string());
                        app.edit(id, move |()| choice.clone())
                    })}
                    disappears_on_press=true
                />
            }
        </div>
    }
}

fn offer_button(app: &App, tab: TabId, offer: &SuggestedAction, is_current: bool) -> Html {
    match offer.clone() {
        SuggestedAction::Step { label, line } => {
            let add = app.edit(tab, move |()| Edit::InsertSteps { lines: vec![line.clone()], before: None });
            html! { <Button {label} on_press={is_current.then_some(add)} disappears_on_press=true /> }
        }
        SuggestedAction::SaveSeparately { name, range } => {
            let suffix = format!("{}.hex", name.to_lowercase().replace(' ', "-"));
            let on_press = app
                .task(move |app, ()| save(app, tab, range.clone(), ExtractFormat::IntelHex, suffix.clone()));
            html! { <Button label={format!("Save {name}")} tooltip="As a separate Intel HEX file, from address 0" {on_press} /> }
        }
    }
}
