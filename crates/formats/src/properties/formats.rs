//! Round-trip tests: writing an image in any format that can represent it and reading it back preserves the data.

use hexdrop_core::address::{ADDRESS_END, Address};
use proptest::prelude::*;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::{ByteMap, byte_map, fitted, for_all, image_of, memory, padded, read, written};
use crate::{REGISTRY, codec};

const LOW: &[u64] = &[0, 0x7F00, 0xFE00];
const ANYWHERE: &[u64] = &[0, 0xFE00, 0xFF_FE00, 0x0800_0000, 0xFFFF_FE00];

/// Writes `memory` in format `id` and reads it back. Asserts that the format is detected and that there are no errors.
fn round_trip(id: &str, memory: &ByteMap, writing: &[(&str, &str)], reading: &[(&str, &str)]) -> ByteMap {
    let bytes = written(id, &image_of(memory), writing);
    let back = read(&bytes, reading);
    let shown = String::from_utf8_lossy(&bytes);
    assert_eq!(
        (back.format.map(|format| format.id), back.log.counts.errors),
        (Some(id), 0),
        "{:?}\n{shown}",
        back.log.listed
    );
    byte_map(&back.image)
}

#[test]
fn sixteen_bit_formats_keep_every_byte() {
    for_all(60, (memory(LOW, 0x200, 0x1_0000), 1..=255u32), |(memory, length)| {
        for id in ["signetics", "mos", "tektronix"] {
            assert_eq!(round_trip(id, &memory, &[("record-bytes", &length.to_string())], &[]), memory);
        }
        assert_eq!(round_trip("wozmon", &memory, &[], &[]), memory);
        assert_eq!(round_trip("mos", &memory, &[("preset", "kim-1")], &[]), memory);
        assert_eq!(round_trip("intel", &memory, &[("address-width", "16")], &[]), memory);
        assert_eq!(round_trip("intel", &memory, &[("preset", "mcs-86")], &[]), memory);
        assert_eq!(round_trip("srec", &memory, &[("preset", "exormacs")], &[]), memory);
    });
}

#[test]
fn wide_formats_keep_every_byte() {
    let line_end = proptest::sample::select(&["lf", "crlf", "cr"][..]);
    for_all(
        60,
        (memory(ANYWHERE, 0x200, ADDRESS_END), 1..=120u32, line_end),
        |(memory, length, line_end)| {
            for id in ["intel", "srec", "tektronix-extended", "ti-txt", "ascii-hex"] {
                assert_eq!(
                    round_trip(
                        id,
                        &memory,
                        &[("record-bytes", &length.to_string()), ("line-end", line_end)],
                        &[]
                    ),
                    memory
                );
            }
            for id in ["dfuse", "elf", "c-array"] {
                assert_eq!(round_trip(id, &memory, &[], &[]), memory);
            }
            assert_eq!(round_trip("universal-hex", &memory, &[("first-board", "v1")], &[]), memory);
            for style in ["xxd", "canonical"] {
                assert_eq!(
                    round_trip("hexdump", &memory, &[("style", style), ("line-end", line_end)], &[]),
                    memory
                );
            }
        },
    );
}

#[test]
fn word_formats_keep_every_byte_and_pad_only_within_words() {
    let (order, radix) = (
        proptest::sample::select(&["big", "little"][..]),
        proptest::sample::select(&["hex", "uns", "dec", "oct", "bin"][..]),
    );
    for_all(
        60,
        (memory(ANYWHERE, 0x200, ADDRESS_END), 0..5u32, order, radix),
        |(memory, power, order, radix)| {
            let (bits, whole) = ((8 << power).to_string(), padded(&memory, 1 << power));
            let (writing, reading) =
                ([("word-bits", bits.as_str()), ("byte-order", order)], [("input-byte-order", order)]);
            assert_eq!(round_trip("verilog", &memory, &writing, &reading), whole);
            assert_eq!(
                round_trip(
                    "mif",
                    &memory,
                    &[writing[0], writing[1], ("data-radix", radix), ("address-radix", radix)],
                    &reading
                ),
                whole
            );
            assert_eq!(round_trip("uf2", &memory, &[], &[]), padded(&memory, 256));
        },
    );
}

