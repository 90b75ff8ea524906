//! The bytes of the image after its steps, with a selection.

use std::rc::Rc;

use yew::prelude::*;

use super::checksums::ChecksumTable;
use super::finder::Finder;
use super::row::{BytesRow, COLUMNS, pointed_at};
use super::search::Search;
use crate::base::address::{Address, Addresses, span_text};
use crate::base::limits::UNASKED_PADDING;
use crate::base::number::{count, hex};
use crate::engine::protocol::{MemoryRow, MemoryRows, OverviewOf, Page, RecordOf};
use crate::ui::client::{App, Query, use_app, use_model, use_query};
use crate::ui::panels::printout::{PRINTED_ROWS, Printout};
use crate::ui::state::{Action, Look, Tab, TabId, View};
use crate::ui::widgets::{Button, Fold, Remark, Tone, VirtualList, use_virtual_list};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Query<OverviewOf>,
    pub has_records: bool,
}

/// A move of the selection's free end.
struct Move {
    to: u64,
    /// Whether the other end stays.
    extends: bool,
}

#[function_component]
pub fn MemoryView(Props { tab, overview, has_records }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let (id, work, selection) = (tab.id, state.work(tab), tab.viewing.selection.clone());
    let list =
        use_virtual_list(overview.last().map_or(0, |overview| overview.rows), tab.jump_in(View::Memory));
    let is_readable = state.input_faults(tab).is_empty();
    let rows = use_query(is_readable.then(|| MemoryRows { work: work.clone(), rows: list.range() }));
    let page = rows.current_or_stale().cloned();
    let is_stale = page.is_some() && !rows.last_was_for(|asked| is_readable && asked.work == work);

    // The cursor is the end of the selection that is not its anchor.
    let anchor = use_mut_ref(|| 0u64);
    let ends = selection.as_ref().map(|range| {
        let (first, last) = (range.start, range.end - 1);
        if *anchor.borrow() == last { (last, first) } else { (first, last) }
    });
    let select = app.look(id, move |Move { to, extends }| {
        let from = ends.filter(|_| extends).map_or(to, |(anchor, _)| anchor);
        anchor.replace(from);
        Look::Select(Some(from.min(to)..from.max(to) + 1))
    });
    let on_point = {
        let select = select.clone();
        Callback::from(move |event: MouseEvent| {
            if let Some(to) = pointed_at(&event).filter(|_| event.buttons() == 1) {
                select.emit(Move { to, extends: event.shift_key() || event.type_() == "mousemove" });
            }
        })
    };
    let first_selected = selection.as_ref().and_then(|range| Address::new(range.start));
    let traced = first_selected.zip(tab.source()).filter(|_| *has_records && !tab.is_reshaped());
    let show_record = traced.map(|(address, source)| {
        let question = RecordOf { source, address };
        app.task(move |app, ()| show_record(app, id, question.clone()))
    });
    let onkeydown = {
        let (list, page, show_record) = (list.clone(), page.clone(), show_record.clone());
        move |event: KeyboardEvent| {
            let cursor = ends.map(|(_, cursor)| cursor);
            if let Some((to, row)) = page.as_ref().and_then(|page| moved(&event.key(), cursor, page)) {
                event.prevent_default();
                select.emit(Move { to, extends: event.shift_key() });
                list.reveal(row);
            } else if let Some(show) = show_record.as_ref().filter(|_| event.key() == "m") {
                show.emit(());
            }
        }
    };

    let is_whole = state.faults(tab).is_empty()
        && overview
            .current_or_stale()
            .is_none_or(|overview| overview.remarks.iter().all(|remark| !remark.diagnostic.is_error()));
    let status = match &selection {
        Some(range) => describe(range, page.as_deref().filter(|_| !is_stale)),
        None => overview.current().map_or(String::new(), |overview| {
            let after = if tab.is_reshaped() && is_whole { ", after the steps" } else { "" };
            format!("{} in memory{after}.", count(overview.size, "byte"))
        }),
    };
    // A programmer sums a whole chip, erased bytes included, but no chip spans gaps as wide as these.
    let is_sparse =
        overview.last().is_some_and(|all| all.extent.end - all.extent.start - all.size > UNASKED_PADDING);
    html! {
        <div class="view">
            <Search tab={id} from={selection.as_ref().map_or(0, |range| range.start + 1)}>
                if *has_records {
                    <Button label="Show its record" on_press={show_record} />
                }
                <Button
                    label="Clear selection"
                    on_press={selection.as_ref().map(|_| app.look(id, |()| Look::Select(None)))}
                />
            </Search>
            if let Some(why) = rows.failure() {
                <div class="under"><Remark tone={Tone::Error} text={why} /></div>
            }
            <Printout<MemoryRows>
                question={(page.is_some() && !is_stale).then_some(MemoryRows { work, rows: PRINTED_ROWS })}
                total={overview.last().map_or(0, |overview| overview.rows)}
            />
            <div class="grid" onmousedown={&on_point} onmousemove={&on_point}>
                <VirtualList
                    handle={list}
                    name="Memory"
                    first={page.as_ref().map_or(0, |page| page.first)}
                    {is_stale}
                    {onkeydown}
                >
                    for (index, row) in page.iter().flat_map(|page| page.numbered()) {
                        <BytesRow key={index} row={row.clone()} selection={selection.clone()} />
                    }
                </VirtualList>
            </div>
            <p class="status" role="status">
                <span>{status}</span>
                if !is_whole {
                    <span class="verdict warning">{"Not final: a field, step or choice is unfinished"}</span>
                }
            </p>
            <div class="under">
                <Fold title="Checksums"><ChecksumTable {tab} {is_sparse} /></Fold>
                <Fold title="Find the checksum">
                    <Finder {tab} />
                </Fold>
            </div>
        </div>
    }
}

