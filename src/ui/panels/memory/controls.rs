//! Mouse and keyboard handling for the memory grid.

use std::rc::Rc;

use hexdrop_core::address::AddressRange;
use yew::prelude::*;

use super::keys::{KeyCommand, key_command};
use super::row::{addresses_in_view, addresses_of, byte_under_pointer, gap_under_pointer};
use super::selection::copy;
use super::status::StatusMessage;
use super::typing::ByteWriter;
use crate::ui::state::{
    Action, Column, Cursor, CursorMotion, EditInput, MemoryEditor, MemoryViewLayout, ViewChange,
};
use crate::ui::widgets::{VirtualListHandle, dom};
use crate::worker::protocol::{ExtractFormat, MemoryRow, Page};

/// The mouse and keyboard handler of the memory grid.
#[derive(Clone)]
pub struct GridInput {
    pub writer: ByteWriter,
    pub list: VirtualListHandle,
    /// The displayed rows, or `None` if they are out of date.
    pub page: Option<Rc<Page<MemoryRow>>>,
    pub columns: u64,
    pub show_record: Option<Callback<()>>,
    /// In a compact or read-only element, bytes can be selected and copied, but not changed.
    pub is_compact: bool,
}

impl GridInput {
    /// Returns the latest editor state, since keys can arrive faster than the page renders.
    fn editor(&self) -> MemoryEditor {
        self.writer
            .app
            .state()
            .tab(self.writer.tab)
            .map(|tab| tab.view_state.editor.clone())
            .unwrap_or_default()
    }

    fn dispatch_view_change(&self, look: ViewChange) {
        self.writer.on_hint.emit(StatusMessage::None);
        self.writer.app.dispatch(Action::ChangeView(self.writer.tab, look));
    }

    fn extent(&self) -> AddressRange {
        self.writer.overview.last().map_or(0..0, |overview| overview.extent.clone())
    }

    pub fn handle_mouse(&self, event: &MouseEvent) {
        if event.buttons() != 1 {
            return;
        }
        let (editor, is_drag) = (self.editor(), event.type_() == "mousemove");
        let in_gap = || {
            gap_under_pointer(event).filter(|_| !is_drag && !self.is_compact).map(|at| (at, editor.column))
        };
        let Some((at, column)) = byte_under_pointer(event, self.columns, editor.words).or_else(in_gap) else {
            return;
        };
        match editor.cursor {
            // The drag started outside the grid.
            _ if is_drag && !self.list.has_focus() => {}
            Some(cursor) if is_drag && cursor.at == at => {}
            Some(Cursor { anchor, .. }) if is_drag || event.shift_key() => {
                self.dispatch_view_change(ViewChange::PlaceCursor(
                    Cursor { anchor, ..Cursor::at(at) },
                    editor.column,
                ));
            }
            _ => self.dispatch_view_change(ViewChange::PlaceCursor(Cursor::at(at), column)),
        }
    }

    /// Moves the focus to the search box if that has any text, and returns whether it did. After Enter in that box,
    /// Backspace is meant to correct the text, and the keys that follow must not overwrite bytes.
    fn return_to_search(&self, editor: &MemoryEditor) -> bool {
        let app = &self.writer.app;
        let has_text =
            app.state().tab(self.writer.tab).is_some_and(|tab| !tab.view_state.search.text.is_empty());
        let Some(cursor) = editor.cursor.filter(|_| has_text) else { return false };
        self.dispatch_view_change(ViewChange::PlaceCursor(cursor, editor.column));
        dom::focus(&app.root, ".search input");
        true
    }

    pub fn handle_key(&self, event: &KeyboardEvent) {
        let editor = self.editor();
        let Some(key) = key_command(event, editor.column, self.list.rows_per_page().into()) else { return };
        match (key, editor.selection()) {
            (KeyCommand::Move(motion), _) => self.move_cursor(&editor, motion, event.shift_key()),
            (KeyCommand::SelectAll, _) => self
                .dispatch_view_change(ViewChange::Select(Some(self.extent()).filter(|all| !all.is_empty()))),
            (KeyCommand::UseColumn(_) | KeyCommand::Deselect | KeyCommand::Copy, None) => return,
            (KeyCommand::Deselect, _) => self.dispatch_view_change(ViewChange::Select(None)),
            (KeyCommand::Copy, Some(selection)) => {
                let form =
                    if editor.column == Column::Hex { ExtractFormat::Hex } else { ExtractFormat::Text };
                copy(&self.writer, selection, form);
            }
            (KeyCommand::ShowRecord, _) => self.show_record.iter().for_each(|show| show.emit(())),
            _ if self.is_compact => return,
            (KeyCommand::UseColumn(column), _) => self.dispatch_view_change(ViewChange::UseColumn(column)),
            (KeyCommand::Digit(digit), _) => {
                let old = editor.typing_start().and_then(|address| self.byte(&editor, address));
                self.writer.apply_stroke(&EditInput::Digit { digit, old });
            }
            (KeyCommand::Character(byte), _) => self.writer.apply_stroke(&EditInput::Character(byte)),
            (KeyCommand::Backspace, _) => {
                let has_reverted = self.writer.write(&EditInput::Backspace);
                if !has_reverted && editor.typed.is_empty() && self.return_to_search(&editor) {
                    // The browser deletes the last character of the search.
                    return;
                }
            }
            (KeyCommand::Delete, _) => self.writer.apply_stroke(&EditInput::Delete),
            (KeyCommand::Untypable(reason), _) => {
                self.writer.on_hint.emit(StatusMessage::Warning(reason.to_owned()))
            }
            (KeyCommand::Space, _) => {}
        }
        event.prevent_default();
    }

    fn rows(&self) -> impl Iterator<Item = &MemoryRow> {
        self.page.iter().flat_map(|page| &page.rows)
    }

    /// Returns the byte at `address`: 0 in a gap, or `None` if its row is not loaded.
    fn byte(&self, editor: &MemoryEditor, address: u64) -> Option<u8> {
        let shown = || match self.rows().find(|row| addresses_of(row).contains(&address))? {
            MemoryRow::Bytes { address: start, sides, .. } => {
                Some(sides[0][(address - start.get()) as usize].unwrap_or(0))
            }
            MemoryRow::Gap(_) => Some(0),
        };
        editor.typed.get(&address).copied().or_else(shown)
    }

    fn move_cursor(&self, editor: &MemoryEditor, motion: CursorMotion, extends: bool) {
        let is_gap = |row: &&MemoryRow| matches!(row, MemoryRow::Gap(_));
        let gaps: Vec<AddressRange> = self.rows().filter(is_gap).map(addresses_of).collect();
        let around = MemoryViewLayout { columns: self.columns, extent: self.extent(), gaps: &gaps };
        let cursor = match editor.cursor {
            Some(Cursor { at, anchor, .. }) if extends => {
                Cursor { anchor, ..Cursor::at(editor.moved(at, motion, true, &around)) }
            }
            Some(Cursor { at, .. }) => Cursor::at(editor.moved(at, motion, false, &around)),
            None if matches!(motion, CursorMotion::First | CursorMotion::Last) => {
                Cursor::at(editor.moved(0, motion, false, &around))
            }
            // The first key puts the cursor somewhere in view.
            None => {
                let in_view = self.page.as_ref().and_then(|page| addresses_in_view(&self.list, page));
                Cursor::at(in_view.map_or(0, |range| range.start).max(around.extent.start))
            }
        };
        self.dispatch_view_change(ViewChange::MoveCursor(cursor));
    }
}
