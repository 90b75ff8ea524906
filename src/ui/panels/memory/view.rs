//! The memory view: the bytes of the processed image, and the tools that work on them.

use std::rc::Rc;

use gloo_events::EventListener;
use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::limits::MAX_IMPLICIT_PADDING;
use hexdrop_core::number::count;
use yew::prelude::*;

use super::checksums::ChecksumTable;
use super::finder::ChecksumFinder;
use super::grid::MemoryGrid;
use super::inspector::Inspector;
use super::search::Search;
use super::selection::SelectionMenu;
use super::status::{StatusMessage, describe};
use super::typing::ByteWriter;
use crate::ui::client::{App, Query, use_app, use_model, use_query};
use crate::ui::state::{Action, Cursor, Tab, TabId, View, ViewChange};
use crate::ui::widgets::{Button, Collapsible};
use crate::worker::protocol::{COLUMNS, Inspect, OverviewOf, RecordOf};

/// A window this wide has space for rows of twice the length, next to the inspector and the steps.
const WIDE_WINDOW: f64 = 1880.0;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
    pub has_records: bool,
    /// Called with the range of visible addresses.
    pub on_visible_range: Callback<Option<AddressRange>>,
}

/// Returns the hint for the status line, and a callback that sets it. The hint is cleared when the cursor moves.
#[hook]
fn use_hint(tab: TabId, cursor: Option<Cursor>) -> (StatusMessage, Callback<StatusMessage>) {
    let app = use_app();
    let hint = use_state_eq(StatusMessage::default);
    // An effect can run after later keystrokes, and must not clear a hint that one of those has set.
    let cursor_at_hint = use_mut_ref(|| None);
    let on_hint = use_callback((app.clone(), tab, hint.setter()), {
        let cursor_at_hint = cursor_at_hint.clone();
        move |message, (app, tab, hint)| {
            *cursor_at_hint.borrow_mut() = latest_cursor(app, *tab);
            hint.set(message);
        }
    });
    let set_hint = hint.setter();
    use_effect_with(cursor, move |_| {
        if *cursor_at_hint.borrow() != latest_cursor(&app, tab) {
            set_hint.set(StatusMessage::None);
        }
    });
    ((*hint).clone(), on_hint)
}

fn latest_cursor(app: &App, tab: TabId) -> Option<Cursor> {
    app.state().tab(tab)?.view_state.editor.cursor
}

#[function_component]
pub fn MemoryView(Props { tab, overview, has_records, on_visible_range }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let (id, editor, selection) = (tab.id, &tab.view_state.editor, tab.view_state.selection());
    let is_compact = state.config.is_compact;
    let has_room = use_is_window_wide() && !state.config.is_element();
    let columns = editor.columns.unwrap_or(if has_room { 2 * COLUMNS } else { COLUMNS });
    let checksum_requests = use_state(|| 0);
    let (hint, on_hint) = use_hint(id, editor.cursor);
    let writer = ByteWriter { app: app.clone(), tab: id, overview: overview.clone(), on_hint };

    let inspected = selection.as_ref().filter(|_| state.input_errors(tab).is_empty());
    let inspection = use_query(inspected.map(|range| Inspect {
        job: state.job(tab),
        address: range.start,
        is_little_endian: editor.words.order == ByteOrder::Little,
    }));
    let first_selected = selection.as_ref().and_then(|range| Address::new(range.start));
    let record_lookup = first_selected.zip(tab.source()).filter(|_| *has_records && !tab.has_enabled_steps());
    let show_record = record_lookup.map(|(address, source)| {
        let request = RecordOf { source, address };
        app.task(move |app, ()| show_record(app, id, request.clone()))
    });
    let on_checksums = {
        let requests = checksum_requests.clone();
        move |()| requests.set(*requests + 1)
    };

    let is_complete = state.field_errors(tab).is_empty()
        && overview
            .current_or_stale()
            .is_none_or(|overview| overview.diagnostics.iter().all(|staged| !staged.diagnostic.is_error()));
    let status = match &selection {
        Some(range) => describe(range, inspection.current().map(Rc::as_ref)),
        None => overview.current().map_or(String::new(), |overview| {
            let after = if tab.has_enabled_steps() && is_complete { ", after the steps" } else { "" };
            let advice = if is_compact { "" } else { " Click a byte and type to change it." };
            format!("{} in memory{after}.{advice}", count(overview.size, "byte"))
        }),
    };
    // A device programmer sums a whole chip, including erased bytes. Gaps this wide cannot be in one chip.
    let is_sparse = overview
        .last()
        .is_some_and(|all| all.extent.end - all.extent.start - all.size > MAX_IMPLICIT_PADDING);
    html! {
        <div class="view">
            <Search {tab} has_symbols={overview.last().is_some_and(|overview| overview.symbols > 0)}>
                if !is_compact {
                    <SelectionMenu {tab} writer={writer.clone()} {on_checksums} />
                }
                if *has_records {
                    <Button label="Show record" on_press={show_record.clone()} />
                }
                <Button
                    label="Clear selection"
                    on_press={selection.as_ref().map(|_| app.change_view(id, |()| ViewChange::Select(None)))}
                />
            </Search>
            <MemoryGrid {tab} {writer} {columns} {show_record} {on_visible_range}>
                if !is_compact {
                    <Inspector {tab} {columns} {inspection} />
                }
            </MemoryGrid>
            <p class="status" role="status">
                {match &hint {
                    StatusMessage::None => html! { <span>{status}</span> },
                    StatusMessage::Done(text) => html! { <span class="verdict good">{text}</span> },
                    StatusMessage::Warning(text) => html! { <span class="verdict warning">{text}</span> },
                }}
                if !is_complete {
                    <span class="verdict warning">{"Not final: a field, step or choice is unfinished"}</span>
                }
            </p>
            <div class="under folds">
                <Collapsible title="Checksums" open_trigger={*checksum_requests}><ChecksumTable {tab} {is_sparse} /></Collapsible>
                <Collapsible title="Find the checksum">
                    <ChecksumFinder {tab} />
                </Collapsible>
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

async fn show_record(app: App, tab: TabId, request: RecordOf) {
    if let Some(found) = app.request(request).await {
        app.dispatch(Action::DismissNotice);
        app.dispatch(Action::ChangeView(tab, ViewChange::JumpTo(View::Records, found.row)));
    }
}
