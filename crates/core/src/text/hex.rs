//! Hex digits and the sums over them, built on the SIMD kernels.

pub use super::digits::{is_digit, pair, value};
use super::simd;
pub use super::simd::encode_word;

/// Room for the longest record, in whole blocks.
pub type Decoded = [[u8; 16]; 17];

/// How many hex digits `text` begins with.
pub fn run(text: &[u8]) -> usize {
    let (blocks, rest) = text.as_chunks::<32>();
    for (index, block) in blocks.iter().enumerate() {
        let digits = simd::decode(block, &mut [0; 16]);
        if digits < 32 {
            return index * 32 + digits;
        }
    }
    blocks.len() * 32 + rest.iter().take_while(|&&c| value(c) < 16).count()
}

/// The bytes that pairs of digits stand for.
pub fn bytes(digits: &[u8]) -> impl Iterator<Item = u8> {
    digits.as_chunks::<2>().0.iter().map(|pair| value(pair[0]) << 4 | value(pair[1]))
}

/// Decodes the digits that `text` begins with and counts them.
/// Gives up if they outgrow the buffer or reach the last, partial block of the text.
#[inline(always)]
pub fn decode_run(mut text: &[u8], decoded: &mut Decoded) -> Option<usize> {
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

/// Writes the digits of `bytes` at the start of `text`, which must have room for them.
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

/// The sum of the bytes, modulo 2³².
#[inline(always)]
pub fn sum(bytes: &[u8]) -> u32 {
    masked_sum(bytes, 0xFF)
}

/// The byte with which `bytes` add up to zero.
pub fn negated_sum(bytes: &[u8]) -> u8 {
    (sum(bytes) as u8).wrapping_neg()
}

/// The sum of the values of the digits that a record's bytes are written with.
#[inline(always)]
pub fn nibble_sum(bytes: &[u8]) -> u32 {
    masked_sum(bytes, 0x0F) + (masked_sum(bytes, 0xF0) >> 4)
}
