//! What fits in the width of the page or the element. The style sheets get the result as classes, because an element
//! cannot use media queries, and the oldest supported browsers have no container queries.

use std::ops::RangeInclusive;

use crate::worker::protocol::COLUMNS;

// All lengths are in CSS pixels.

pub const DEFAULT_SIDE_WIDTH: u32 = 330;
const MIN_SIDE_WIDTH: u32 = 280;
const MAX_SIDE_WIDTH: u32 = 720;
const MIN_MAIN_WIDTH: u32 = 500;
/// Below this width, the side panel goes beneath the views. `room.css` has the same limit.
const SIDE_BY_SIDE_WIDTH: u32 = 840;
const PHONE_WIDTH: u32 = 520;
/// The width that the view buttons and a view's tools need to share one row.
const TOOLBAR_WIDTH: u32 = 980;
const INSPECTOR_WIDTH: u32 = 264;
/// The width that long memory rows need at the normal text size.
const LONG_ROW_WIDTH: u32 = 1140;

/// The widths of the interface and of its side panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub width: u32,
    pub wanted_side_width: u32,
}

/// Returns the least width that a memory row of `columns` bytes fits in.
fn row_width(columns: u64) -> u32 {
    match columns {
        ..COLUMNS => 0,
        COLUMNS => 640,
        _ => 1020,
    }
}

impl Layout {
    pub fn is_narrow(self) -> bool {
        self.width < SIDE_BY_SIDE_WIDTH
    }

    pub fn is_phone(self) -> bool {
        self.width < PHONE_WIDTH
    }

    pub fn side_widths(self) -> RangeInclusive<u32> {
        MIN_SIDE_WIDTH..=self.width.saturating_sub(MIN_MAIN_WIDTH).clamp(MIN_SIDE_WIDTH, MAX_SIDE_WIDTH)
    }

    pub fn side_width(self) -> u32 {
        let limits = self.side_widths();
        self.wanted_side_width.clamp(*limits.start(), *limits.end())
    }

    fn main_width(self) -> u32 {
        if self.is_narrow() { self.width } else { self.width - self.side_width() }
    }

    pub fn has_tools_beside_views(self) -> bool {
        self.main_width() >= TOOLBAR_WIDTH
    }

    /// Returns the lengths of a memory row that fit on one line.
    pub fn column_choices(self) -> impl Iterator<Item = u64> {
        [COLUMNS / 2, COLUMNS, 2 * COLUMNS]
            .into_iter()
            .filter(move |&columns| row_width(columns) <= self.main_width())
    }

    /// Returns the number of bytes in a memory row: the user's choice, or as close to it as fits.
    pub fn memory_columns(self, chosen: Option<u64>) -> u64 {
        let usual = if self.main_width() >= LONG_ROW_WIDTH + INSPECTOR_WIDTH { 2 * COLUMNS } else { COLUMNS };
        self.column_choices()
            .filter(|&columns| columns <= chosen.unwrap_or(usual))
            .last()
            .unwrap_or(COLUMNS / 2)
    }

    pub fn needs_small_text(self, columns: u64) -> bool {
        columns > COLUMNS && self.main_width() < LONG_ROW_WIDTH
    }

    pub fn has_inspector_beside(self, columns: u64) -> bool {
        let rows = if columns > COLUMNS { LONG_ROW_WIDTH } else { row_width(COLUMNS) };
        self.main_width() >= rows + INSPECTOR_WIDTH
    }

    /// Returns the number of bytes in a row of a comparison, which shows two files side by side.
    pub fn comparison_columns(self) -> u64 {
        match self.main_width() {
            900.. => COLUMNS,
            520.. => COLUMNS / 2,
            _ => COLUMNS / 4,
        }
    }
}
