//! The memory map: ranges drawn to scale where they are close, with the wide gaps cut out.

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::Image;
use hexdrop_core::sort::sort_by_number;

use crate::worker::protocol::{Cluster, ContentKind};

const MOST_CLUSTERS: usize = 6;
const MOST_CELLS: u64 = 256;
/// Fewer bytes than this may be blank or text by chance.
const SMALLEST_CELL: u64 = 16;

/// Joins ascending `ranges` over gaps of up to `gap`, unless that leaves too many.
fn joined(ranges: &mut dyn Iterator<Item = AddressRange>, gap: u64) -> Option<Vec<AddressRange>> {
    let mut clusters: Vec<AddressRange> = Vec::new();
    for range in ranges {
        match clusters.last_mut() {
            Some(last) if range.start <= last.end + gap => last.end = last.end.max(range.end),
            _ => clusters.push(range),
        }
        if clusters.len() > MOST_CLUSTERS {
            return None;
        }
    }
    Some(clusters)
}

fn clusters(images: &[&Image]) -> Vec<AddressRange> {
    let gaps = || std::iter::successors(Some((images[0].size() / 2).max(256)), |gap| Some(gap * 4));
    let of = |image: &&Image| {
        gaps().find_map(|gap| joined(&mut image.segments().map(|segment| segment.range()), gap))
    };
    let mut ranges: Vec<AddressRange> = images.iter().filter_map(of).flatten().collect();
    sort_by_number(&mut ranges, |range| range.start);
    gaps().find_map(|gap| joined(&mut ranges.iter().cloned(), gap)).unwrap_or_default()
}

/// Equal parts of `range`.
fn cells(range: &AddressRange) -> Vec<AddressRange> {
    let length = range.end - range.start;
    let count = (length / SMALLEST_CELL).clamp(1, MOST_CELLS);
    let edge = |cell: u64| range.start + length * cell / count;
    (0..count).map(|cell| edge(cell)..edge(cell + 1)).collect()
}

/// Whether a cell is marked in a lane.
pub type Lane<'a> = &'a dyn Fn(&AddressRange) -> bool;

/// The map of what the first of `images` holds, which spans the others too.
pub fn map(images: &[&Image], lanes: &[Lane]) -> Vec<Cluster> {
    let cluster = |range: AddressRange| {
        let cells = cells(&range);
        Cluster {
            range,
            cells: cells.iter().map(|cell| ContentKind::of(images[0], cell)).collect(),
            lanes: lanes.iter().map(|is_marked| cells.iter().map(is_marked).collect()).collect(),
        }
    };
    clusters(images).into_iter().map(cluster).collect()
}
