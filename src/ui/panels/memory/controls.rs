//! What the mouse and the keys do in the rows of bytes.

use std::rc::Rc;

use hexdrop_core::address::Addresses;
use yew::prelude::*;

use super::keys::{Key, meaning};
use super::row::{addresses_in_view, addresses_of, gap_pointed_at, pointed_at};
use super::selection::copy;
use super::status::Hint;
use super::typing::Typist;
use crate::ui::state::{Action, Column, Cursor, Editor, Look, Motion, Stroke, Surroundings};
use crate::ui::widgets::VirtualListHandle;
use crate::worker::protocol::{Extracted, MemoryRow, Page};

#[derive(Clone)]
pub struct Controls {
    pub typist: Typist,
    pub list: VirtualListHandle,
    /// The rows that are shown, unless they are of other data.
    pub page: Option<Rc<Page<MemoryRow>>>,
    pub columns: u64,
    pub show_record: Option<Callback<()>>,
    /// Bytes can be selected and copied, but not changed.
    pub is_plain: bool,
}

impl Controls {
    /// As it is now. Keys can come faster than the page is rendered.
    fn editor(&self) -> Editor {
        self.typist.app.state().tab(self.typist.tab).map(|tab| tab.viewing.editor.clone()).unwrap_or_default()
    }

    fn look(&self, look: Look) {
        self.typist.on_hint.emit(Hint::None);
        self.typist.app.dispatch(Action::Look(self.typist.tab, look));
    }

    fn extent(&self) -> Addresses {
        self.typist.overview.last().map_or(0..0, |overview| overview.extent.clone())
    }

    pub fn point(&self, event: &MouseEvent) {
        if event.buttons() != 1 {
            return;
        }
        let (editor, is_drag) = (self.editor(), event.type_() == "mousemove");
        let in_gap =
            || gap_pointed_at(event).filter(|_| !is_drag && !self.is_plain).map(|at| (at, editor.column));
        let Some((at, column)) = pointed_at(event, self.columns, editor.words).or_else(in_gap) else {
            return;
        };
        match editor.cursor {
            // This drag began somewhere else.
            _ if is_drag && !self.list.has_focus() => {}
            Some(cursor) if is_drag && cursor.at == at => {}
            Some(Cursor { anchor, .. }) if is_drag || event.shift_key() => {
                self.look(Look::Point(Cursor { anchor, ..Cursor::at(at) }, editor.column));
            }
            _ => self.look(Look::Point(Cursor::at(at), column)),
        }
    }

    pub fn press(&self, event: &KeyboardEvent) {
        let editor = self.editor();
        let Some(key) = meaning(event, editor.column, self.list.page().into()) else { return };
        match (key, editor.selection()) {
            (Key::Move(motion), _) => self.move_cursor(&editor, motion, event.shift_key()),
            (Key::SelectAll, _) => self.look(Look::Select(Some(self.extent()).filter(|all| !all.is_empty()))),
            (Key::UseColumn(_) | Key::Deselect | Key::Copy, None) => return,
            (Key::Deselect, _) => self.look(Look::Select(None)),
            (Key::Copy, Some(selection)) => {
                let form = if editor.column == Column::Hex { Extracted::Hex } else { Extracted::Text };
                copy(&self.typist, selection, form);
            }
            (Key::ShowRecord, _) => self.show_record.iter().for_each(|show| show.emit(())),
            _ if self.is_plain => return,
            (Key::UseColumn(column), _) => self.look(Look::UseColumn(column)),
            (Key::Digit(digit), _) => {
                let old = editor.typing_start().and_then(|address| self.byte(&editor, address));
                self.typist.strike(&Stroke::Digit { digit, old });
            }
            (Key::Character(byte), _) => self.typist.strike(&Stroke::Character(byte)),
            (Key::Backspace, _) => self.typist.strike(&Stroke::Backspace),
            (Key::Delete, _) => self.typist.strike(&Stroke::Delete),
            (Key::Untypable(why), _) => self.typist.on_hint.emit(Hint::Warning(why.to_owned())),
            (Key::Blank, _) => {}
        }
        event.prevent_default();
    }

    fn rows(&self) -> impl Iterator<Item = &MemoryRow> {
        self.page.iter().flat_map(|page| &page.rows)
    }

    /// 0 in a gap, and None if its row is not at hand.
    fn byte(&self, editor: &Editor, address: u64) -> Option<u8> {
        let shown = || match self.rows().find(|row| addresses_of(row).contains(&address))? {
            MemoryRow::Bytes { address: start, sides, .. } => {
                Some(sides[0][(address - start.get()) as usize].unwrap_or(0))
            }
            MemoryRow::Gap(_) => Some(0),
        };
        editor.typed.get(&address).copied().or_else(shown)
    }

    fn move_cursor(&self, editor: &Editor, motion: Motion, extends: bool) {
        let is_gap = |row: &&MemoryRow| matches!(row, MemoryRow::Gap(_));
        let gaps: Vec<Addresses> = self.rows().filter(is_gap).map(addresses_of).collect();
        let around = Surroundings { columns: self.columns, extent: self.extent(), gaps: &gaps };
        let cursor = match editor.cursor {
            Some(Cursor { at, anchor, .. }) if extends => {
                Cursor { anchor, ..Cursor::at(editor.moved(at, motion, true, &around)) }
            }
            Some(Cursor { at, .. }) => Cursor::at(editor.moved(at, motion, false, &around)),
            None if matches!(motion, Motion::First | Motion::Last) => {
                Cursor::at(editor.moved(0, motion, false, &around))
            }
            // The first key puts the cursor somewhere in view.
            None => {
                let in_view = self.page.as_ref().and_then(|page| addresses_in_view(&self.list, page));
                Cursor::at(in_view.map_or(0, |range| range.start).max(around.extent.start))
            }
        };
        self.look(Look::MoveCursor(cursor));
    }
}
