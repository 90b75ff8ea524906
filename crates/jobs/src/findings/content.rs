//! What a stretch of memory holds, at a glance.

use hexdrop_core::address::Addresses;
use hexdrop_core::image::{ERASED, Image, blank_value};
use hexdrop_core::printable::is_plain_ascii;
use serde::{Deserialize, Serialize};

/// How much of a stretch is looked at, unless it is blank. Whether it is blank is exact.
const SAMPLE: usize = 1024;
/// Entropy cannot be told from fewer bytes.
const SMALLEST_SAMPLE: usize = 256;
/// In bits a byte. Machine code has up to about 7.2.
const HIGH_ENTROPY: f32 = 7.7;
/// Strings end in zeros and are padded with them.
const TEXT_PERCENT: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    Data,
    Text,
    HighEntropy,
    Erased,
    Zeros,
}

impl Content {
    /// None if `range` has no data.
    pub fn of(image: &Image, range: &Addresses) -> Option<Self> {
        image.within(range).next()?;
        match image.blank_value(range) {
            Some(ERASED) => return Some(Self::Erased),
            Some(_) => return Some(Self::Zeros),
            None => {}
        }
        let mut pieces = image.within(range).flat_map(|segment| segment.bytes.chunks(SAMPLE));
        let Some(sample) = pieces.find(|piece| blank_value(piece).is_none()) else { return Some(Self::Data) };
        let letters =
            sample.iter().filter(|&&byte| is_plain_ascii(byte) || byte.is_ascii_whitespace()).count();
        let is_text = letters * 100 >= sample.len() * TEXT_PERCENT && sample.is_ascii();
        // A short stretch is judged together with what follows it, or else with what comes before.
        let around = || {
            let length = SMALLEST_SAMPLE as u64;
            let before = range.end.saturating_sub(length)..range.end;
            image.bytes(&(range.start..range.start + length)).or(image.bytes(&before)).unwrap_or_default()
        };
        Some(match sample.len() {
            _ if is_text => Self::Text,
            SMALLEST_SAMPLE.. if is_noise(sample) => Self::HighEntropy,
            ..SMALLEST_SAMPLE if is_noise(around()) => Self::HighEntropy,
            _ => Self::Data,
        })
    }
}

/// A counter or a table has every value equally often too, so the steps between bytes must be noise as well.
fn is_noise(bytes: &[u8]) -> bool {
    let steps = bytes.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]));
    bytes.len() >= SMALLEST_SAMPLE
        && entropy(bytes.iter().copied()) >= HIGH_ENTROPY
        && entropy(steps) >= HIGH_ENTROPY
}

/// In bits a byte, with Miller and Madow's correction for the values that a small sample happens to lack.
fn entropy(bytes: impl Iterator<Item = u8>) -> f32 {
    let mut counts = [0u16; 256];
    bytes.for_each(|byte| counts[usize::from(byte)] += 1);
    let total: f32 = counts.iter().copied().map(f32::from).sum();
    let shares = counts.iter().filter(|&&count| count > 0).map(|&count| f32::from(count) / total);
    let measured: f32 = shares.map(|share| -share * share.log2()).sum();
    measured + 255.0 / (2.0 * total * std::f32::consts::LN_2)
}
