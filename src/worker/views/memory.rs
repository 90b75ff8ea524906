//! The rows of the memory view, with the bytes that the steps have changed.

use std::ops::Range;
use std::rc::Rc;

use hexdrop_core::image::{Image, coalesce};

use super::symbols::names_in;
use crate::worker::layout::Layout;
use crate::worker::outcome::JobOutcome;
use crate::worker::protocol::{Grid, GridSize, MemoryRow, Page};

fn layout(outcome: &JobOutcome, grid: &Grid) -> Rc<Layout> {
    let image = outcome.image();
    let extra_row = grid.cursor_row.filter(|&row| image.size_within(&(row..row + grid.columns)) == 0);
    outcome.cache.layout.get((grid.columns, extra_row), || Layout::new(&[image], grid.columns, extra_row))
}

pub fn grid_size(outcome: &JobOutcome, grid: &Grid) -> GridSize {
    let layout = layout(outcome, grid);
    GridSize { rows: layout.row_count, cursor: grid.cursor_row.map(|row| layout.row_of(row)) }
}

pub fn rows(outcome: &JobOutcome, grid: &Grid, rows: Range<u32>) -> Page<MemoryRow> {
    let (image, tracked) = (outcome.image(), &outcome.processed.tracked);
    let mut sources: Vec<&Image> = outcome.lanes().collect();
    if sources.is_empty() {
        sources.push(&outcome.documents[0].reading.image);
    }
    let patched = coalesce(tracked.patched.clone());
    let is_patched = |address: u64| {
        patched
            .get(patched.partition_point(|range| range.end <= address))
            .is_some_and(|range| range.contains(&address))
    };
    // Once the data is rearranged, every byte would count as changed.
    let can_compare = !tracked.is_rearranged && !outcome.processed.log.effects.is_empty();
    let differs = |address: u64| {
        let (now, before) = (image.byte(address), address.checked_add_signed(-tracked.moved));
        now.is_some() && sources.iter().all(|source| before.and_then(|before| source.byte(before)) != now)
    };
    let is_changed = |address: u64| is_patched(address) || (can_compare && differs(address));
    let mut page = layout(outcome, grid).rows(&[image], rows, is_changed);
    // Symbols keep the processor's addresses, so they do not apply to rearranged data.
    for row in page.rows.iter_mut().filter(|_| !tracked.is_rearranged) {
        if let MemoryRow::Bytes { address, symbols, .. } = row {
            *symbols = names_in(outcome, &(address.get()..address.get() + grid.columns));
        }
    }
    page
}
