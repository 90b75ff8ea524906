//! NEON kernels, for 64-bit Arm. The parent module describes the functions and the tricks that all kernels share.
//!
//! SAFETY, for every `unsafe` block in this file: the target has NEON.

use std::arch::aarch64::*;

use bytemuck::must_cast;

/// Decodes 16 characters. Returns their values, one per lane, and the number of hex digits at the start of `text`.
#[inline(always)]
fn half(text: uint8x16_t) -> (uint8x16_t, usize) {
    unsafe {
        let digit = vsubq_u8(text, vdupq_n_u8(b'0'));
        let letter = vsubq_u8(vorrq_u8(text, vdupq_n_u8(0x20)), vdupq_n_u8(b'a'));
        let valid = vorrq_u8(vcleq_u8(digit, vdupq_n_u8(9)), vcleq_u8(letter, vdupq_n_u8(5)));
        // NEON has no instruction that collects one bit from each lane. Instead, shift each 16-bit lane right by 4 and
        // narrow it to 8 bits, which keeps 4 bits from each of its two bytes. The resulting `u64` has 4 bits per
        // character, so the number of trailing ones divided by 4 is the number of leading hex digits.
        let bits = must_cast::<uint8x8_t, u64>(vshrn_n_u16::<4>(vreinterpretq_u16_u8(valid)));
        (vminq_u8(digit, vaddq_u8(letter, vdupq_n_u8(10))), bits.trailing_ones() as usize / 4)
    }
}

#[inline(always)]
pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
    unsafe {
        let [first, second] = must_cast::<[u8; 32], [uint8x16_t; 2]>(*text);
        let ((first, first_digits), (second, second_digits)) = (half(first), half(second));
        // Unzipping separates the even lanes (the high nibbles) from the odd lanes (the low nibbles). The
        // shift-and-insert instruction then shifts each high nibble left by 4 and combines it with its low nibble.
        let (high, low) = (vuzp1q_u8(first, second), vuzp2q_u8(first, second));
        *bytes = must_cast::<uint8x16_t, [u8; 16]>(vsliq_n_u8::<4>(low, high));
        if first_digits < 16 { first_digits } else { 16 + second_digits }
    }
}

#[inline(always)]
pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
    unsafe {
        let [bytes, digits] = must_cast::<[[u8; 16]; 2], [uint8x16_t; 2]>([*bytes, *b"0123456789ABCDEF"]);
        // Each nibble is used as an index into the 16-byte table of hex digits.
        let high = vqtbl1q_u8(digits, vshrq_n_u8::<4>(bytes));
        let low = vqtbl1q_u8(digits, vandq_u8(bytes, vdupq_n_u8(15)));
        // Zipping interleaves the two vectors, so that each high digit is followed by its low digit.
        *text = must_cast::<[uint8x16_t; 2], [u8; 32]>([vzip1q_u8(high, low), vzip2q_u8(high, low)]);
    }
}

#[inline(always)]
pub fn encode_word(word: u64) -> [u8; 16] {
    let mut text = [0; 32];
    // Swapping the bytes puts the most significant byte first. The word is padded with zeros to 16 bytes, and only
    // the first 16 of the 32 digits are used.
    encode(&u128::from(word.swap_bytes()).to_le_bytes(), &mut text);
    text.as_chunks().0[0]
}

#[inline(always)]
pub fn sum(bytes: &[u8; 16], mask: u8) -> u32 {
    // One instruction adds all 16 lanes into a 16-bit result, which cannot overflow.
    unsafe { vaddlvq_u8(vandq_u8(must_cast::<[u8; 16], uint8x16_t>(*bytes), vdupq_n_u8(mask))).into() }
}
