//! The listing of a file's records, with its cursor and the way from one error to the next.

use yew::prelude::*;

use super::dom::{self, button, label, named_button, tag, when};
use super::line_editor::LineEditor;
use super::memory;
use super::query::use_query;
use super::record_row::{self, RowActions};
use super::state::View;
use super::store::App;
use super::window::use_window;
use super::workspace::Shared;
use crate::diagnostic::{Action, Severity};
use crate::engine::protocol::{Repair, Request, Response, Row, Seek, Summary};
use crate::format::Field;

/// Undo and redo for a tab.
pub fn history_buttons(app: &App, id: u32) -> Html {
    let state = app.state();
    let go = |content: &str, forward: bool| {
        let can_go = state.tab(id).is_some_and(|tab| tab.can_go(forward));
        button("", content, can_go.then(|| app.on_tab(id, move |tab, _| tab.go(forward))))
    };
    dom::group([go("Undo", false), go("Redo", true)])
}

/// Previous and next error, or warning once there are no errors.
fn problem_buttons(app: &App, summary: &Summary, cursor: Option<u32>) -> Html {
    let wanted = if summary.problems.iter().any(|problem| problem.1 == Severity::Error) {
        Severity::Error
    } else {
        Severity::Warning
    };
    let rows = || summary.problems.iter().filter(move |problem| problem.1 == wanted).map(|problem| problem.0);
    let previous =
        rows().rfind(|&row| cursor.is_some_and(|cursor| row < cursor)).or_else(|| rows().next_back());
    let next = rows().find(|&row| cursor.is_none_or(|cursor| row > cursor)).or_else(|| rows().next());
    let go = |class, direction: &str, row: Option<u32>| {
        let jump = |row| app.on_tab(app.state().active, move |tab, _| tab.jump_to(View::Records, row));
        row.map_or(Html::default(), |row| button(class, &format!("{direction} {}", wanted.name()), jump(row)))
    };
    dom::group([go("previous", "Previous", previous), go("next", "Next", next)])
}

/// Names the fields of the row at the cursor, for the keyboard and for screen readers.
fn describe(row: &Row) -> Html {
    let is_named =
        |field: Field| !matches!(field, Field::Plain | Field::Start | Field::Data | Field::Skipped);
    let fields = row
        .parts
        .iter()
        .filter(|part| is_named(part.0))
        .take(6)
        .map(|part| format!(", {} {}", part.0.name(), part.1.trim_ascii()));
    let said: Vec<&str> = row.diagnostics.iter().map(|diagnostic| diagnostic.message()).collect();
    dom::group([
        label("span", "", &format!("Line {}{}. ", row.line, fields.collect::<String>())),
        label("span", "hidden", &said.join(" ")),
    ])
}

fn legend(rows: &[Row]) -> Html {
    let fields = [
        Field::Type,
        Field::Count,
        Field::Address,
        Field::AddressChecksum,
        Field::Data,
        Field::Checksum,
        Field::Symbol,
    ];
    let present = fields
        .into_iter()
        .filter(|field| rows.iter().any(|row| row.parts.iter().any(|part| part.0 == *field)));
    tag("span", "legend", present.map(|field| label("span", record_row::class(field), field.name())))
}

