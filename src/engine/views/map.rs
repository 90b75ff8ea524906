//! The memory map: ranges drawn to scale where they are close, with the wide gaps cut out.

use crate::base::address::Addresses;
use crate::engine::protocol::Cluster;
use crate::image::Image;

const MOST_CLUSTERS: usize = 6;

/// Joins ascending `ranges` over gaps of up to `gap`, unless that leaves too many.
fn joined(ranges: &mut dyn Iterator<Item = Addresses>, gap: u64) -> Option<Vec<Addresses>> {
    let mut clusters: Vec<Addresses> = Vec::new();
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

fn clusters(images: &[&Image]) -> Vec<Addresses> {
    let gaps = || std::iter::successors(Some((images[0].size() / 2).max(256)), |gap| Some(gap * 4));
    let of = |image: &&Image| {
        gaps().find_map(|gap| joined(&mut image.segments().map(|segment| segment.range()), gap))
    };
    let mut ranges: Vec<Addresses> = images.iter().filter_map(of).flatten().collect();
    ranges.sort_by_key(|range| range.start);
    gaps().find_map(|gap| joined(&mut ranges.iter().cloned(), gap)).unwrap_or_default()
}

fn cells(image: &Image, range: &Addresses) -> u64 {
    let edge = |cell: u64| range.start + (range.end - range.start) * cell / 64;
    (0..64)
        .filter(|&cell| image.size_within(&(edge(cell)..edge(cell + 1).max(edge(cell) + 1))) > 0)
        .map(|cell| 1 << cell)
        .sum()
}

/// The map of `images`, of which the first is the result.
pub fn map(images: &[&Image]) -> Vec<Cluster> {
    let cluster = |range: Addresses| Cluster {
        cells: images.iter().map(|image| cells(image, &range)).collect(),
        range,
    };
    clusters(images).into_iter().map(cluster).collect()
}
