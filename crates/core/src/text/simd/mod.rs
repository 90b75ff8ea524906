//! Kernels that process 16 bytes at a time: SIMD128 in WebAssembly, SSE2 on x86-64, NEON on 64-bit Arm, and safe scalar
//! code on other targets.
//!
//! - `decode` converts 32 characters to 16 bytes, and returns the number of hex digits at the start of the text.
//!   The output bytes after those digits are unspecified.
//! - `encode` converts 16 bytes to 32 upper-case hex digits.
//! - `encode_word` converts a `u64` to 16 upper-case hex digits, most significant first.
//! - `sum` ANDs each of 16 bytes with `mask` and adds up the results.
//!
//! The vector versions of `decode` share two tricks.
//!
//! **A range test needs only one comparison.** Subtracting `'0'` makes every character below `'0'` wrap around to a
//! large unsigned number, so `c - '0' <= 9` is true only for decimal digits. Setting bit 5 converts a letter to lower
//! case, so `(c | 0x20) - 'a' <= 5` is true only for `A` to `F` and `a` to `f`.
//!
//! **The value of a digit needs no branch.** The kernels compute both `c - '0'` and `(c | 0x20) - 'a' + 10` for every
//! character. For a valid hex digit, one result is the digit's value and the other is above 15, so the minimum of the
//! two is the value.
#![allow(unsafe_code)]

// The modules are declared outside `cfg_select!`, because rustfmt does not find modules inside a macro.
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[allow(dead_code, reason = "where there are vector kernels, only the tests use it")]
mod scalar;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(target_arch = "x86_64")]
mod sse2;

cfg_select! {
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little") => { use neon as kernels; }
    all(target_arch = "wasm32", target_feature = "simd128") => { use simd128 as kernels; }
    target_arch = "x86_64" => { use sse2 as kernels; }
    _ => { use scalar as kernels; }
}
pub use kernels::{decode, encode, encode_word, sum};

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    #[cfg(target_arch = "wasm32")]
    use wasm_bindgen_test::wasm_bindgen_test as test;

    use super::*;
    use crate::testing::for_all;

    #[test]
    fn each_kernel_agrees_with_its_safe_twin() {
        for_all(2000, (any::<[u8; 16]>(), any::<u8>(), any::<u32>()), |(bytes, mask, case)| {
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
