//! SSE2, on x86-64.
//!
//! SAFETY, for every block here: each x86-64 processor has SSE2, and each transmute is
//! between types of one size, of which any bit pattern is valid.

use std::arch::x86_64::*;
use std::mem::transmute;

/// Sixteen digits as eight bytes in 16-bit lanes, and a bit for each digit that is valid.
#[inline(always)]
fn half(text: __m128i) -> (__m128i, u32) {
    unsafe {
        // SSE2 compares only signed bytes. An unsigned one is at most `most` if the minimum leaves it alone.
        let at_most = |values, most| _mm_cmpeq_epi8(_mm_min_epu8(values, _mm_set1_epi8(most)), values);
        let digit = _mm_sub_epi8(text, _mm_set1_epi8(b'0' as i8));
        let letter = _mm_sub_epi8(_mm_or_si128(text, _mm_set1_epi8(0x20)), _mm_set1_epi8(b'a' as i8));
        let valid = _mm_or_si128(at_most(digit, 9), at_most(letter, 5));
        let nibbles = _mm_min_epu8(digit, _mm_add_epi8(letter, _mm_set1_epi8(10)));
        // Each 16-bit lane has its first digit in the low byte. Shifted up by 4, that meets the second
        // digit shifted down by 8, and the low byte is then their value.
        let joined = _mm_or_si128(_mm_slli_epi16(nibbles, 4), _mm_srli_epi16(nibbles, 8));
        (_mm_and_si128(joined, _mm_set1_epi16(0xFF)), _mm_movemask_epi8(valid) as u32)
    }
}

#[inline(always)]
pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
    unsafe {
        let [first, second] = transmute::<[u8; 32], [__m128i; 2]>(*text);
        let ((first, first_valid), (second, second_valid)) = (half(first), half(second));
        *bytes = transmute::<__m128i, [u8; 16]>(_mm_packus_epi16(first, second));
        // With one bit for each character, the run of digits is the run of ones.
        (first_valid | second_valid << 16).trailing_ones() as usize
    }
}

#[inline(always)]
pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
    unsafe {
        let digits = |values| {
            let nibbles = _mm_and_si128(values, _mm_set1_epi8(15));
            // SSE2 has no table look-up. `A` lies 7 past `'0' + 10`, so a comparison's mask adds 7 above 9.
            let letters = _mm_and_si128(_mm_cmpgt_epi8(nibbles, _mm_set1_epi8(9)), _mm_set1_epi8(7));
            _mm_add_epi8(_mm_add_epi8(nibbles, _mm_set1_epi8(b'0' as i8)), letters)
        };
        let bytes = transmute::<[u8; 16], __m128i>(*bytes);
        // There is no shift of bytes; `digits` masks off what the 16-bit shift brings in.
        let (high, low) = (digits(_mm_srli_epi16(bytes, 4)), digits(bytes));
        // Unpacking takes a high and a low digit in turn.
        *text =
            transmute::<[__m128i; 2], [u8; 32]>([_mm_unpacklo_epi8(high, low), _mm_unpackhi_epi8(high, low)]);
    }
}

#[inline(always)]
pub fn encode_word(word: u64) -> [u8; 16] {
    let mut text = [0; 32];
    encode(&u128::from(word.swap_bytes()).to_le_bytes(), &mut text);
    text.as_chunks().0[0]
}

#[inline(always)]
pub fn sum(bytes: &[u8; 16], mask: u8) -> u32 {
    unsafe {
        let kept = _mm_and_si128(transmute::<[u8; 16], __m128i>(*bytes), _mm_set1_epi8(mask as i8));
        // The sum of absolute differences from zero is the sum of each half.
        let [low, high] = transmute::<__m128i, [u64; 2]>(_mm_sad_epu8(kept, _mm_setzero_si128()));
        (low + high) as u32
    }
}
