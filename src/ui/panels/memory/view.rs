//! The bytes of the image after its steps, with all that works on them.

use std::rc::Rc;

use gloo_events::EventListener;
use hexdrop_core::address::{Address, Addresses};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::limits::UNASKED_PADDING;
use hexdrop_core::number::count;
use yew::prelude::*;

use super::checksums::ChecksumTable;
use super::finder::Finder;
use super::grid::MemoryGrid;
use super::inspector::Inspector;
use super::search::Search;
use super::selection::SelectionMenu;
use super::status::{Hint, describe};
use super::typing::Typist;
use crate::ui::client::{App, Query, use_app, use_model, use_query};
use crate::ui::state::{Action, Look, Tab, TabId, View};
use crate::ui::widgets::{Button, Fold};
use crate::worker::protocol::{COLUMNS, Inspect, OverviewOf, RecordOf};

/// A window of this width has room for rows of twice the length, beside the inspector and the steps.
const WIDE_WINDOW: f64 = 1880.0;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
    pub has_records: bool,
    /// Is told which addresses can be seen.
    pub on_view: Callback<Option<Addresses>>,
}

#[function_component]
pub fn MemoryView(Props { tab, overview, has_records, on_view }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let (id, editor, selection) = (tab.id, &tab.viewing.editor, tab.viewing.selection());
    let is_plain = state.config.is_compact;
    let has_room = use_is_window_wide() && !state.config.is_element();
    let columns = editor.columns.unwrap_or(if has_room { 2 * COLUMNS } else { COLUMNS });
    let (hint, checksum_requests) = (use_state_eq(Hint::default), use_state(|| 0));
    let on_hint = use_callback(hint.setter(), |text, hint| hint.set(text));
    use_effect_with(editor.cursor, {
        let hint = hint.clone();
        move |_| hint.set(Hint::None)
    });
    let typist = Typist { app: app.clone(), tab: id, overview: overview.clone(), on_hint };

    let inspected = selection.as_ref().filter(|_| state.input_faults(tab).is_empty());
    let inspection = use_query(inspected.map(|range| Inspect {
        work: state.work(tab),
        address: range.start,
        is_little_endian: editor.words.order == ByteOrder::Little,
    }));
    let first_selected = selection.as_ref().and_then(|range| Address::new(range.start));
    let traced = first_selected.zip(tab.source()).filter(|_| *has_records && !tab.is_reshaped());
    let show_record = traced.map(|(address, source)| {
        let question = RecordOf { source, address };
        app.task(move |app, ()| show_record(app, id, question.clone()))
    });
    let on_checksums = {
        let requests = checksum_requests.clone();
        move |()| requests.set(*requests + 1)
    };

    let is_whole = state.faults(tab).is_empty()
        && overview
            .current_or_stale()
            .is_none_or(|overview| overview.remarks.iter().all(|remark| !remark.diagnostic.is_error()));
    let status = match &selection {
        Some(range) => describe(range, inspection.current().map(Rc::as_ref)),
        None => overview.current().map_or(String::new(), |overview| {
            let after = if tab.is_reshaped() && is_whole { ", after the steps" } else { "" };
            let advice = if is_plain { "" } else { " Click one and type to change it." };
            format!("{} in memory{after}.{advice}", count(overview.size, "byte"))
        }),
    };
    // A programmer sums a whole chip, erased bytes included, but no chip spans gaps as wide as these.
    let is_sparse =
        overview.last().is_some_and(|all| all.extent.end - all.extent.start - all.size > UNASKED_PADDING);
    html! {
        <div class="view">
            <Search {tab} has_symbols={overview.last().is_some_and(|overview| overview.symbols > 0)}>
                if !is_plain {
                    <SelectionMenu {tab} typist={typist.clone()} {on_checksums} />
                }
                if *has_records {
                    <Button label="Show its record" on_press={show_record.clone()} />
                }
                <Button
                    label="Clear selection"
                    on_press={selection.as_ref().map(|_| app.look(id, |()| Look::Select(None)))}
                />
            </Search>
            <MemoryGrid {tab} {typist} {columns} {show_record} {on_view}>
                if !is_plain {
                    <Inspector {tab} {columns} {inspection} />
                }
            </MemoryGrid>
            <p class="status" role="status">
                {match &*hint {
                    Hint::None => html! { <span>{status}</span> },
                    Hint::Done(text) => html! { <span class="verdict good">{text}</span> },
                    Hint::Warning(text) => html! { <span class="verdict warning">{text}</span> },
                }}
                if !is_whole {
                    <span class="verdict warning">{"Not final: a field, step or choice is unfinished"}</span>
                }
            </p>
            <div class="under folds">
                <Fold title="Checksums" urgency={*checksum_requests}><ChecksumTable {tab} {is_sparse} /></Fold>
                <Fold title="Find the checksum">
                    <Finder {tab} />
                </Fold>
            </div>
        </div>
    }
}

#[hook]
fn use_is_window_wide() -> bool {
    let measure =
        || web_sys::window().and_then(|window| window.inner_width().ok()?.as_f64()) >= Some(WIDE_WINDOW);
    let is_wide = use_state_eq(measure);
    let setter = is_wide.setter();
    use_effect_with((), move |()| {
        let listener = web_sys::window()
            .map(|window| EventListener::new(&window, "resize", move |_| setter.set(measure())));
        move || drop(listener)
    });
    *is_wide
}

async fn show_record(app: App, tab: TabId, question: RecordOf) {
    if let Some(found) = app.ask(question).await {
        app.dispatch(Action::DismissNotice);
        app.dispatch(Action::Look(tab, Look::JumpTo(View::Records, found.row)));
    }
}
