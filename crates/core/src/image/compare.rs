//! Compares two images by content.

use super::memory::Image;
use super::pairs::paired_ranges;
use crate::address::{Address, AddressRange};
use crate::number::{count, hex_bytes};

/// Blocks of this size are first compared as a whole, which is fast when they are equal.
const BLOCK_SIZE: usize = 256;

/// How two images differ.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Comparison {
    differences: Vec<Difference>,
    /// The number of bytes that have different values in the two images.
    pub changed: u64,
    /// The number of bytes that only the left image has, and the number that only the right image has.
    pub only_in: [u64; 2],
    /// The start addresses, if both images have one and they differ.
    pub starts: Option<[Address; 2]>,
}

/// A range of differing addresses. It uses `u32`, half the size of [`AddressRange`], because every second byte can start a
/// new range.
#[derive(Debug, PartialEq, Eq)]
struct Difference {
    first: u32,
    last: u32,
}

impl Difference {
    fn range(&self) -> AddressRange {
        self.first.into()..u64::from(self.last) + 1
    }
}

/// Returns the value of erased memory at `address`, where `pattern` repeats from address 0. Returns `None` if `pattern`
/// is empty.
pub fn erased_byte(pattern: &[u8], address: u64) -> Option<u8> {
    Some(pattern[address.checked_rem(pattern.len() as u64)? as usize])
}

/// Compares the data of two images. If `erased` is not empty, gaps are treated as filled with that pattern.
pub fn compare(left: &Image, right: &Image, erased: &[u8]) -> Comparison {
    let starts = left.meta.start.zip(right.meta.start).filter(|(left, right)| left != right).map(Into::into);
    let mut comparison = Comparison { starts, ..Comparison::default() };
    for pair in paired_ranges(left, right) {
        let side = usize::from(pair.left.is_none());
        match (pair.left, pair.right) {
            (Some(left), Some(right)) => comparison.add_changes(pair.range.start, left, right),
            (Some(bytes), _) | (_, Some(bytes)) if !erased.is_empty() => {
                let is_written = |&(address, &byte): &(u64, &u8)| erased_byte(erased, address) != Some(byte);
                for (address, _) in pair.range.zip(bytes).filter(is_written) {
                    comparison.only_in[side] += 1;
                    comparison.add(address..address + 1);
                }
            }
            _ => {
                comparison.only_in[side] += pair.range.end - pair.range.start;
                comparison.add(pair.range);
            }
        }
    }
    comparison
}

impl Comparison {
    fn add_changes(&mut self, start: u64, left: &[u8], right: &[u8]) {
        let blocks = left.chunks(BLOCK_SIZE).zip(right.chunks(BLOCK_SIZE));
        for (start, (left, right)) in (start..).step_by(BLOCK_SIZE).zip(blocks) {
            if left == right {
                continue;
            }
            for (address, (left, right)) in (start..).zip(left.iter().zip(right)) {
                if left != right {
                    self.changed += 1;
                    self.add(address..address + 1);
                }
            }
        }
    }

    fn add(&mut self, range: AddressRange) {
        let (first, last) = (range.start as u32, (range.end - 1) as u32);
        match self.differences.last_mut() {
            Some(earlier) if u64::from(earlier.last) + 1 == range.start => earlier.last = last,
            _ => self.differences.push(Difference { first, last }),
        }
    }

    /// Returns the ranges in which the images differ, in ascending order.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = AddressRange> {
        self.differences.iter().map(Difference::range)
    }

    pub fn range(&self, index: usize) -> Option<AddressRange> {
        self.differences.get(index).map(Difference::range)
    }

    pub fn differs_in(&self, range: &AddressRange) -> bool {
        let next = self.differences.partition_point(|difference| difference.range().end <= range.start);
        self.range(next).is_some_and(|difference| difference.start < range.end)
    }

    pub fn is_equal(&self) -> bool {
        self.differences.is_empty()
    }

    /// Describes the result for the user. `names` are the names of the two files.
    pub fn summary(&self, names: [&str; 2], erased: &[u8]) -> String {
        let gaps = match erased {
            [] => String::new(),
            _ => format!(", with gaps taken as {}", hex_bytes(erased)),
        };
        let mut verdict = match self.differences.len() {
            0 => format!("Both contain the same data{gaps}."),
            ranges => {
                let describe =
                    |bytes: u64, kind: &str| (bytes > 0).then(|| format!("{} {kind}", count(bytes, "byte")));
                let only =
                    [0, 1].map(|side| describe(self.only_in[side], &format!("only in {}", names[side])));
                let parts: Vec<String> =
                    [describe(self.changed, "changed")].into_iter().chain(only).flatten().collect();
                format!("They differ in {}{gaps}: {}.", count(ranges as u64, "range"), parts.join(", "))
            }
        };
        if let Some([left, right]) = self.starts {
            verdict += &format!(" The start addresses differ: {left} and {right}.");
        }
        verdict
    }
}
