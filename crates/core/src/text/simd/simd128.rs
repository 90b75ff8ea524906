//! SIMD128 kernels, for WebAssembly. The parent module describes the functions and the tricks that all kernels share.

use std::arch::wasm32::*;

use bytemuck::must_cast;

/// Decodes 16 characters. Returns 8 bytes, one per 16-bit lane, and a mask with one bit set for each valid hex digit.
#[inline(always)]
fn half(text: v128) -> (v128, u32) {
    let digit = u8x16_sub(text, u8x16_splat(b'0'));
    let letter = u8x16_sub(v128_or(text, u8x16_splat(0x20)), u8x16_splat(b'a'));
    let valid = v128_or(u8x16_le(digit, u8x16_splat(9)), u8x16_le(letter, u8x16_splat(5)));
    let nibbles = u8x16_min(digit, u8x16_add(letter, u8x16_splat(10)));
    // Each 16-bit lane has the value of the first digit in its low byte and the value of the second digit in its high
    // byte. Shifting the lane left by 4 moves the first value to bits 4 to 7. Shifting it right by 8 moves the second
    // value to bits 0 to 3. The low byte of the OR of both results is the decoded byte.
    let bytes = v128_and(v128_or(u16x8_shl(nibbles, 4), u16x8_shr(nibbles, 8)), u16x8_splat(0xFF));
    (bytes, u8x16_bitmask(valid).into())
}

#[inline(always)]
pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
    let [first, second] = must_cast::<[u8; 32], [v128; 2]>(*text);
    let ((first, first_valid), (second, second_valid)) = (half(first), half(second));
    *bytes = must_cast::<v128, [u8; 16]>(u8x16_narrow_i16x8(first, second));
    // The combined mask has one bit per character, starting at bit 0, so the number of trailing ones is the number of
    // leading hex digits.
    (first_valid | second_valid << 16).trailing_ones() as usize
}

#[inline(always)]
fn load(bytes: &[u8; 16]) -> v128 {
    must_cast::<[u8; 16], v128>(*bytes)
}

#[inline(always)]
pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
    let (bytes, digits) = (load(bytes), load(b"0123456789ABCDEF"));
    // A swizzle uses each nibble as an index into the table of hex digits. The shift works on 16-bit lanes, because x86
    // has no 8-bit shift. The mask removes the bits that are shifted in from the neighbouring byte.
    let high = u8x16_swizzle(digits, v128_and(u16x8_shr(bytes, 4), u8x16_splat(15)));
    let low = u8x16_swizzle(digits, v128_and(bytes, u8x16_splat(15)));
    // In a shuffle, indices 0 to 15 select from `high` and 16 to 31 select from `low`. Alternating between them puts
    // each high digit before its low digit.
    let first = u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(high, low);
    let second = u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(high, low);
    *text = must_cast::<[v128; 2], [u8; 32]>([first, second]);
}

#[inline(always)]
pub fn encode_word(word: u64) -> [u8; 16] {
    let bytes = u64x2_splat(word);
    let (high, low) = (u16x8_shr(bytes, 4), bytes);
    // The word is stored little-endian, but the text starts with the most significant digit. So the shuffle takes bytes
    // 7 down to 0, first from `high` and then from `low`. The mask below keeps one nibble of each.
    let nibbles = u8x16_shuffle::<7, 23, 6, 22, 5, 21, 4, 20, 3, 19, 2, 18, 1, 17, 0, 16>(high, low);
    must_cast(u8x16_swizzle(load(b"0123456789ABCDEF"), v128_and(nibbles, u8x16_splat(15))))
}

#[inline(always)]
pub fn sum(bytes: &[u8; 16], mask: u8) -> u32 {
    let kept = v128_and(load(bytes), u8x16_splat(mask));
    // Two pairwise additions reduce the 16 bytes to four 32-bit sums. These sums are too small to overflow 32 bits, so
    // one 64-bit addition adds two pairs of them at once. The last line adds the two halves of that result.
    let four = u32x4_extadd_pairwise_u16x8(u16x8_extadd_pairwise_u8x16(kept));
    let two = u64x2_extract_lane::<0>(four) + u64x2_extract_lane::<1>(four);
    two as u32 + (two >> 32) as u32
}
