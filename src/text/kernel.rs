//! Sixteen bytes at a time: SIMD128 in WebAssembly, SSE2 on x86-64, and a safe twin elsewhere.
//!
//! - `decode` turns 32 characters into 16 bytes, and counts the hex digits that they begin with.
//!   Bytes past those digits are unspecified.
//! - `encode` turns 16 bytes into 32 upper-case digits.
//! - `encode_word` turns a number into 16 of them.
//! - `sum` adds 16 bytes up, each with only the bits in `mask`.
#![allow(unsafe_code)]

#[cfg(not(any(target_arch = "x86_64", all(target_arch = "wasm32", target_feature = "simd128"))))]
pub use scalar::{decode, encode, encode_word, sum};
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub use simd128::{decode, encode, encode_word, sum};
#[cfg(target_arch = "x86_64")]
pub use sse2::{decode, encode, encode_word, sum};

#[cfg(any(test, not(any(target_arch = "x86_64", all(target_arch = "wasm32", target_feature = "simd128")))))]
mod scalar {
    use crate::text::hex::{pair, value};

    #[inline(always)]
    pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
        let mut all = 0;
        for (byte, digits) in bytes.iter_mut().zip(text.as_chunks::<2>().0) {
            let (high, low) = (value(digits[0]), value(digits[1]));
            *byte = high << 4 | low;
            all |= high | low;
        }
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
}

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128 {
    use std::arch::wasm32::*;
    use std::mem::transmute;

    /// Sixteen digits as eight bytes in 16-bit lanes, and a bit for each digit that is valid.
    #[inline(always)]
    fn half(text: v128) -> (v128, u32) {
        let digit = u8x16_sub(text, u8x16_splat(b'0'));
        let letter = u8x16_sub(v128_or(text, u8x16_splat(0x20)), u8x16_splat(b'a'));
        let valid = v128_or(u8x16_le(digit, u8x16_splat(9)), u8x16_le(letter, u8x16_splat(5)));
        let nibbles = u8x16_min(digit, u8x16_add(letter, u8x16_splat(10)));
        let bytes = v128_and(v128_or(u16x8_shl(nibbles, 4), u16x8_shr(nibbles, 8)), u16x8_splat(0xFF));
        (bytes, u8x16_bitmask(valid).into())
    }

    #[inline(always)]
    pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
        // SAFETY: both types are 32 bytes, of which any pattern is valid.
        let [first, second] = unsafe { transmute::<[u8; 32], [v128; 2]>(*text) };
        let (first, second) = (half(first), half(second));
        // SAFETY: both types are 16 bytes, of which any pattern is valid.
        *bytes = unsafe { transmute::<v128, [u8; 16]>(u8x16_narrow_i16x8(first.0, second.0)) };
        (first.1 | second.1 << 16).trailing_ones() as usize
    }

    #[inline(always)]
    fn load(bytes: &[u8; 16]) -> v128 {
        // SAFETY: both types are 16 bytes, of which any pattern is valid.
        unsafe { transmute::<[u8; 16], v128>(*bytes) }
    }

    #[inline(always)]
    pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
        let (bytes, digits) = (load(bytes), load(b"0123456789ABCDEF"));
        let high = u8x16_swizzle(digits, v128_and(u16x8_shr(bytes, 4), u8x16_splat(15)));
        let low = u8x16_swizzle(digits, v128_and(bytes, u8x16_splat(15)));
        let first = u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(high, low);
        let second = u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(high, low);
        // SAFETY: both types are 32 bytes, of which any pattern is valid.
        *text = unsafe { transmute::<[v128; 2], [u8; 32]>([first, second]) };
    }

    #[inline(always)]
    pub fn encode_word(word: u64) -> [u8; 16] {
        let bytes = u64x2_splat(word);
        let (high, low) = (u16x8_shr(bytes, 4), bytes);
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
        let four = u32x4_extadd_pairwise_u16x8(u16x8_extadd_pairwise_u8x16(kept));
        let two = u64x2_extract_lane::<0>(four) + u64x2_extract_lane::<1>(four);
        two as u32 + (two >> 32) as u32
    }
}

#[cfg(target_arch = "x86_64")]
mod sse2 {
    //! SAFETY, for every block here: each x86-64 processor has SSE2, and each transmute is
    //! between types of one size, of which any bit pattern is valid.

    use std::arch::x86_64::*;
    use std::mem::transmute;

