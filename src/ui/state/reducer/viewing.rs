//! Changes to how a tab is displayed. These are not recorded in the undo history.

use super::tabs::update_tab;
use crate::ui::state::action::ViewChange;
use crate::ui::state::cursor::Cursor;
use crate::ui::state::model::{Notice, State};
use crate::ui::state::step::TabId;
use crate::ui::state::tab::{ListState, RowJump, Tab, View, ViewState};

pub fn change_view(state: &mut State, id: TabId, change: ViewChange) {
    let word_size = |state: &State| state.tab(id).map_or(1, |tab| tab.view_state.editor.words.size);
    let (may_narrow, before) = (matches!(change, ViewChange::SelectExactly(_)), word_size(state));
    update_tab(state, id, |tab| apply_view_change(tab, change));
    if may_narrow && word_size(state) != before {
        let bits = 8 * word_size(state);
        let text = format!(
            "Memory now shows {bits}-bit words, because the selection does not align with wider words."
        );
        state.notice = Some(Notice::info(&text));
    }
}

fn apply_view_change(tab: &mut Tab, change: ViewChange) {
    let viewing = &mut tab.view_state;
    let cursor = viewing.editor.cursor;
    match change {
        ViewChange::Show(view) => viewing.view = Some(view),
        ViewChange::JumpTo(view, row) => jump(viewing, view, row),

        ViewChange::Select(selection) => viewing.editor.select(selection.as_ref()),
        ViewChange::SelectExactly(range) => viewing.editor.select_exactly(&range),
        ViewChange::MoveCursor(cursor) => viewing.editor.show(Some(cursor)),
        ViewChange::PlaceCursor(cursor, column) => {
            let editor = &mut viewing.editor;
            (editor.cursor, editor.column, editor.is_halted) = (Some(cursor), column, false);
        }
        ViewChange::HaltTyping => viewing.editor.is_halted = true,
        ViewChange::UseColumn(column) => {
            viewing.editor.column = column;
            viewing.editor.show(cursor.map(|cursor| Cursor { high_digit: None, ..cursor }));
        }
        ViewChange::ShowColumns(columns) => {
            viewing.editor.columns = Some(columns);
            viewing.editor.show(cursor);
        }
        ViewChange::ShowWords(words) => viewing.editor.words = words,
        ViewChange::Focus(focus) => {
            viewing.focus = focus;
            viewing.view = if focus.is_some() { Some(View::Memory) } else { viewing.view };
        }
        ViewChange::PreferSearch(preference) => {
            (viewing.search.preference, viewing.search.chosen_mode) = (preference, None)
        }
        ViewChange::TypeSearchText(text) => (viewing.search.text, viewing.search.chosen_mode) = (text, None),
        ViewChange::ChooseSearchMode(mode) => viewing.search.chosen_mode = Some(mode),
        ViewChange::ShowInspector(is_open) => viewing.is_inspector_open = is_open,
        ViewChange::ShowTool(tool) => {
            viewing.tool = tool;
            // The side panel has space for either a tool or an expanded step.
            viewing.expanded_step = viewing.expanded_step.filter(|_| tool.is_none());
        }
        ViewChange::RememberChecksum(found) => viewing.found_checksum = Some(found),
        ViewChange::ExpandStep(step) => viewing.expanded_step = step,
        ViewChange::FilterSymbols(filter) => {
            viewing.symbols = ListState { filter, row: None, ..viewing.symbols }
        }
        ViewChange::OrderSymbols(order) => (viewing.symbols.arrangement, viewing.symbols.row) = (order, None),
        ViewChange::FilterStrings(filter) => {
            viewing.strings = ListState { filter, row: None, ..viewing.strings }
        }
        ViewChange::SetMinStringLength(length) => {
            (viewing.strings.arrangement, viewing.strings.row) = (Some(length), None)
        }
        ViewChange::SelectListRow(View::Symbols, row) => viewing.symbols.row = Some(row),
        ViewChange::SelectListRow(_, row) => viewing.strings.row = Some(row),

        ViewChange::CompareWith(other) => viewing.compare_with = Some(other),
        ViewChange::TreatGapsAsErased(erased) => viewing.gaps_erased = erased,
        ViewChange::TypeErased(text) => viewing.erased = text,
    }
    // Typing at a new position starts a new undo step.
    if viewing.editor.cursor != cursor {
        tab.history.end_typing();
    }
}

pub fn jump(viewing: &mut ViewState, view: View, row: u32) {
    let serial = viewing.jump.map_or(0, |jump| jump.serial + 1);
    viewing.view = Some(view);
    viewing.jump = Some(RowJump { view, row, serial });
}
