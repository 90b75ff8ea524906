//! Lays memory out in rows.

use std::ops::Range;

use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::image::{Image, coalesce};
use hexdrop_core::limits::MAX_FETCHED_ROWS;

use super::protocol::{MemoryRow, Page};

/// Maps rows to addresses. There is a row for each line of data, and a single row for each gap.
pub struct Layout {
    columns: u64,
    groups: Vec<RowGroup>,
    pub row_count: u32,
}

/// Consecutive rows with data.
struct RowGroup {
    range: AddressRange,
    first_row: u32,
}

impl Layout {
    /// `extra_row` is the first address of a row to include even if it has no data.
    pub fn new(images: &[&Image], columns: u64, extra_row: Option<u64>) -> Self {
        let ranges = images
            .iter()
            .flat_map(|image| image.blocks(columns))
            .chain(extra_row.map(|row| row..row + columns));
        let (mut groups, mut row_count) = (Vec::new(), 0);
        for range in coalesce(ranges.collect()) {
            let first_row = if groups.is_empty() { 0 } else { row_count + 1 };
            row_count = first_row + ((range.end - range.start) / columns) as u32;
            groups.push(RowGroup { range, first_row });
        }
        Self { columns, groups, row_count }
    }

    pub fn rows(
        &self,
        images: &[&Image],
        rows: Range<u32>,
        is_changed: impl Fn(u64) -> bool,
    ) -> Page<MemoryRow> {
        let row = |row: u32| {
            let index = self.groups.partition_point(|group| group.first_row <= row) - 1;
            let RowGroup { range, first_row } = &self.groups[index];
            let start = range.start + u64::from(row - first_row) * self.columns;
            let Some(address) = Address::new(start).filter(|_| start < range.end) else {
                return MemoryRow::Gap(range.end..self.groups[index + 1].range.start);
            };
            let cells = |image: &&Image| (start..start + self.columns).map(|at| image.byte(at)).collect();
            let changed =
                (0..self.columns).map(|column| u32::from(is_changed(start + column)) << column).sum();
            MemoryRow::Bytes {
                address,
                sides: images.iter().map(cells).collect(),
                changed,
                symbols: String::new(),
            }
        };
        let shown = (rows.start..rows.end.min(self.row_count)).take(MAX_FETCHED_ROWS);
        Page { first: rows.start, rows: shown.map(row).collect() }
    }

    /// Returns the row that contains `address`, or the nearest row.
    pub fn row_of(&self, address: u64) -> u32 {
        let index = self.groups.partition_point(|group| group.range.start <= address).saturating_sub(1);
        let row = self.groups.get(index).map_or(0, |RowGroup { range, first_row }| {
            first_row + ((address.clamp(range.start, range.end) - range.start) / self.columns) as u32
        });
        row.min(self.row_count.saturating_sub(1))
    }
}
