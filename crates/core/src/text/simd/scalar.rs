//! Safe scalar versions of the kernels, for other processors and as the reference in tests.

use crate::text::digits::{pair, value};

#[inline(always)]
pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
    let mut all = 0;
    for (byte, digits) in bytes.iter_mut().zip(text.as_chunks::<2>().0) {
        let (high, low) = (value(digits[0]), value(digits[1]));
        *byte = high << 4 | low;
        all |= high | low;
    }
    // A character that is not a hex digit has the value 0xFF. `all` is the OR of all 32 values, so it is below 16 only
    // if every character is a hex digit.
    if all < 16 { 32 } else { text.iter().take_while(|&&c| value(c) < 16).count() }
}

#[inline(always)]
pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
    for (digits, &byte) in text.as_chunks_mut::<2>().0.iter_mut().zip(bytes) {
        *digits = pair(byte);
    }
}

#[inline(always)]
pub fn encode_word(word: u64) -> [u8; 16] {
    std::array::from_fn(|index| pair((word >> (60 - 4 * index)) as u8)[1])
}

#[inline(always)]
pub fn sum(bytes: &[u8; 16], mask: u8) -> u32 {
    bytes.iter().map(|&byte| u32::from(byte & mask)).sum()
}
