//! WebAssembly's SIMD128.

use std::arch::wasm32::*;
use std::mem::transmute;

/// Sixteen digits as eight bytes in 16-bit lanes, and a bit for each digit that is valid.
#[inline(always)]
fn half(text: v128) -> (v128, u32) {
    let digit = u8x16_sub(text, u8x16_splat(b'0'));
    let letter = u8x16_sub(v128_or(text, u8x16_splat(0x20)), u8x16_splat(b'a'));
    let valid = v128_or(u8x16_le(digit, u8x16_splat(9)), u8x16_le(letter, u8x16_splat(5)));
    let nibbles = u8x16_min(digit, u8x16_add(letter, u8x16_splat(10)));
    // Each 16-bit lane has its first digit in the low byte. Shifted up by 4, that meets the second
    // digit shifted down by 8, and the low byte is then their value.
    let bytes = v128_and(v128_or(u16x8_shl(nibbles, 4), u16x8_shr(nibbles, 8)), u16x8_splat(0xFF));
    (bytes, u8x16_bitmask(valid).into())
}

#[inline(always)]
pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
    // SAFETY: both types are 32 bytes, of which any pattern is valid.
    let [first, second] = unsafe { transmute::<[u8; 32], [v128; 2]>(*text) };
    let ((first, first_valid), (second, second_valid)) = (half(first), half(second));
    // SAFETY: both types are 16 bytes, of which any pattern is valid.
    *bytes = unsafe { transmute::<v128, [u8; 16]>(u8x16_narrow_i16x8(first, second)) };
    // With one bit for each character, the run of digits is the run of ones.
    (first_valid | second_valid << 16).trailing_ones() as usize
}

#[inline(always)]
fn load(bytes: &[u8; 16]) -> v128 {
    // SAFETY: both types are 16 bytes, of which any pattern is valid.
    unsafe { transmute::<[u8; 16], v128>(*bytes) }
}

#[inline(always)]
pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
    let (bytes, digits) = (load(bytes), load(b"0123456789ABCDEF"));
    // A swizzle looks each nibble up in the table of digits. The shift is of 16-bit lanes, since
    // x86 has none of bytes; the mask removes what it brings in from the neighbour.
    let high = u8x16_swizzle(digits, v128_and(u16x8_shr(bytes, 4), u8x16_splat(15)));
    let low = u8x16_swizzle(digits, v128_and(bytes, u8x16_splat(15)));
    // Lanes 0 to 15 are the high digits and 16 to 31 the low ones; take them in turn.
    let first = u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(high, low);
    let second = u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(high, low);
    // SAFETY: both types are 32 bytes, of which any pattern is valid.
    *text = unsafe { transmute::<[v128; 2], [u8; 32]>([first, second]) };
}

#[inline(always)]
pub fn encode_word(word: u64) -> [u8; 16] {
    let bytes = u64x2_splat(word);
    let (high, low) = (u16x8_shr(bytes, 4), bytes);
    // The word lies low byte first, so its bytes are taken from 7 down, each high nibble then low.
    let nibbles = u8x16_shuffle::<7, 23, 6, 22, 5, 21, 4, 20, 3, 19, 2, 18, 1, 17, 0, 16>(high, low);
    // SAFETY: both types are 16 bytes, of which any pattern is valid.
    unsafe {
        transmute::<v128, [u8; 16]>(u8x16_swizzle(
            load(b"0123456789ABCDEF"),
            v128_and(nibbles, u8x16_splat(15)),
        ))
    }
}

#[inline(always)]
pub fn sum(bytes: &[u8; 16], mask: u8) -> u32 {
    let kept = v128_and(load(bytes), u8x16_splat(mask));
    // Neighbours are added into wider lanes, twice. The four sums are too small to carry, so
    // one 64-bit addition adds them in pairs.
    let four = u32x4_extadd_pairwise_u16x8(u16x8_extadd_pairwise_u8x16(kept));
    let two = u64x2_extract_lane::<0>(four) + u64x2_extract_lane::<1>(four);
    two as u32 + (two >> 32) as u32
}
