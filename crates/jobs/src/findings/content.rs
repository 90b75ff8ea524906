//! Classifies the content of a range of memory.

use hexdrop_core::address::AddressRange;
use hexdrop_core::image::{ERASED, Image, blank_value};
use hexdrop_core::printable::is_printable_ascii;
use serde::{Deserialize, Serialize};

/// The number of bytes that are sampled to classify a range. The test for a blank range uses all of its bytes.
const SAMPLE_SIZE: usize = 1024;
/// Entropy cannot be estimated from fewer bytes.
const MIN_SAMPLE_SIZE: usize = 256;
/// The threshold in bits per byte. Machine code has up to about 7.2.
const HIGH_ENTROPY: f32 = 7.7;
/// The minimum share of characters in text. It is below 100% because strings are terminated and padded with zeros.
const TEXT_PERCENT: usize = 80;

/// The kind of content in a range of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ContentKind {
    Data,
    Text,
    HighEntropy,
    Erased,
    Zeros,
}

impl ContentKind {
    /// Classifies `range`. Returns `None` if it has no data.
    pub fn of(image: &Image, range: &AddressRange) -> Option<Self> {
        image.within(range).next()?;
        match image.blank_value(range) {
            Some(ERASED) => return Some(Self::Erased),
            Some(_) => return Some(Self::Zeros),
            None => {}
        }
        let mut pieces = image.within(range).flat_map(|segment| segment.bytes.chunks(SAMPLE_SIZE));
        let Some(sample) = pieces.find(|piece| blank_value(piece).is_none()) else { return Some(Self::Data) };
        let letters =
            sample.iter().filter(|&&byte| is_printable_ascii(byte) || byte.is_ascii_whitespace()).count();
        let is_text = letters * 100 >= sample.len() * TEXT_PERCENT && sample.is_ascii();
        // A short range is extended with the bytes that follow it, or else with the bytes before it.
        let extended_sample = || {
            let length = MIN_SAMPLE_SIZE as u64;
            let before = range.end.saturating_sub(length)..range.end;
            image.bytes(&(range.start..range.start + length)).or(image.bytes(&before)).unwrap_or_default()
        };
        Some(match sample.len() {
            _ if is_text => Self::Text,
            MIN_SAMPLE_SIZE.. if looks_random(sample) => Self::HighEntropy,
            ..MIN_SAMPLE_SIZE if looks_random(extended_sample()) => Self::HighEntropy,
            _ => Self::Data,
        })
    }
}

/// Returns whether `bytes` look random. A counter or a lookup table also has evenly distributed values, so the
/// differences between adjacent bytes must have high entropy too.
fn looks_random(bytes: &[u8]) -> bool {
    let differences = bytes.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]));
    bytes.len() >= MIN_SAMPLE_SIZE
        && entropy(bytes.iter().copied()) >= HIGH_ENTROPY
        && entropy(differences) >= HIGH_ENTROPY
}

/// Estimates the entropy in bits per byte. The Miller–Madow correction compensates for the values that a small sample
/// happens to lack.
fn entropy(bytes: impl Iterator<Item = u8>) -> f32 {
    let mut counts = [0u16; 256];
    bytes.for_each(|byte| counts[usize::from(byte)] += 1);
    let total: f32 = counts.iter().copied().map(f32::from).sum();
    let shares = counts.iter().filter(|&&count| count > 0).map(|&count| f32::from(count) / total);
    let measured: f32 = shares.map(|share| -share * share.log2()).sum();
    measured + 255.0 / (2.0 * total * std::f32::consts::LN_2)
}
