//! Finds a byte pattern in an image and counts its matches. A match never spans a gap.

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::{ERASED, Image};
use hexdrop_core::progress;
use memchr::memchr2_iter;
use serde::{Deserialize, Serialize};

/// The number of bytes searched between two progress reports.
const CHUNK_SIZE: usize = 1 << 20;

/// Matches each byte that has `value` in the bits of `mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MaskedByte {
    pub value: u8,
    pub mask: u8,
}

/// The start address and direction of a search. The search wraps around if it finds nothing in that direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SearchFrom {
    AtOrAfter(u64),
    Before(u64),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hit {
    pub range: AddressRange,
    /// The position of this match among all matches, counted from 1.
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
    // Each of these holds the number and the address of a match.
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
    let (number, address) = chosen.ok_or("No match in memory.")?;
    Ok(Hit { range: address..address + pattern.len() as u64, number, total })
}

fn for_each_match(image: &Image, pattern: &[MaskedByte], mut on_match: impl FnMut(u64)) {
    let anchor = anchor(pattern);
    let mut done = 0;
    for segment in image.segments() {
        let starts = (segment.bytes.len() + 1).saturating_sub(pattern.len().max(1));
        for chunk in (0..starts).step_by(CHUNK_SIZE) {
            if chunk > 0 {
                progress::report("Searching", done, image.size());
            }
            let (bytes, count) = (&segment.bytes[chunk..], (starts - chunk).min(CHUNK_SIZE));
            let try_at = |start: usize| {
                if pattern.iter().zip(&bytes[start..]).all(|(wanted, &byte)| wanted.matches(byte)) {
                    on_match(segment.address.get() + (chunk + start) as u64);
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

/// Chooses the pattern byte to scan for first, and returns it with its index. The byte must match at most two values.
/// Bytes other than 00 and FF are preferred, because those two are common in firmware.
fn anchor(pattern: &[MaskedByte]) -> Option<(usize, MaskedByte)> {
    let candidates = pattern.iter().copied().enumerate().filter(|(_, byte)| byte.mask.count_zeros() <= 1);
    candidates.min_by_key(|(_, byte)| [0, ERASED].contains(&byte.value))
}