    /// Sixteen digits as eight bytes in 16-bit lanes, and a bit for each digit that is valid.
    #[inline(always)]
    fn half(text: __m128i) -> (__m128i, u32) {
        unsafe {
            let at_most = |values, most| _mm_cmpeq_epi8(_mm_min_epu8(values, _mm_set1_epi8(most)), values);
            let digit = _mm_sub_epi8(text, _mm_set1_epi8(b'0' as i8));
            let letter = _mm_sub_epi8(_mm_or_si128(text, _mm_set1_epi8(0x20)), _mm_set1_epi8(b'a' as i8));
            let valid = _mm_or_si128(at_most(digit, 9), at_most(letter, 5));
            let nibbles = _mm_min_epu8(digit, _mm_add_epi8(letter, _mm_set1_epi8(10)));
            let joined = _mm_or_si128(_mm_slli_epi16(nibbles, 4), _mm_srli_epi16(nibbles, 8));
            (_mm_and_si128(joined, _mm_set1_epi16(0xFF)), _mm_movemask_epi8(valid) as u32)
        }
    }

    #[inline(always)]
    pub fn decode(text: &[u8; 32], bytes: &mut [u8; 16]) -> usize {
        unsafe {
            let [first, second] = transmute::<[u8; 32], [__m128i; 2]>(*text);
            let (first, second) = (half(first), half(second));
            *bytes = transmute::<__m128i, [u8; 16]>(_mm_packus_epi16(first.0, second.0));
            (first.1 | second.1 << 16).trailing_ones() as usize
        }
    }

    #[inline(always)]
    pub fn encode(bytes: &[u8; 16], text: &mut [u8; 32]) {
        unsafe {
            let digits = |values| {
                let nibbles = _mm_and_si128(values, _mm_set1_epi8(15));
                let letters = _mm_and_si128(_mm_cmpgt_epi8(nibbles, _mm_set1_epi8(9)), _mm_set1_epi8(7));
                _mm_add_epi8(_mm_add_epi8(nibbles, _mm_set1_epi8(b'0' as i8)), letters)
            };
            let bytes = transmute::<[u8; 16], __m128i>(*bytes);
            let (high, low) = (digits(_mm_srli_epi16(bytes, 4)), digits(bytes));
            *text = transmute::<[__m128i; 2], [u8; 32]>([
                _mm_unpacklo_epi8(high, low),
                _mm_unpackhi_epi8(high, low),
            ]);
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
            let [low, high] = transmute::<__m128i, [u64; 2]>(_mm_sad_epu8(kept, _mm_setzero_si128()));
            (low + high) as u32
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    #[cfg(target_arch = "wasm32")]
    use wasm_bindgen_test::wasm_bindgen_test as test;

    use super::*;
    use crate::properties::holds;

    #[test]
    fn each_kernel_agrees_with_its_safe_twin() {
        holds(2000, (any::<[u8; 16]>(), any::<u8>(), any::<u32>()), |(bytes, mask, case)| {
            let (mut text, mut twin) = ([0; 32], [0; 32]);
            encode(&bytes, &mut text);
            scalar::encode(&bytes, &mut twin);
            assert_eq!(text, twin);
            let word = u64::from_be_bytes(bytes.as_chunks().0[0]);
            assert_eq!([encode_word(word), scalar::encode_word(word)], [twin.as_chunks().0[0]; 2]);
            assert_eq!(sum(&bytes, mask), scalar::sum(&bytes, mask));

            (0..32)
                .filter(|index| case >> index & 1 == 1)
                .for_each(|index| text[index].make_ascii_lowercase());
            let mut decoded = [0; 16];
            assert_eq!((decode(&text, &mut decoded), decoded), (32, bytes));
        });
    }

    #[test]
    fn decoding_stops_at_any_other_character_in_any_place() {
        for (place, character) in (0..32).flat_map(|place| (0..=255).map(move |character| (place, character)))
        {
            let mut text = *b"0123456789abcdefFEDCBA9876543210";
            text[place] = character;
            let (mut bytes, mut twin) = ([0; 16], [0; 16]);
            let digits = decode(&text, &mut bytes);
            assert_eq!(digits, if character.is_ascii_hexdigit() { 32 } else { place });
            assert_eq!(digits, scalar::decode(&text, &mut twin));
            assert_eq!(bytes[..digits / 2], twin[..digits / 2]);
        }
    }
}
