//! Tests the recognisers on synthetic images. `tests/judged/findings.rs` tests images from other tools.

use hexdrop_core::image::Image;
use hexdrop_formats::codec::AddressSource;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::placement::likely_load_address;
use super::registry::findings;
use super::*;

fn random_bytes(length: usize, seed: u64) -> Vec<u8> {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut next = || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 32) as u8
    };
    (0..length).map(|_| next()).collect()
}

fn image(address: u64, bytes: &[u8]) -> Image {
    let mut image = Image::default();
    image.append(address, bytes);
    image
}

fn summaries(image: &Image) -> Vec<String> {
    findings(image).into_iter().map(|finding| finding.summary).collect()
}

/// Builds a program for `base` whose handlers are at `offset`, and which has no recognisable code.
fn program(base: u32, offset: u32, size: usize) -> Vec<u8> {
    let (reset, other) = (base + offset + 1, base + offset + 0x41);
    let table =
        [0x2000_5000, reset, other, other, other, other, other, 0, 0, 0, 0, other, other, 0, other, other];
    let mut bytes: Vec<u8> = table.iter().flat_map(|word| word.to_le_bytes()).collect();
    bytes.resize(size, 0x11);
    bytes
}

fn likely(bytes: &[u8]) -> Option<u64> {
    likely_load_address(&image(0, bytes)).map(|address| address.get())
}

#[test]
fn a_vector_table_reports_its_stack_and_reset() {
    let found = summaries(&image(0x0800_0000, &program(0x0800_0000, 0x130, 0x800)));
    assert_eq!(found, ["Cortex-M program · stack 0x20005000 · reset 0x08000131"]);
}

#[test]
fn a_load_address_is_suggested_only_if_unambiguous() {
    assert_eq!(likely(&program(0x0800_0000, 0x130, 0x8000)), Some(0x0800_0000));
    assert_eq!(likely(&program(0x0800_4000, 0x430, 0x800)), Some(0x0800_4000));

    let mut large = program(0x0800_4000, 0x430, 0x8000);
    assert_eq!(likely(&large), None, "any of five sectors would do");
    large[0x430..][..2].copy_from_slice(&0xB510u16.to_le_bytes());
    large[0x470..][..2].copy_from_slice(&0xE7FEu16.to_le_bytes());
    assert_eq!(likely(&large), Some(0x0800_4000), "a push and an endless loop settle it");
}

#[test]
fn addresses_are_contradicted_only_by_strong_evidence() {
    let warning = |address, bytes: &[u8]| {
        misplacement(&image(address, bytes), AddressSource::File).map(|found| found.warning.to_string())
    };
    let small = program(0x0800_0000, 0x130, 0x800);
    assert_eq!(warning(0x0800_0000, &small), None);
    assert_eq!(
        warning(0, &small).unwrap(),
        "The data begins at 0x0000, but its Cortex-M vectors say that it runs at 0x08000000."
    );
    assert!(warning(0, &program(0x0800_4000, 0x430, 0x8000)).unwrap().contains("points to 0x08004430"));
    assert_eq!(warning(0x0800_4200, &program(0x0800_4200, 0x430, 0x800)), None, "off a sector is not wrong");
    for (stored, run) in
        [(0x0800_0000, 0), (0x0800_0000, 0x0020_0000), (0x0800_0000, 0x0C00_0000), (0, 0x1000_0000)]
    {
        assert_eq!(
            warning(stored, &program(run, 0x130, 0x800)),
            None,
            "one flash at {stored:#x} and {run:#x}"
        );
    }
}

#[test]
fn an_arduino_checksum_excludes_the_length_and_crc_added_later() {
    let head = [0xE9, 1, 2, 0, 0, 0, 0x10, 0x40, 0x10, 0x10, 0x20, 0x40, 12, 0, 0, 0];
    let sketch =
        |length: u32| [&head[..], &length.to_le_bytes(), b"CRC!", &[0x0F, 0, 0, 0, 0, 0, 0, 0xE0]].concat();
    assert_eq!(summaries(&image(0x1000, &sketch(0x1020))), ["ESP8266 image · checksum is valid"]);
    assert_eq!(summaries(&image(0x1000, &sketch(0x7020))), ["ESP8266 image · checksum is invalid"]);
}

