//! Lays memory out in rows.

use std::ops::Range;

use super::protocol::{Found, MemoryRow, Page};
use crate::base::address::{Address, Addresses};
use crate::base::limits::MOST_ROWS;
use crate::image::Image;

const ROW: u64 = 16;

/// Which addresses each row shows: the rows that hold data, with one row for each gap between them.
pub struct Layout {
    /// Each stretch of rows with data, and the index of its first row.
    stretches: Vec<(Addresses, u32)>,
    pub row_count: u32,
}

impl Layout {
    pub fn new(images: &[&Image]) -> Self {
        let mut blocks: Vec<Addresses> = images.iter().flat_map(|image| image.blocks(ROW)).collect();
        if images.len() > 1 {
            blocks.sort_by_key(|range| range.start);
        }
        let mut stretches: Vec<(Addresses, u32)> = Vec::new();
        let end_row = |(range, first): &(Addresses, u32)| first + ((range.end - range.start) / ROW) as u32;
        for range in blocks {
            match stretches.last_mut() {
                Some(last) if last.0.end >= range.start => last.0.end = last.0.end.max(range.end),
                last => {
                    let first = last.map_or(0, |last| end_row(last) + 1);
                    stretches.push((range, first));
                }
            }
        }
        Self { row_count: stretches.last().map_or(0, end_row), stretches }
    }

    pub fn rows(&self, images: &[&Image], rows: Range<u32>) -> Page<MemoryRow> {
        let row = |row: u32| {
            let index = self.stretches.partition_point(|stretch| stretch.1 <= row) - 1;
            let (range, first) = &self.stretches[index];
            let address = range.start + u64::from(row - first) * ROW;
            let Some(address) = Address::new(address).filter(|_| address < range.end) else {
                return MemoryRow::Gap(range.end..self.stretches[index + 1].0.start);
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
            self.stretches.partition_point(|stretch| stretch.0.start <= range.start).saturating_sub(1);
        let row = self.stretches.get(index).map_or(0, |(stretch, first)| {
            first + ((range.start.clamp(stretch.start, stretch.end) - stretch.start) / ROW) as u32
        });
        Found { row: row.min(self.row_count.saturating_sub(1)), range }
    }
}
