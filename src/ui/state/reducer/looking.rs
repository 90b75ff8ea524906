//! Changes to how a tab is looked at, which are not undone.

use super::tabs::alter;
use crate::ui::state::action::Look;
use crate::ui::state::cursor::Cursor;
use crate::ui::state::model::{Notice, State};
use crate::ui::state::search::SearchMode;
use crate::ui::state::step::TabId;
use crate::ui::state::tab::{Jump, Listing, Tab, View, Viewing};

pub fn change_view(state: &mut State, id: TabId, change: Look) {
    let word_size = |state: &State| state.tab(id).map_or(1, |tab| tab.viewing.editor.words.size);
    let (may_narrow, before) = (matches!(change, Look::SelectExactly(_)), word_size(state));
    alter(state, id, |tab| look(tab, change));
    if may_narrow && word_size(state) != before {
        let bits = 8 * word_size(state);
        let text =
            format!("Memory now shows {bits}-bit words, because the selection is not made of wider ones.");
        state.notice = Some(Notice::info(&text));
    }
}

fn look(tab: &mut Tab, change: Look) {
    let viewing = &mut tab.viewing;
    let cursor = viewing.editor.cursor;
    match change {
        Look::At(view) => viewing.view = view,
        Look::JumpTo(view, row) => jump(viewing, view, row),

        Look::Select(selection) => viewing.editor.select(selection.as_ref()),
        Look::SelectExactly(range) => viewing.editor.select_exactly(&range),
        Look::MoveCursor(cursor) => viewing.editor.show(Some(cursor)),
        Look::Point(cursor, column) => {
            let editor = &mut viewing.editor;
            (editor.cursor, editor.column, editor.is_halted) = (Some(cursor), column, false);
        }
        Look::HaltTyping => viewing.editor.is_halted = true,
        Look::UseColumn(column) => {
            viewing.editor.column = column;
            viewing.editor.show(cursor.map(|cursor| Cursor { high_digit: None, ..cursor }));
        }
        Look::ShowColumns(columns) => {
            viewing.editor.columns = Some(columns);
            viewing.editor.show(cursor);
        }
        Look::ShowWords(words) => viewing.editor.words = words,
        Look::Focus(focus) => {
            viewing.focus = focus;
            viewing.view = if focus.is_some() { View::Memory } else { viewing.view };
        }
        Look::SearchFor(mode) => {
            viewing.search = mode;
            viewing.finding = Some(mode).filter(|mode| *mode != SearchMode::Place).or(viewing.finding);
        }
        Look::TypeSought(text) if viewing.search == SearchMode::Place => viewing.place = text,
        Look::TypeSought(text) => viewing.pattern = text,

        Look::FilterSymbols(filter) => viewing.symbols = Listing { filter, row: None, ..viewing.symbols },
        Look::OrderSymbols(order) => (viewing.symbols.arrangement, viewing.symbols.row) = (order, None),
        Look::FilterStrings(filter) => viewing.strings = Listing { filter, row: None, ..viewing.strings },
        Look::ShortestString(length) => {
            (viewing.strings.arrangement, viewing.strings.row) = (Some(length), None)
        }
        Look::Visit(View::Symbols, row) => viewing.symbols.row = Some(row),
        Look::Visit(_, row) => viewing.strings.row = Some(row),

        Look::CompareWith(other) => viewing.compare_with = Some(other),
        Look::TakeGapsAsErased(erased) => viewing.gaps_erased = erased,
        Look::TypeErased(text) => viewing.erased = text,
    }
    // Typing somewhere else is another change to undo.
    if viewing.editor.cursor != cursor {
        tab.history.end_typing();
    }
}

pub fn jump(viewing: &mut Viewing, view: View, row: u32) {
    let serial = viewing.jump.map_or(0, |jump| jump.serial + 1);
    viewing.view = view;
    viewing.jump = Some(Jump { view, row, serial });
}