#[test]
fn a_bad_read_back_is_detected() {
    assert_eq!(summaries(&image(0, &[0xFF; 2048])), ["Blank · every byte is FF"]);
    assert_eq!(summaries(&image(0, &[0; 2048])), ["Blank · every byte is 00"]);
    assert_eq!(summaries(&image(0, &[0xFF; 8])), [""; 0]);
    assert_eq!(
        summaries(&image(0, &random_bytes(128, 1).repeat(4))),
        ["The same 128 bytes repeated · 4 times from 0x0000"]
    );

    let mut nearly = random_bytes(128, 1).repeat(4);
    nearly[500] ^= 1;
    assert_eq!(summaries(&image(0, &nearly)), [""; 0]);

    let text = [&random_bytes(101, 2)[..], b"Copyright 1987 "].concat();
    for (mut bytes, size, wanted) in [
        (text.clone(), 2, "Byte-swapped · readable text appears with each 2 bytes reversed"),
        (program(0, 0x130, 0x200), 2, "Byte-swapped · Cortex-M vectors appear with each 2 bytes reversed"),
        (program(0, 0x130, 0x200), 4, "Byte-swapped · Cortex-M vectors appear with each 4 bytes reversed"),
    ] {
        bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        assert_eq!(summaries(&image(0, &bytes)), [wanted]);
    }
    assert_eq!(summaries(&image(0, &text)), [""; 0]);
}

#[test]
fn content_is_classified() {
    let counter: Vec<u8> = (0..=255).cycle().take(1024).collect();
    let mostly_erased = [&[0xFF; 5000][..], &[1, 2]].concat();
    for (bytes, content) in [
        (&random_bytes(1024, 3)[..], ContentKind::HighEntropy),
        (&counter, ContentKind::Data),
        (b"Insert the disk\r\n\0", ContentKind::Text),
        (&[0xFF; 300], ContentKind::Erased),
        (&[0; 300], ContentKind::Zeros),
        (&mostly_erased, ContentKind::Data),
    ] {
        assert_eq!(ContentKind::of(&image(16, bytes), &(0..0x10000)), Some(content));
    }
    assert_eq!(ContentKind::of(&image(16, &[1]), &(0..16)), None);
}

#[test]
fn a_header_followed_by_random_bytes_is_a_warning() {
    let mcuboot = [0x3D, 0xB8, 0xF3, 0x96, 0, 0, 0, 0, 32, 0, 0, 0, 16, 0, 0, 0, 0, 0, 0, 0];
    let esp = [0xE9, 2, 0, 0, 0, 0, 0x08, 0x40, 0xEE, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
    for (header, kind) in [(&mcuboot[..], FindingKind::Mcuboot), (&esp, FindingKind::Esp)] {
        for seed in 0..50 {
            let bytes = [header, &random_bytes(24 + seed, seed as u64)].concat();
            for address in [0, (1 << 32) - bytes.len() as u64] {
                let found = findings(&image(address, &bytes));
                assert!(found[0].kind == kind && found[0].is_warning, "{found:?}");
            }
        }
    }
}

#[cfg(not(target_arch = "wasm32"))]
#[test]
fn random_files_are_reported_only_as_high_entropy() {
    for seed in 1..=1000 {
        let image = image([0, 0x1000_0000][seed % 2], &random_bytes(seed * 67, seed as u64));
        let kinds: Vec<FindingKind> = findings(&image).iter().map(|finding| finding.kind).collect();
        let wanted: &[FindingKind] = if image.size() >= 1024 { &[FindingKind::HighEntropy] } else { &[] };
        assert_eq!((&kinds[..], likely_load_address(&image)), (wanted, None), "seed {seed}");
    }
}
