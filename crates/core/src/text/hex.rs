//! Hex encoding, hex decoding and byte sums, built on the SIMD kernels.

pub use super::digits::{is_digit, pair, value};
use super::simd;
pub use super::simd::encode_word;

/// A buffer for the decoded bytes of the longest record, rounded up to whole 16-byte blocks.
pub type DecodeBuffer = [[u8; 16]; 17];

/// Counts the hex digits at the start of `text`.
pub fn count_digits(text: &[u8]) -> usize {
    let (blocks, rest) = text.as_chunks::<32>();
    for (index, block) in blocks.iter().enumerate() {
        let digits = simd::decode(block, &mut [0; 16]);
        if digits < 32 {
            return index * 32 + digits;
        }
    }
    blocks.len() * 32 + rest.iter().take_while(|&&c| value(c) < 16).count()
}

/// Decodes each pair of hex digits into a byte.
pub fn bytes(digits: &[u8]) -> impl Iterator<Item = u8> {
    digits.as_chunks::<2>().0.iter().map(|pair| value(pair[0]) << 4 | value(pair[1]))
}

/// Decodes the hex digits at the start of `text` and returns the number of digits. Returns `None` if they fill the
/// buffer or reach the last, incomplete 32-byte block of the text.
#[inline(always)]
pub fn decode_leading_digits(mut text: &[u8], decoded: &mut DecodeBuffer) -> Option<usize> {
    let mut index = 0;
    while index < decoded.len() {
        let (block, rest) = text.split_first_chunk::<32>()?;
        let digits = simd::decode(block, &mut decoded[index]);
        if digits < 32 {
            return Some(index * 32 + digits);
        }
        (text, index) = (rest, index + 1);
    }
    None
}

/// Writes `bytes` as hex digits at the start of `text`, which must be long enough.
#[inline(always)]
pub fn encode(mut bytes: &[u8], mut text: &mut [u8]) {
    while let Some((block, rest)) = bytes.split_first_chunk::<16>() {
        let Some((digits, after)) = text.split_first_chunk_mut::<32>() else { return };
        simd::encode(block, digits);
        (bytes, text) = (rest, after);
    }
    while let ([byte, rest @ ..], [high, low, after @ ..]) = (bytes, text) {
        [*high, *low] = pair(*byte);
        (bytes, text) = (rest, after);
    }
}

#[inline(always)]
fn masked_sum(mut bytes: &[u8], mask: u8) -> u32 {
    let mut sum = 0u32;
    while let Some((block, rest)) = bytes.split_first_chunk::<16>() {
        (sum, bytes) = (sum.wrapping_add(simd::sum(block, mask)), rest);
    }
    while let [byte, rest @ ..] = bytes {
        (sum, bytes) = (sum.wrapping_add(u32::from(byte & mask)), rest);
    }
    sum
}

/// Returns the sum of the bytes, modulo 2³².
#[inline(always)]
pub fn sum(bytes: &[u8]) -> u32 {
    masked_sum(bytes, 0xFF)
}

/// Returns the two's complement checksum: the byte that makes the sum of `bytes` zero, modulo 256.
pub fn negated_sum(bytes: &[u8]) -> u8 {
    (sum(bytes) as u8).wrapping_neg()
}

/// Returns the sum of all nibbles of a record's `bytes`, which is the sum of the values of its hex digits.
#[inline(always)]
pub fn nibble_sum(bytes: &[u8]) -> u32 {
    masked_sum(bytes, 0x0F) + (masked_sum(bytes, 0xF0) >> 4)
}
