//! The cursor and the selection in memory, and the rows and words that they move in.

use std::collections::BTreeMap;

use hexdrop_core::address::{ADDRESS_END, AddressRange};
use hexdrop_core::byte_order::ByteOrder;

/// A column of the memory view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Column {
    #[default]
    Hex,
    Text,
}

/// The cursor and selection in the memory view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub at: u64,
    /// The other end of the selection.
    pub anchor: u64,
    /// The first of the byte's two digits, if only that has been typed.
    pub high_digit: Option<u8>,
}

impl Cursor {
    pub fn at(at: u64) -> Self {
        Self { at, anchor: at, high_digit: None }
    }

    /// Returns a cursor that selects `range` and is at its start.
    pub fn over(range: &AddressRange) -> Self {
        Self { anchor: range.end - 1, ..Self::at(range.start) }
    }

    pub fn selection(self) -> AddressRange {
        self.at.min(self.anchor)..self.at.max(self.anchor) + 1
    }
}

/// The change that a keystroke or paste makes to the displayed bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedBytes {
    pub start: u64,
    /// The new bytes. `None` reverts the byte that was typed at that address.
    pub cells: Vec<Option<u8>>,
    /// The cursor after the change.
    pub cursor: Cursor,
}

/// How the hex column groups bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordLayout {
    /// In bytes: 1, 2 or 4.
    pub size: u64,
    pub order: ByteOrder,
}

impl Default for WordLayout {
    fn default() -> Self {
        Self { size: 1, order: ByteOrder::Little }
    }
}

impl WordLayout {
    /// Maps an address to its display position, since a word is shown high byte first. The same mapping converts a
    /// display position back to an address.
    pub fn display_position(self, address: u64) -> u64 {
        if self.order == ByteOrder::Little { address ^ (self.size - 1) } else { address }
    }
}

/// The state of the memory view.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MemoryEditor {
    pub cursor: Option<Cursor>,
    pub column: Column,
    /// The number of bytes per row, once the user has chosen it.
    pub columns: Option<u64>,
    pub words: WordLayout,
    /// Incremented each time the cursor should be scrolled into view.
    pub scroll_requests: u32,
    /// A keystroke came too early and was lost. The next would land at the wrong position, so typing is blocked until
    /// the cursor moves.
    pub is_halted: bool,
    /// The bytes typed since the last change of another kind. They are shown until the worker's rows include them.
    pub typed: BTreeMap<u64, u8>,
    /// For each byte that was typed in hex, its value after the first digit.
    pub half_typed: BTreeMap<u64, u8>,
}

/// A cursor movement by keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorMotion {
    Bytes(i64),
    Rows(i64),
    RowStart,
    RowEnd,
    First,
    Last,
}

/// The layout of the memory that the cursor moves in.
pub struct MemoryViewLayout<'a> {
    pub columns: u64,
    pub extent: AddressRange,
    /// The known gaps that are collapsed to one row, in ascending order.
    pub gaps: &'a [AddressRange],
}

impl MemoryEditor {
    /// Returns the word layout of the column that the cursor is in.
    fn cursor_words(&self) -> WordLayout {
        if self.column == Column::Hex { self.words } else { WordLayout::default() }
    }

    /// Returns the selection, extended to whole words.
    pub fn selection(&self) -> Option<AddressRange> {
        let (range, size) = (self.cursor?.selection(), self.cursor_words().size);
        Some(range.start / size * size..range.end.next_multiple_of(size))
    }

    /// Returns the address where typing starts: the cursor's byte, or the first displayed byte of a longer selection.
    pub fn typing_start(&self) -> Option<u64> {
        let cursor = self.cursor?;
        Some(if cursor.at == cursor.anchor {
            cursor.at
        } else {
            self.cursor_words().display_position(self.selection()?.start)
        })
    }

