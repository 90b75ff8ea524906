//! The memory view: the image after its steps, with go to, find and a selection.

use yew::prelude::*;

use super::checksums::Checksums;
use super::dom::{self, button, label, tag, text_field};
use super::fold::fold;
use super::memory_rows;
use super::query::use_query;
use super::select::Select;
use super::state::View;
use super::store::App;
use super::window::use_window;
use super::workspace::Shared;
use crate::engine::protocol::{MemoryRow, Request, Response, Seek};
use crate::number::{Addresses, count, hex, span};

/// Finds something in the memory of the tab in view, selects it and shows it.
pub fn seek(app: &App, target: Seek) {
    let tab = app.tab();
    app.ask(Request::Seek(app.state().work(&tab), target), move |app, response, _| {
        let Response::Found(found) = response else { return };
        app.update(&|state| state.notice = None);
        app.update_tab(tab.id, &|tab| {
            tab.selection = Some(found.range.clone());
            tab.jump_to(View::Memory, found.row);
        });
    });
}

fn show_record(app: &App, address: u64) {
    let source = app.tab().source();
    let id = source.id;
    app.ask(Request::RecordOf(source, address as u32), move |app, response, _| {
        if let Response::Found(found) = response {
            app.update_tab(id, &|tab| tab.jump_to(View::Records, found.row));
        }
    });
}

fn between(anchor: u64, cursor: u64) -> Addresses {
    anchor.min(cursor)..anchor.max(cursor) + 1
}

/// The address that an arrow key moves to from `cursor`, and its row. Gaps are stepped over.
fn moved(key: &str, cursor: u64, first: u32, rows: &[MemoryRow]) -> Option<(u64, u32)> {
    let starts: Vec<(u64, u32)> = rows
        .iter()
        .zip(first..)
        .filter_map(|(row, index)| {
            if let MemoryRow::Bytes(address, _) = row { Some((u64::from(*address), index)) } else { None }
        })
        .collect();
    let step = [("ArrowLeft", -1), ("ArrowRight", 1), ("ArrowUp", -16), ("ArrowDown", 16)]
        .iter()
        .find(|arrow| arrow.0 == key)?
        .1;
    let Some(row) = starts.iter().position(|start| start.0 == cursor / 16 * 16) else {
        return starts.get(starts.len() / 2 * usize::from(first > 0)).copied();
    };
    let place = (row * 16 + (cursor % 16) as usize).checked_add_signed(step)?;
    starts.get(place / 16).map(|start| (start.0 + place as u64 % 16, start.1))
}