#[function_component]
pub fn Records(shared: &Shared) -> Html {
    let (app, tab) = (&shared.app, shared.app.tab());
    let (id, source) = (tab.id, tab.source());
    let (cursor, is_editing) = (use_state_eq(|| None::<u32>), use_state_eq(|| false));
    let first_error = shared
        .summary()
        .and_then(|summary| summary.problems.iter().find(|problem| problem.1 == Severity::Error))
        .map(|problem| problem.0);
    let jump = tab.jump.filter(|jump| jump.view == View::Records);
    let window = use_window(shared.summary().map_or(0, |summary| summary.rows), jump);
    let (set_cursor, opened, is_readonly) = (cursor.setter(), window.clone(), app.config.is_readonly);
    use_effect_with(jump, move |jump| match (jump, first_error) {
        (Some(jump), _) => set_cursor.set(Some(jump.row)),
        // A file opens at its first error.
        (None, Some(row)) if !is_readonly && row > 8 => opened.reveal(row),
        _ => {}
    });
    let answer = use_query(app, Some(Request::Rows(source.clone(), window.range())));
    let Some(summary) = shared.summary() else { return Html::default() };
    let (first, rows) =
        if let Response::Rows(first, rows) = answer.response() { (*first, &rows[..]) } else { (0, &[][..]) };

    // The spans of rows that were read before the latest repair no longer fit the text.
    let can_repair = summary.is_text
        && !is_readonly
        && answer.request().is_some_and(|request| request.sources() == [&source]);
    let repair = app.on(move |app, repair: Repair| {
        if can_repair && app.tab().source() == source {
            app.update_tab(id, &|tab| tab.repair(&repair));
            dom::focus(&app.root, ".scroller");
        }
    });
    let (set_cursor, set_editing) = (cursor.setter(), is_editing.setter());
    let point = Callback::from(move |(row, edits): (u32, bool)| {
        set_cursor.set(Some(row));
        set_editing.set(edits && can_repair);
    });
    let actions = (!is_readonly).then(|| RowActions {
        repair: repair.clone(),
        remedy: app.on_tab(id, |tab, action: &Action| tab.remedy(action, None)),
        go_to: app.on_tab(id, |tab, row: &u32| tab.jump_to(View::Records, *row)),
    });
    let current = cursor.and_then(|cursor| rows.get(cursor.checked_sub(first)? as usize));
    let show_bytes = current
        .and_then(|row| row.address)
        .filter(|_| !is_readonly && !app.config.is_compact && tab.edits.steps.iter().all(|step| !step.on));
    let show_bytes = show_bytes.map(|address| {
        app.on(move |app, ()| memory::seek(app, Seek::Place(crate::number::address(address.into()))))
    });

    let shown = (first..).zip(rows).map(|(index, row)| {
        if *is_editing && *cursor == Some(index) {
            let (point, repair, root) = (point.clone(), repair.clone(), app.root.clone());
            let on_done = Callback::from(move |edit: Option<Repair>| {
                edit.into_iter().for_each(|edit| repair.emit(edit));
                point.emit((index, false));
                dom::focus(&root, ".scroller");
            });
            return html! { <LineEditor key={index} app={app.clone()} row={row.clone()} {on_done} /> };
        }
        record_row::view(index, row, *cursor == Some(index), &point, actions.as_ref())
    });
    let (keyed, at, moving, to_bytes) = (point.clone(), *cursor, window.clone(), show_bytes.clone());
    let onkeydown = Callback::from(move |event: KeyboardEvent| {
        if event.target_unchecked_into::<web_sys::Element>().class_name() != "scroller" {
            return;
        }
        match (event.key().as_str(), at, &to_bytes) {
            ("Enter", Some(row), _) => keyed.emit((row, true)),
            ("m", _, Some(show)) => show.emit(()),
            (key, ..) => {
                let Some(row) = moving.row_after(key, at.unwrap_or(first)) else { return };
                let row = if at.is_none() && key == "ArrowDown" { first } else { row };
                keyed.emit((row, false));
                moving.reveal(row);
            }
        }
        event.prevent_default();
    });
    let listing = window.view("Records", first, shown.collect(), onkeydown);

    let edit = cursor.filter(|_| can_repair).map(|row| point.reform(move |_| (row, true)));
    let tools = [
        problem_buttons(app, summary, *cursor),
        when(summary.is_text, || named_button("", "Edit line", "", edit)),
        when(!app.config.is_compact, || {
            button("", "Show its bytes", show_bytes.map(|show| show.reform(drop)))
        }),
        history_buttons(app, id),
    ];
    let status =
        html! { <p class="status" role="status">{current.map_or_else(|| legend(rows), describe)}</p> };
    tag("div", "view", [when(!is_readonly, || tag("div", "bar", tools)), answer.refusal(), listing, status])
}
