//! Finds a pattern of bytes, and counts its matches. None reaches over a gap.

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::{ERASED, Image};
use hexdrop_core::progress;
use memchr::memchr2_iter;
use serde::{Deserialize, Serialize};

/// How much is searched between two reports of progress.
const CHUNK: usize = 1 << 20;

/// Matches each byte that has `value` in the bits of `mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MaskedByte {
    pub value: u8,
    pub mask: u8,
}

/// A search goes on from the other end if it finds nothing that way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SearchFrom {
    AtOrAfter(u64),
    Before(u64),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hit {
    pub range: AddressRange,
    /// Counted from 1.
    pub number: u64,
    pub total: u64,
}

impl MaskedByte {
    pub fn matches(self, byte: u8) -> bool {
        byte & self.mask == self.value
    }
}

pub fn find(image: &Image, pattern: &[MaskedByte], from: SearchFrom) -> Result<Hit, String> {
    let (SearchFrom::AtOrAfter(pivot) | SearchFrom::Before(pivot)) = from;
    // Each is the number of a match and its address.
    let (mut first, mut last, mut before, mut after) = (None, None, None, None);
    let mut total = 0;
    for_each_match(image, pattern, |address| {
        total += 1;
        last = Some((total, address));
        first = first.or(last);
        if address < pivot { before = last } else { after = after.or(last) }
    });
    let chosen = match from {
        SearchFrom::AtOrAfter(_) => after.or(first),
        SearchFrom::Before(_) => before.or(last),
    };
    let (number, address) = chosen.ok_or("That is nowhere in memory.")?;
    Ok(Hit { range: address..address + pattern.len() as u64, number, total })
}

fn for_each_match(image: &Image, pattern: &[MaskedByte], mut take: impl FnMut(u64)) {
    let anchor = anchor(pattern);
    let mut done = 0;
    for segment in image.segments() {
        let starts = (segment.bytes.len() + 1).saturating_sub(pattern.len().max(1));
        for chunk in (0..starts).step_by(CHUNK) {
            if chunk > 0 {
                progress::report("Searching", done, image.size());
            }
            let (bytes, count) = (&segment.bytes[chunk..], (starts - chunk).min(CHUNK));
            let try_at = |start: usize| {
                if pattern.iter().zip(&bytes[start..]).all(|(wanted, &byte)| wanted.matches(byte)) {
                    take(segment.address.get() + (chunk + start) as u64);
                }
            };
            match anchor {
                Some((index, MaskedByte { value, mask })) => {
                    memchr2_iter(value, value | !mask, &bytes[index..][..count]).for_each(try_at)
                }
                None => (0..count).for_each(try_at),
            }
            done += count as u64;
        }
    }
}

/// A byte of the pattern that has at most two values, and is not blank if that can be helped. It is looked for first.
fn anchor(pattern: &[MaskedByte]) -> Option<(usize, MaskedByte)> {
    let narrow = pattern.iter().copied().enumerate().filter(|(_, byte)| byte.mask.count_zeros() <= 1);
    narrow.min_by_key(|(_, byte)| [0, ERASED].contains(&byte.value))
}