    /// Selects a range. A single byte at the start of a word puts the cursor on the word's first displayed digit.
    pub fn select(&mut self, range: Option<&AddressRange>) {
        let words = self.cursor_words();
        self.show(range.map(|range| match range.end - range.start {
            1 if range.start.is_multiple_of(words.size) => Cursor::at(words.display_position(range.start)),
            _ => Cursor::over(range),
        }));
    }

    /// Selects a range. If it is not made of whole words, narrower words are shown from now on, because a selection
    /// covers whole words and typing begins at their high byte.
    pub fn select_exactly(&mut self, range: &AddressRange) {
        while !range.start.is_multiple_of(self.words.size) || !range.end.is_multiple_of(self.words.size) {
            self.words.size /= 2;
        }
        self.select(Some(range));
    }

    /// Moves the cursor and brings it into view.
    pub fn show(&mut self, cursor: Option<Cursor>) {
        self.cursor = cursor;
        self.is_halted = false;
        self.scroll_requests += 1;
    }

    pub fn apply_typed(&mut self, TypedBytes { start, cells, cursor }: TypedBytes) {
        let half_typed_at = self.cursor.filter(|before| before.high_digit.is_some()).map(|before| before.at);
        for (address, cell) in (start..).zip(cells) {
            match (cell, cursor.high_digit) {
                (Some(byte), Some(_)) => _ = self.half_typed.insert(address, byte),
                (Some(_), None) if half_typed_at == Some(address) => {}
                _ => _ = self.half_typed.remove(&address),
            }
            match cell {
                Some(byte) => self.typed.insert(address, byte),
                None => self.typed.remove(&address),
            };
        }
        self.show(Some(cursor));
    }

    /// Clears the typed bytes. After a change of another kind, memory may no longer contain them.
    pub fn forget_typing(&mut self) {
        self.typed.clear();
        self.half_typed.clear();
        self.cursor = self.cursor.map(|cursor| Cursor { high_digit: None, ..cursor });
    }

    /// Returns the address that is displayed `by` positions to the right of `address`.
    pub fn beside(&self, address: u64, by: i64) -> Option<u64> {
        let words = self.cursor_words();
        let position = words
            .display_position(address)
            .checked_add_signed(by)
            .filter(|&position| position < ADDRESS_END)?;
        Some(words.display_position(position))
    }

    /// Returns the cursor's address after `motion` from `at`. A selection grows in address order, not display order.
    pub fn moved(&self, at: u64, motion: CursorMotion, extends: bool, layout: &MemoryViewLayout) -> u64 {
        let MemoryViewLayout { columns, extent, gaps } = layout;
        let row = at - at % columns;
        let mut to = match motion {
            CursorMotion::First => return extent.start,
            CursorMotion::Last => return extent.end.saturating_sub(1),
            CursorMotion::RowStart => return row,
            CursorMotion::RowEnd => return row + columns - 1,
            CursorMotion::Bytes(by) if !extends => self.beside(at, by).unwrap_or(at) as i64,
            CursorMotion::Bytes(by) => at as i64 + by * self.cursor_words().size as i64,
            CursorMotion::Rows(by) => at as i64 + by * *columns as i64,
        };
        let length = |gap: &AddressRange| (gap.end - gap.start) as i64;
        for gap in gaps.iter().filter(|gap| gap.start > at) {
            to += if to >= gap.start as i64 { length(gap) } else { 0 };
        }
        for gap in gaps.iter().rev().filter(|gap| gap.end <= at) {
            to -= if to < gap.end as i64 { length(gap) } else { 0 };
        }
        // Only the right arrow reaches the row after the data, so that bytes can be added there.
        let after = extent.end + u64::from(motion == CursorMotion::Bytes(1) && !extends);
        let first_row = (extent.start - extent.start % columns).min(row);
        let end = after.next_multiple_of(*columns).max(row + columns).min(ADDRESS_END);
        match motion {
            _ if (first_row as i64..end as i64).contains(&to) => to as u64,
            CursorMotion::Rows(..0) => first_row + at % columns,
            CursorMotion::Rows(_) => end - columns + at % columns,
            _ => at,
        }
    }
}