#[function_component]
pub fn Memory(shared: &Shared) -> Html {
    let (app, tab) = (&shared.app, shared.app.tab());
    let window = use_window(
        shared.overview().map_or(0, |overview| overview.rows),
        tab.jump.filter(|jump| jump.view == View::Memory),
    );
    let answer = use_query(app, Some(Request::Memory(app.state().work(&tab), window.range())));
    let (kind, query, anchor) =
        (use_state_eq(|| "place".to_owned()), use_state_eq(String::new), use_mut_ref(|| 0u64));
    let (first, rows) = if let Response::Memory(first, rows) = answer.response() {
        (*first, &rows[..])
    } else {
        (0, &[][..])
    };
    let (id, selection) = (tab.id, tab.selection.clone());

    // The cursor is the end of the selection that is not its anchor.
    let is_backward = selection.as_ref().is_some_and(|range| *anchor.borrow() + 1 == range.end);
    let ends = selection
        .as_ref()
        .map(|range| if is_backward { (range.end - 1, range.start) } else { (range.start, range.end - 1) });
    let select = app.on(move |app, (address, extends): (u64, bool)| {
        let from = ends.filter(|_| extends).map_or(address, |ends| ends.0);
        anchor.replace(from);
        app.update_tab(id, &|tab| tab.selection = Some(between(from, address)));
    });
    let pointed = select.clone();
    let point = Callback::from(move |event: MouseEvent| {
        if let Some(address) = memory_rows::pointed_at(&event).filter(|_| event.buttons() == 1) {
            pointed.emit((address, event.shift_key() || event.type_() == "mousemove"));
        }
    });
    let has_records = shared.summary().is_some_and(|summary| summary.format.as_deref() != Some("binary"))
        && tab.edits.steps.iter().all(|step| !step.on);
    let to_record = selection
        .as_ref()
        .filter(|_| has_records)
        .map(|range| range.start)
        .map(|address| app.on(move |app, ()| show_record(app, address)));
    let (moving, known, keyed_record) = (window.clone(), answer.clone(), to_record.clone());
    let onkeydown = Callback::from(move |event: KeyboardEvent| {
        let Response::Memory(first, rows) = known.response() else { return };
        if let Some((address, row)) = moved(&event.key(), ends.map_or(u64::MAX, |ends| ends.1), *first, rows)
        {
            event.prevent_default();
            select.emit((address, event.shift_key()));
            moving.reveal(row);
        } else if let Some(show) = keyed_record.as_ref().filter(|_| event.key() == "m") {
            show.emit(());
        }
    });
    let shown =
        (first..).zip(rows).map(|(index, row)| memory_rows::view(index, row, selection.as_ref(), false));
    let listing = html! { <div class="grid" onmousedown={&point} onmousemove={&point}>{window.view("Memory", first, shown.collect(), onkeydown)}</div> };

    let target = match kind.as_str() {
        "place" => Seek::Place((*query).clone()),
        kind => Seek::Bytes {
            pattern: (*query).clone(),
            is_text: kind == "text",
            from: selection.as_ref().map_or(0, |range| range.start + 1),
        },
    };
    let onsubmit = app.on(move |app, event: SubmitEvent| {
        event.prevent_default();
        seek(app, target.clone());
    });
    let kinds = [("place", "Go to"), ("bytes", "Find bytes"), ("text", "Find text")]
        .map(|(value, name)| (value.to_owned(), name.to_owned()));
    let (name, hint) = match kind.as_str() {
        "place" => ("Address, range or symbol", "Address, range or symbol"),
        "bytes" => ("Bytes to find", "DE AD BE EF"),
        _ => ("Text to find", "Text"),
    };
    let (set_kind, set_query) = (kind.setter(), query.setter());
    let tools = html! {
        <form class="bar bare" {onsubmit}>
            {Select::new("Search", &kind, kinds.to_vec(), Callback::from(move |kind| set_kind.set(kind))).unlabelled()}
            {text_field(name, &query, hint, None, Callback::from(move |query| set_query.set(query)))}
            <button type="submit">{if *kind == "place" { "Go" } else { "Find next" }}</button>
            {button("", "Show its record", to_record.map(|show| show.reform(drop)))}
            {button("", "Select nothing", selection.is_some().then(|| app.on_tab(id, |tab, _| tab.selection = None)))}
        </form>
    };
    let status = html! { <p class="status" role="status">{label("span", "", &describe(shared, selection.as_ref(), rows))}</p> };
    let checksums = fold("Checksums", 0, html! { <Checksums ..shared.clone() /> });
    tag("div", "view", [tools, answer.refusal(), listing, status, dom::tag("div", "under", [checksums])])
}

fn describe(shared: &Shared, selection: Option<&Addresses>, rows: &[MemoryRow]) -> String {
    let Some(range) = selection else {
        let after =
            if shared.app.tab().edits.steps.iter().any(|step| step.on) { ", after the steps" } else { "" };
        return shared.overview().map_or(String::new(), |overview| {
            format!("{}{after}.", super::summary::holds(overview.size, overview.segments))
        });
    };
    let value = rows.iter().find_map(|row| match row {
        MemoryRow::Bytes(address, sides)
            if range.end == range.start + 1 && u64::from(*address) == range.start / 16 * 16 =>
        {
            sides[0][range.start as usize % 16]
        }
        _ => None,
    });
    let content = value
        .map_or(count(range.end - range.start, "byte"), |value| format!("value {}", hex(value.into(), 2)));
    format!("Selected {}, {content}.", span(range))
}