async fn show_record(app: App, tab: TabId, question: RecordOf) {
    if let Some(found) = app.ask(question).await {
        app.dispatch(Action::DismissNotice);
        app.dispatch(Action::Look(tab, Look::JumpTo(View::Records, found.row)));
    }
}

/// The address that an arrow key moves to from `cursor`, and its row. Gaps are stepped over.
fn moved(key: &str, cursor: Option<u64>, page: &Page<MemoryRow>) -> Option<(u64, u32)> {
    let step = match key {
        "ArrowLeft" => -1,
        "ArrowRight" => 1,
        "ArrowUp" => -(COLUMNS as i64),
        "ArrowDown" => COLUMNS as i64,
        _ => return None,
    };
    let start_of = |(index, row): (u32, &MemoryRow)| match row {
        MemoryRow::Bytes { address, .. } => Some((u64::from(*address), index)),
        MemoryRow::Gap(_) => None,
    };
    let starts: Vec<(u64, u32)> = page.numbered().filter_map(start_of).collect();
    let place = cursor.and_then(|cursor| {
        let row = starts.iter().position(|&(start, _)| start == cursor - cursor % COLUMNS)?;
        Some(row as u64 * COLUMNS + cursor % COLUMNS)
    });
    let Some(place) = place else {
        // The first key puts the cursor somewhere in view.
        let in_view = if page.first == 0 { 0 } else { starts.len() / 2 };
        return starts.get(in_view).copied();
    };
    let place = place.checked_add_signed(step)?;
    let (start, row) = starts.get((place / COLUMNS) as usize)?;
    Some((start + place % COLUMNS, *row))
}

fn describe(selection: &Addresses, page: Option<&Page<MemoryRow>>) -> String {
    let (size, column) = (selection.end - selection.start, selection.start % COLUMNS);
    let value = page.iter().flat_map(|page| &page.rows).find_map(|row| match row {
        MemoryRow::Bytes { address, sides }
            if size == 1 && u64::from(*address) + column == selection.start =>
        {
            sides[0][column as usize]
        }
        _ => None,
    });
    let content = value.map_or(count(size, "byte"), |value| format!("value {}", hex(value.into(), 2)));
    format!("Selected {}, {content}.", span_text(selection))
}
