//! Compares two images by content.

use super::memory::Image;
use super::pairs::pairs;
use crate::base::address::Address;
use crate::base::number::count;

/// How two images differ.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Comparison {
    /// The first and last address of each range in which they differ.
    pub ranges: Vec<(u32, u32)>,
    /// Bytes with two values, and bytes that only the left or only the right image has.
    pub changed: u64,
    pub only: [u64; 2],
    /// The start addresses, if both images have one and they differ.
    pub starts: Option<[Address; 2]>,
}

/// Compares the data. If `erased`, a gap counts as FF.
pub fn compare(left: &Image, right: &Image, erased: bool) -> Comparison {
    let starts = left.meta.start.zip(right.meta.start).filter(|(left, right)| left != right).map(Into::into);
    let mut comparison = Comparison { starts, ..Comparison::default() };
    let ranges = &mut comparison.ranges;
    let mut add = |first: u64, last: u64| {
        match ranges.last_mut() {
            Some(range) if u64::from(range.1) + 1 == first => range.1 = last as u32,
            _ => ranges.push((first as u32, last as u32)),
        }
        last + 1 - first
    };
    for pair in pairs(left, right) {
        let side = usize::from(pair.left.is_none());
        match (pair.left, pair.right) {
            (Some(left), Some(right)) => {
                for (index, (left, right)) in
                    left.chunks(256).zip(right.chunks(256)).enumerate().filter(|(_, (a, b))| a != b)
                {
                    for (address, _) in (pair.range.start + 256 * index as u64..)
                        .zip(left.iter().zip(right))
                        .filter(|(_, (a, b))| a != b)
                    {
                        comparison.changed += add(address, address);
                    }
                }
            }
            (Some(bytes), _) | (_, Some(bytes)) if erased => {
                for (address, _) in (pair.range.start..).zip(bytes).filter(|(_, byte)| **byte != 0xFF) {
                    comparison.only[side] += add(address, address);
                }
            }
            _ => comparison.only[side] += add(pair.range.start, pair.range.end - 1),
        }
    }
    comparison
}

impl Comparison {
    pub fn is_equal(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The verdict on the two files with these `names`.
    pub fn verdict(&self, names: [&str; 2], erased: bool) -> String {
        let gaps = if erased { ", with gaps taken as FF" } else { "" };
        let mut verdict = match self.ranges.len() {
            0 => format!("Both hold the same data{gaps}."),
            ranges => {
                let parts = [
                    (self.changed, "changed".to_owned()),
                    (self.only[0], format!("only in {}", names[0])),
                    (self.only[1], format!("only in {}", names[1])),
                ];
                let parts: Vec<String> = parts
                    .iter()
                    .filter(|part| part.0 > 0)
                    .map(|part| format!("{} {}", count(part.0, "byte"), part.1))
                    .collect();
                format!("They differ in {}{gaps}: {}.", count(ranges as u64, "range"), parts.join(", "))
            }
        };
        if let Some([left, right]) = self.starts {
            verdict += &format!(" The start addresses differ: {left} and {right}.");
        }
        verdict
    }
}
