//! Lays memory out in rows.

use std::ops::Range;

use super::protocol::{Found, MemoryRow, Page};
use crate::base::address::{Address, Addresses};
use crate::base::limits::MOST_ROWS;
use crate::image::{Image, united};

const ROW: u64 = 16;

/// Which addresses each row shows: the rows that hold data, with one row for each gap between them.
pub struct Layout {
    stretches: Vec<Stretch>,
    pub row_count: u32,
}

/// Consecutive rows with data.
struct Stretch {
    range: Addresses,
    first_row: u32,
}

impl Stretch {
    /// The row of `address`, or the nearest to it.
    fn row_of(&self, address: u64) -> u32 {
        self.first_row + ((address.clamp(self.range.start, self.range.end) - self.range.start) / ROW) as u32
    }

    fn end_row(&self) -> u32 {
        self.row_of(self.range.end)
    }
}

impl Layout {
    pub fn new(images: &[&Image]) -> Self {
        let mut stretches: Vec<Stretch> = Vec::new();
        for range in united(images.iter().flat_map(|image| image.blocks(ROW)).collect()) {
            let first_row = stretches.last().map_or(0, |last| last.end_row() + 1);
            stretches.push(Stretch { range, first_row });
        }
        Self { row_count: stretches.last().map_or(0, Stretch::end_row), stretches }
    }

    pub fn rows(&self, images: &[&Image], rows: Range<u32>) -> Page<MemoryRow> {
        let row = |row: u32| {
            let index = self.stretches.partition_point(|stretch| stretch.first_row <= row) - 1;
            let Stretch { range, first_row } = &self.stretches[index];
            let address = range.start + u64::from(row - first_row) * ROW;
            let Some(address) = Address::new(address).filter(|_| address < range.end) else {
                return MemoryRow::Gap(range.end..self.stretches[index + 1].range.start);
            };
            let cells =
                |image: &&Image| std::array::from_fn(|column| image.byte(address.get() + column as u64));
            MemoryRow::Bytes { address, sides: images.iter().map(cells).collect() }
        };
        let shown = (rows.start..rows.end.min(self.row_count)).take(MOST_ROWS);
        Page { first: rows.start, rows: shown.map(row).collect() }
    }

    /// `range` with the row that it begins in.
    pub fn found(&self, range: Addresses) -> Found {
        let index =
            self.stretches.partition_point(|stretch| stretch.range.start <= range.start).saturating_sub(1);
        let row = self.stretches.get(index).map_or(0, |stretch| stretch.row_of(range.start));
        Found { row: row.min(self.row_count.saturating_sub(1)), range }
    }
}
