//! SSE2 kernels, for x86-64. The parent module describes the functions and the tricks that all kernels share.
//!
//! SAFETY, for every `unsafe` block in this file: every x86-64 processor has SSE2.

use std::arch::x86_64::*;

use bytemuck::must_cast;

/// Decodes 16 characters. Returns 8 bytes, one per 16-bit lane, and a mask with one bit set for each valid hex digit.
#[inline(always)]
fn half(text: __m128i) -> (__m128i, u32) {
    unsafe {
        // SSE2 has no unsigned byte comparison, but it has an unsigned minimum. `value <= most` is true exactly when
        // `min(value, most) == value`.
        let at_most = |values, most| _mm_cmpeq_epi8(_mm_min_epu8(values, _mm_set1_epi8(most)), values);
        let digit = _mm_sub_epi8(text, _mm_set1_epi8(b'0' as i8));
        let letter = _mm_sub_epi8(_mm_or_si128(text, _mm_set1_epi8(0x20)), _mm_set1_epi8(b'a' as i8));
        let valid = _mm_or_si128(at_most(digit, 9), at_most(letter, 5));
        let nibbles = _mm_min_epu8(digit, _mm_add_epi8(letter, _mm_set1_epi8(10)));
        // Each 16-bit lane has the value of the first digit in its low byte and the value of the second digit in its
        // high byte. Shifting the lane left by 4 moves the first value to bits 4 to 7. Shifting it right by 8 moves the
        // second value to bits 0 to 3. The low byte of the OR of both results is the decoded byte.
        let joined = _mm_or_si128(_mm_slli_epi16(nibbles, 4), _mm_srli_epi16(nibbles, 8));
        (_mm_and_si128(joined, _mm_set1_epi16(0xFF)), _mm_movemask_epi8(valid) as u32)
    }
}

#[inline(always)]
pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
    unsafe {
        let [first, second] = must_cast::<[u8; 32], [__m128i; 2]>(*text);
        let ((first, first_valid), (second, second_valid)) = (half(first), half(second));
        // Packing narrows the 16-bit lanes of both halves to bytes. No lane is above 0xFF, so none saturates.
        *bytes = must_cast::<__m128i, [u8; 16]>(_mm_packus_epi16(first, second));
        // The combined mask has one bit per character, starting at bit 0, so the number of trailing ones is the number
        // of leading hex digits.
        (first_valid | second_valid << 16).trailing_ones() as usize
    }
}

#[inline(always)]
pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
    unsafe {
        let digits = |values| {
            let nibbles = _mm_and_si128(values, _mm_set1_epi8(15));
            // SSE2 has no table lookup, so the digit is computed as `'0' + nibble`, plus 7 if the nibble is above 9,
            // because `'A'` is `'0' + 10 + 7`. The comparison sets all bits in the lanes above 9, and the AND with 7
            // leaves 7 in those lanes and 0 in the others.
            let letters = _mm_and_si128(_mm_cmpgt_epi8(nibbles, _mm_set1_epi8(9)), _mm_set1_epi8(7));
            _mm_add_epi8(_mm_add_epi8(nibbles, _mm_set1_epi8(b'0' as i8)), letters)
        };
        let bytes = must_cast::<[u8; 16], __m128i>(*bytes);
        // SSE2 has no 8-bit shift. The 16-bit shift moves in bits from the neighbouring byte, and the mask in `digits`
        // removes them.
        let (high, low) = (digits(_mm_srli_epi16(bytes, 4)), digits(bytes));
        // Unpacking interleaves the two vectors, so that each high digit is followed by its low digit.
        *text =
            must_cast::<[__m128i; 2], [u8; 32]>([_mm_unpacklo_epi8(high, low), _mm_unpackhi_epi8(high, low)]);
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
    unsafe {
        let kept = _mm_and_si128(must_cast::<[u8; 16], __m128i>(*bytes), _mm_set1_epi8(mask as i8));
        // This instruction adds up the absolute differences between two vectors, separately for each 8-byte half. The
        // difference from zero is the byte itself, so the results are the sums of the two halves.
        let [low, high] = must_cast::<__m128i, [u64; 2]>(_mm_sad_epu8(kept, _mm_setzero_si128()));
        (low + high) as u32
    }
}