#[test]
fn words_of_any_width_round_trip_in_every_word_format() {
    let bits = prop_oneof![1..=40u32, 1..=1024u32, Just(1024)];
    let words = bits.prop_flat_map(|bits| {
        (Just(bits), proptest::collection::vec(any::<u8>(), 9 * bits.div_ceil(8) as usize))
    });
    for_all(60, (words, proptest::sample::select(&["big", "little"][..])), |((bits, mut bytes), order)| {
        for word in bytes.chunks_mut(bits.div_ceil(8) as usize) {
            word[if order == "big" { 0 } else { word.len() - 1 }] &=
                0xFF >> (bits.next_multiple_of(8) - bits);
        }
        let (memory, bits): (ByteMap, _) = ((0..).zip(bytes).collect(), bits.to_string());
        for (id, option, values) in [
            ("verilog", "radix", &["hex", "bin"][..]),
            ("coe", "radix", &["hex", "bin", "dec"]),
            ("lattice-mem", "radix", &["hex", "bin"]),
            ("lattice-mem", "addresses", &["words"]),
            ("logisim", "style", &["raw", "plain", "addressed"]),
            ("mif", "data-radix", &["hex", "uns", "dec", "oct", "bin"]),
        ] {
            for &value in values {
                let writing = [("word-bits", bits.as_str()), ("byte-order", order), (option, value)];
                let radix = if id == "verilog" { value } else { "" };
                let reading = [("input-byte-order", order), ("input-radix", radix)];
                let reading: Vec<_> = reading.into_iter().filter(|(_, value)| !value.is_empty()).collect();
                assert_eq!(round_trip(id, &memory, &writing, &reading), memory, "{id} {writing:?}");
            }
        }
    });
}

#[test]
fn word_addressed_records_keep_every_byte() {
    for_all(40, (memory(&[0, 0x1_FE00], 0x100, 0x2_0000), 2..=40u64), |(memory, unit)| {
        let (unit, whole) = (unit.to_string(), padded(&memory, unit));
        for id in ["intel", "srec", "signetics", "mos", "tektronix", "tektronix-extended"] {
            assert_eq!(
                round_trip(
                    id,
                    &whole,
                    &[("bytes-per-address", &unit)],
                    &[("input-bytes-per-address", &unit)]
                ),
                whole
            );
        }
    });
}

#[test]
fn a_start_address_is_kept_or_its_loss_is_reported() {
    let start = prop_oneof![Just(0), 0..0x10_0000u32, any::<u32>()];
    for_all(60, (memory(&[0xFE00], 0x100, 0x1_0000), start), |(memory, start)| {
        let start = Address::from(start);
        let narrow = [("intel", "16"), ("intel", "20"), ("srec", "16")]
            .map(|(id, width)| (id, vec![("address-width", width)]));
        let plain = REGISTRY
            .formats
            .iter()
            .filter(|format| format.is_readable() && format.is_writable())
            .map(|format| (format.id, super::needed(format).to_vec()));
        for (id, options) in plain.chain(narrow) {
            let mut image = image_of(&fitted(id, &memory));
            image.meta.start = Some(start);
            let outcome = codec::write(
                REGISTRY.find_writable(id).unwrap(),
                &image,
                &[],
                &super::values(&options),
                &mut |_| false,
            )
            .unwrap();
            let is_reported =
                outcome.diagnostics.iter().any(|diagnostic| diagnostic.message().contains("start address"));
            assert_eq!(
                read(&written(id, &image, &options), &[("from", id)]).image.meta.start,
                (!is_reported).then_some(start),
                "{id} {options:?}"
            );
        }
    });
}
