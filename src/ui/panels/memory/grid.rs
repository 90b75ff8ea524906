//! The rows of bytes, which follow the cursor.

use std::rc::Rc;

use hexdrop_core::address::Addresses;
use hexdrop_core::image::shared;
use yew::prelude::*;

use super::controls::Controls;
use super::row::{BytesRow, addresses_in_view, addresses_of, headings};
use super::typing::Typist;
use crate::ui::client::{use_model, use_query};
use crate::ui::panels::printout::{PRINTED_ROWS, Printout};
use crate::ui::state::{Action, Column, Editor, Focus, Look, Tab};
use crate::ui::widgets::{Remark, Tone, VirtualList, VirtualListHandle, use_virtual_list};
use crate::worker::protocol::{COLUMNS, Grid, MemoryRow, MemoryRows, ShapeOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub typist: Typist,
    pub columns: u64,
    pub show_record: Option<Callback<()>>,
    /// Is told which addresses can be seen.
    pub on_view: Callback<Option<Addresses>>,
    /// What stands beside the rows.
    pub children: Html,
}

#[function_component]
pub fn MemoryGrid(Props { tab, typist, columns, show_record, on_view, children }: &Props) -> Html {
    let (state, editor, columns) = (use_model(), &tab.viewing.editor, *columns);
    let (work, is_plain) = (state.work(tab), state.config.is_compact);
    let cursor_row = editor.cursor.map(|cursor| cursor.at - cursor.at % columns);
    let grid = state.input_faults(tab).is_empty().then(|| Grid { work: work.clone(), columns, cursor_row });

    let shape = use_query(grid.clone().map(ShapeOf));
    let total = shape.last().map_or(0, |shape| shape.rows);
    let list = use_virtual_list(total, None);
    let rows = use_query(grid.clone().map(|grid| MemoryRows { grid, rows: list.range() }));
    let page = rows.current_or_stale().cloned();
    let is_fresh =
        grid.is_some() && rows.last_was_for(|asked| asked.grid.work == work && asked.grid.columns == columns);
    let awaits_typing = !is_fresh && rows.last_was_for(|asked| asked.grid.work.is_same_but_for_typing(&work));

    use_reveal(editor.reveals, shape.current().map(|shape| shape.cursor), &list);
    use_effect_with(tab.viewing.focus, {
        let (app, id, list) = (typist.app.clone(), tab.id, list.clone());
        move |focus| {
            if *focus == Some(Focus::Bytes) {
                list.focus();
                app.dispatch(Action::Look(id, Look::Focus(None)));
            }
        }
    });
    let tell_view = {
        let (list, page) = (list.clone(), page.clone());
        on_view.reform(move |()| addresses_in_view(&list, page.as_deref()?))
    };
    use_effect({
        let (typist, list, tell_view) = (typist.clone(), list.clone(), tell_view.clone());
        move || {
            tell_view.emit(());
            let listener = if is_plain { None } else { typist.listen_for_pastes(list) };
            move || drop(listener)
        }
    });

    let controls = Controls {
        typist: typist.clone(),
        list: list.clone(),
        page: page.clone().filter(|_| is_fresh || (awaits_typing && !editor.typed.is_empty())),
        columns,
        show_record: show_record.clone(),
        is_plain,
    };
    let on_mouse = {
        let controls = controls.clone();
        Callback::from(move |event| controls.point(&event))
    };
    let row = |(index, row): (u32, &MemoryRow)| {
        let (row, range) =
            (if awaits_typing { with_typed(row, editor) } else { row.clone() }, addresses_of(row));
        // Only what concerns a row is given to it, so that the others are not rendered again.
        let selection = tab
            .viewing
            .selection()
            .map(|selection| shared(&selection, &range))
            .filter(|part| !part.is_empty());
        let cursor = editor.cursor.map(|cursor| cursor.at).filter(|at| range.contains(at));
        html! { <BytesRow key={index} {row} {selection} {cursor} words={editor.words} /> }
    };
    let class = classes!(
        "grid",
        if editor.column == Column::Hex { "in-hex" } else { "in-text" },
        editor.cursor.and_then(|cursor| cursor.high_digit).map(|_| "half-typed"),
    );
    html! {
        <>
            if let Some(why) = rows.failure() {
                <div class="under"><Remark tone={Tone::Error} text={why} /></div>
            }
            <Printout<MemoryRows>
                question={is_fresh.then(|| MemoryRows { grid: Grid::new(work.clone()), rows: PRINTED_ROWS })}
                total={total * (columns / COLUMNS) as u32}
            />
            <div class="editor-room">
                <div class={classes!("editor", (columns > COLUMNS).then_some("long-rows"))}>
                    <div {class} onmousedown={&on_mouse} onmousemove={&on_mouse}>
                        if !is_plain {
                            {headings(columns, editor.words)}
                        }
                        <VirtualList
                            handle={list}
                            name="Memory"
                            first={page.as_ref().map_or(0, |page| page.first)}
                            is_stale={page.is_some() && !is_fresh}
                            onkeydown={move |event| controls.press(&event)}
                            on_scroll={tell_view}
                        >
                            {for page.iter().flat_map(|page| page.numbered()).map(row)}
                        </VirtualList>
                    </div>
                    {children.clone()}
                </div>
            </div>
        </>
    }
}

/// Scrolls to the cursor once for each of `reveals`, as soon as the engine has said which row that is.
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

/// The row with the bytes that were typed since the engine gave it.
fn with_typed(row: &MemoryRow, editor: &Editor) -> MemoryRow {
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
