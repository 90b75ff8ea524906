//! Compares two images by content.

use super::memory::Image;
use super::pairs::pairs;
use crate::address::{Address, Addresses};
use crate::number::{count, hex_bytes};

/// Stretches of this size are first compared whole, which is quick where they are equal.
const BLOCK: usize = 256;

/// How two images differ.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Comparison {
    differences: Vec<Difference>,
    /// Bytes with two values, and bytes that only the left or only the right image has.
    pub changed: u64,
    pub only: [u64; 2],
    /// The start addresses, if both images have one and they differ.
    pub starts: Option<[Address; 2]>,
}

/// A range in half the room, since every other byte may begin one.
#[derive(Debug, PartialEq, Eq)]
struct Difference {
    first: u32,
    last: u32,
}

impl Difference {
    fn range(&self) -> Addresses {
        self.first.into()..u64::from(self.last) + 1
    }
}

/// What an erased chip holds at `address`, if `pattern` repeats from address 0.
pub fn erased_byte(pattern: &[u8], address: u64) -> Option<u8> {
    Some(pattern[address.checked_rem(pattern.len() as u64)? as usize])
}

/// Compares the data. A gap counts as the pattern `erased`, unless that is empty.
pub fn compare(left: &Image, right: &Image, erased: &[u8]) -> Comparison {
    let starts = left.meta.start.zip(right.meta.start).filter(|(left, right)| left != right).map(Into::into);
    let mut comparison = Comparison { starts, ..Comparison::default() };
    for pair in pairs(left, right) {
        let side = usize::from(pair.left.is_none());
        match (pair.left, pair.right) {
            (Some(left), Some(right)) => comparison.add_changes(pair.range.start, left, right),
            (Some(bytes), _) | (_, Some(bytes)) if !erased.is_empty() => {
                let is_written = |&(address, &byte): &(u64, &u8)| erased_byte(erased, address) != Some(byte);
                for (address, _) in pair.range.zip(bytes).filter(is_written) {
                    comparison.only[side] += 1;
                    comparison.add(address..address + 1);
                }
            }
            _ => {
                comparison.only[side] += pair.range.end - pair.range.start;
                comparison.add(pair.range);
            }
        }
    }
    comparison
}

impl Comparison {
    fn add_changes(&mut self, start: u64, left: &[u8], right: &[u8]) {
        let blocks = left.chunks(BLOCK).zip(right.chunks(BLOCK));
        for (start, (left, right)) in (start..).step_by(BLOCK).zip(blocks) {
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

    fn add(&mut self, range: Addresses) {
        let (first, last) = (range.start as u32, (range.end - 1) as u32);
        match self.differences.last_mut() {
            Some(earlier) if u64::from(earlier.last) + 1 == range.start => earlier.last = last,
            _ => self.differences.push(Difference { first, last }),
        }
    }

    /// Where they differ, in ascending order.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = Addresses> {
        self.differences.iter().map(Difference::range)
    }

    pub fn range(&self, index: usize) -> Option<Addresses> {
        self.differences.get(index).map(Difference::range)
    }

    pub fn differs_in(&self, range: &Addresses) -> bool {
        let next = self.differences.partition_point(|difference| difference.range().end <= range.start);
        self.range(next).is_some_and(|difference| difference.start < range.end)
    }

    pub fn is_equal(&self) -> bool {
        self.differences.is_empty()
    }

    /// The verdict on the two files with these `names`.
    pub fn verdict(&self, names: [&str; 2], erased: &[u8]) -> String {
        let gaps = match erased {
            [] => String::new(),
            _ => format!(", with gaps taken as {}", hex_bytes(erased)),
        };
        let mut verdict = match self.differences.len() {
            0 => format!("Both hold the same data{gaps}."),
            ranges => {
                let share =
                    |bytes: u64, kind: &str| (bytes > 0).then(|| format!("{} {kind}", count(bytes, "byte")));
                let only = [0, 1].map(|side| share(self.only[side], &format!("only in {}", names[side])));
                let shares: Vec<String> =
                    [share(self.changed, "changed")].into_iter().chain(only).flatten().collect();
                format!("They differ in {}{gaps}: {}.", count(ranges as u64, "range"), shares.join(", "))
            }
        };
        if let Some([left, right]) = self.starts {
            verdict += &format!(" The start addresses differ: {left} and {right}.");
        }
        verdict
    }
}
