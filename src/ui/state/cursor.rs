//! The cursor and the selection in memory, and the rows and words that they move in.

use std::collections::BTreeMap;

use hexdrop_core::address::{ADDRESS_END, Addresses};
use hexdrop_core::byte_order::ByteOrder;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Column {
    #[default]
    Hex,
    Text,
}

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

    /// At the start of a selection.
    pub fn over(range: &Addresses) -> Self {
        Self { anchor: range.end - 1, ..Self::at(range.start) }
    }

    pub fn selection(self) -> Addresses {
        self.at.min(self.anchor)..self.at.max(self.anchor) + 1
    }
}

/// What a key or a paste does to the bytes that are shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Typed {
    pub start: u64,
    /// None takes back what was typed there.
    pub cells: Vec<Option<u8>>,
    /// Where it leaves the cursor.
    pub cursor: Cursor,
}

/// How the hex column groups bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Words {
    /// In bytes: 1, 2 or 4.
    pub size: u64,
    pub order: ByteOrder,
}

impl Default for Words {
    fn default() -> Self {
        Self { size: 1, order: ByteOrder::Little }
    }
}

impl Words {
    /// Where the byte of an address is shown, since a word is shown high byte first. It also leads back.
    pub fn flipped(self, address: u64) -> u64 {
        if self.order == ByteOrder::Little { address ^ (self.size - 1) } else { address }
    }
}

/// All that the memory view remembers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Editor {
    pub cursor: Option<Cursor>,
    pub column: Column,
    /// Bytes in a row, once they are chosen.
    pub columns: Option<u64>,
    pub words: Words,
    /// Counts the times that the cursor is to be brought into view.
    pub reveals: u32,
    /// A key came too early and was lost. The next would be one place off, so none is taken until the cursor moves.
    pub is_halted: bool,
    /// What was typed since any other change, which is shown until the engine has caught up.
    pub typed: BTreeMap<u64, u8>,
    /// What each of those that was typed in hex held after its first digit.
    pub half_typed: BTreeMap<u64, u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Bytes(i64),
    Rows(i64),
    RowStart,
    RowEnd,
    First,
    Last,
}

/// The memory that the cursor moves in.
pub struct Surroundings<'a> {
    pub columns: u64,
    pub extent: Addresses,
    /// Those that are shown as one row, as far as they are known. In ascending order.
    pub gaps: &'a [Addresses],
}

impl Editor {
    /// Those of the column that the cursor is in.
    fn cursor_words(&self) -> Words {
        if self.column == Column::Hex { self.words } else { Words::default() }
    }

    /// Among words, it has only whole ones.
    pub fn selection(&self) -> Option<Addresses> {
        let (range, size) = (self.cursor?.selection(), self.cursor_words().size);
        Some(range.start / size * size..range.end.next_multiple_of(size))
    }

    /// The cursor's byte, or the first that is shown of a longer selection.
    pub fn typing_start(&self) -> Option<u64> {
        let cursor = self.cursor?;
        Some(if cursor.at == cursor.anchor {
            cursor.at
        } else {
            self.cursor_words().flipped(self.selection()?.start)
        })
    }

    /// Selects a range. The address of a word stands for its first digit.
    pub fn select(&mut self, range: Option<&Addresses>) {
        let words = self.cursor_words();
        self.show(range.map(|range| match range.end - range.start {
            1 if range.start.is_multiple_of(words.size) => Cursor::at(words.flipped(range.start)),
            _ => Cursor::over(range),
        }));
    }

    /// Selects a range. If it is not made of whole words, narrower words are shown from now on, because a selection
    /// covers whole words and typing begins at their high byte.
    pub fn select_exactly(&mut self, range: &Addresses) {
        while !range.start.is_multiple_of(self.words.size) || !range.end.is_multiple_of(self.words.size) {
            self.words.size /= 2;
        }
        self.select(Some(range));
    }

    /// Moves the cursor and brings it into view.
    pub fn show(&mut self, cursor: Option<Cursor>) {
        self.cursor = cursor;
        self.is_halted = false;
        self.reveals += 1;
    }

    pub fn take_in(&mut self, Typed { start, cells, cursor }: Typed) {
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

    /// After another change, memory may no longer hold what was typed.
    pub fn forget_typing(&mut self) {
        self.typed.clear();
        self.half_typed.clear();
        self.cursor = self.cursor.map(|cursor| Cursor { high_digit: None, ..cursor });
    }

    /// The address that is shown `by` places to the right of another.
    pub fn beside(&self, address: u64, by: i64) -> Option<u64> {
        let words = self.cursor_words();
        let place = words.flipped(address).checked_add_signed(by).filter(|&place| place < ADDRESS_END)?;
        Some(words.flipped(place))
    }

    /// Where a key takes the cursor from `at`. A selection grows by addresses, however words are shown.
    pub fn moved(&self, at: u64, motion: Motion, extends: bool, around: &Surroundings) -> u64 {
        let Surroundings { columns, extent, gaps } = around;
        let row = at - at % columns;
        let mut to = match motion {
            Motion::First => return extent.start,
            Motion::Last => return extent.end.saturating_sub(1),
            Motion::RowStart => return row,
            Motion::RowEnd => return row + columns - 1,
            Motion::Bytes(by) if !extends => self.beside(at, by).unwrap_or(at) as i64,
            Motion::Bytes(by) => at as i64 + by * self.cursor_words().size as i64,
            Motion::Rows(by) => at as i64 + by * *columns as i64,
        };
        let length = |gap: &Addresses| (gap.end - gap.start) as i64;
        for gap in gaps.iter().filter(|gap| gap.start > at) {
            to += if to >= gap.start as i64 { length(gap) } else { 0 };
        }
        for gap in gaps.iter().rev().filter(|gap| gap.end <= at) {
            to -= if to < gap.end as i64 { length(gap) } else { 0 };
        }
        // Only the right arrow reaches the row after the data, so that bytes can be added there.
        let after = extent.end + u64::from(motion == Motion::Bytes(1) && !extends);
        let first_row = (extent.start - extent.start % columns).min(row);
        let end = after.next_multiple_of(*columns).max(row + columns).min(ADDRESS_END);
        match motion {
            _ if (first_row as i64..end as i64).contains(&to) => to as u64,
            Motion::Rows(..0) => first_row + at % columns,
            Motion::Rows(_) => end - columns + at % columns,
            _ => at,
        }
    }
}
