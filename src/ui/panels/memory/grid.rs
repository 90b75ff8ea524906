//! The grid of bytes, which scrolls to follow the cursor.

use std::rc::Rc;

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::intersection;
use yew::prelude::*;

use super::controls::GridInput;
use super::row::{BytesRow, addresses_in_view, addresses_of, headings};
use super::typing::ByteWriter;
use crate::ui::client::{use_model, use_query};
use crate::ui::panels::printout::{PRINTED_ROWS, Printout};
use crate::ui::state::{Action, Column, Focus, MemoryEditor, Tab, ViewChange};
use crate::ui::widgets::{Message, Tone, VirtualList, VirtualListHandle, use_virtual_list};
use crate::worker::protocol::{COLUMNS, Grid, GridSizeOf, MemoryRow, MemoryRows};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub writer: ByteWriter,
    pub columns: u64,
    pub show_record: Option<Callback<()>>,
    /// Called with the range of visible addresses.
    pub on_visible_range: Callback<Option<AddressRange>>,
    /// The content that is shown next to the rows.
    pub children: Html,
}

#[function_component]
pub fn MemoryGrid(Props { tab, writer, columns, show_record, on_visible_range, children }: &Props) -> Html {
    let (state, editor, columns) = (use_model(), &tab.view_state.editor, *columns);
    let (job, is_compact) = (state.job(tab), !state.config.is_full());
    let cursor_row = editor.cursor.map(|cursor| cursor.at - cursor.at % columns);
    let grid = state.input_errors(tab).is_empty().then(|| Grid { job: job.clone(), columns, cursor_row });

    let shape = use_query(grid.clone().map(GridSizeOf));
    let total = shape.last().map_or(0, |shape| shape.rows);
    let list = use_virtual_list(total, None);
    let rows = use_query(grid.clone().map(|grid| MemoryRows { grid, rows: list.range() }));
    let page = rows.current_or_stale().cloned();
    let is_fresh = grid.is_some()
        && rows.last_was_for(|request| request.grid.job == job && request.grid.columns == columns);
    let awaits_typing =
        !is_fresh && rows.last_was_for(|request| request.grid.job.eq_ignoring_typed_bytes(&job));

    use_reveal(editor.scroll_requests, shape.current().map(|shape| shape.cursor), &list);
    use_effect_with(tab.view_state.focus, {
        let (app, id, list) = (writer.app.clone(), tab.id, list.clone());
        move |focus| {
            if *focus == Some(Focus::Bytes) {
                list.focus();
                app.dispatch(Action::ChangeView(id, ViewChange::Focus(None)));
            }
        }
    });
    let report_view = {
        let (list, page) = (list.clone(), page.clone());
        on_visible_range.reform(move |()| addresses_in_view(&list, page.as_deref()?))
    };
    use_effect({
        let (writer, list, report_view) = (writer.clone(), list.clone(), report_view.clone());
        move || {
            report_view.emit(());
            let listener = if is_compact { None } else { writer.listen_for_pastes(list) };
            move || drop(listener)
        }
    });

    let controls = GridInput {
        writer: writer.clone(),
        list: list.clone(),
        page: page.clone().filter(|_| is_fresh || (awaits_typing && !editor.typed.is_empty())),
        columns,
        show_record: show_record.clone(),
        is_compact,
    };
    let on_mouse = {
        let controls = controls.clone();
        Callback::from(move |event| controls.handle_mouse(&event))
    };
    let row = |(index, row): (u32, &MemoryRow)| {
        let (row, range) =
            (if awaits_typing { with_typed(row, editor) } else { row.clone() }, addresses_of(row));
        // Pass each row only its own part of the selection and cursor, so that other rows are not rendered again.
        let selection = tab
            .view_state
            .selection()
            .map(|selection| intersection(&selection, &range))
            .filter(|part| !part.is_empty());
        let cursor = editor.cursor.map(|cursor| cursor.at).filter(|at| range.contains(at));
        html! { <BytesRow key={index} {row} {selection} {cursor} words={editor.words} /> }
    };
    let class = classes!(
        "grid",
        if editor.column == Column::Hex { "in-hex" } else { "in-text" },
        editor.cursor.and_then(|cursor| cursor.high_digit).map(|_| "half-typed"),
    );
    let layout = state.layout();
    let editor_class = classes!(
        "editor",
        layout.needs_small_text(columns).then_some("small-text"),
        layout.has_inspector_beside(columns).then_some("side-by-side"),
    );
    html! {
        <>
            if let Some(reason) = rows.failure() {
                <div class="under"><Message tone={Tone::Error} text={reason} /></div>
            }
            <Printout<MemoryRows>
                request={is_fresh.then(|| MemoryRows { grid: Grid::new(job.clone()), rows: PRINTED_ROWS })}
                total={(u64::from(total) * columns).div_ceil(COLUMNS) as u32}
            />
            <div class={editor_class}>
                    <div {class} onmousedown={&on_mouse} onmousemove={&on_mouse}>
                        if !is_compact {
                            {headings(columns, editor.words)}
                        }
                        <VirtualList
                            handle={list}
                            name="Memory"
                            first={page.as_ref().map_or(0, |page| page.first)}
                            is_stale={page.is_some() && !is_fresh}
                            onkeydown={move |event| controls.handle_key(&event)}
                            on_scroll={report_view}
                        >
                            {for page.iter().flat_map(|page| page.numbered()).map(row)}
                        </VirtualList>
                    </div>
                    {children.clone()}
            </div>
        </>
    }
}

/// Scrolls to the cursor each time `reveals` changes, as soon as the worker has returned the cursor's row.
#[hook]
fn use_reveal(reveals: u32, row: Option<Option<u32>>, list: &VirtualListHandle) {
    let (done, list) = (use_mut_ref(|| None), list.clone());
    use_effect(move || {
        if let Some(row) = row
            && done.replace(Some(reveals)) != Some(reveals)
        {
            row.into_iter().for_each(|row| list.reveal(row));
        }
    });
}

/// Returns the row with the bytes that were typed after the worker sent it.
fn with_typed(row: &MemoryRow, editor: &MemoryEditor) -> MemoryRow {
    let (range, mut row) = (addresses_of(row), row.clone());
    if let MemoryRow::Bytes { sides, changed, .. } = &mut row {
        for (address, &byte) in editor.typed.range(range.clone()) {
            let column = address - range.start;
            sides[0][column as usize] = Some(byte);
            *changed |= 1 << column;
        }
    }
    row
}
