//! False positives in detecting a file's format and in identifying the program that it contains.

use crate::library::{Random, inspect, inspect_with, json, segments, warnings};

fn assert_raw(bytes: &[u8], what: &str) {
    let report = inspect(bytes);
    assert_eq!((report.format(), report.has_errors()), (Some("binary"), false), "{what}");
    assert_eq!(segments(&report), [(0, bytes.to_vec())], "{what}");
}

fn summaries(bytes: &[u8]) -> Vec<String> {
    let report = json(&inspect_with(bytes, "from", "binary"));
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["summary"].as_str().unwrap().to_owned())
        .collect()
}

/// A Cortex-M program of 2 KiB whose vector table is linked for `base`.
fn cortex_m_program(base: u32) -> Vec<u8> {
    let (reset, other) = (base + 0x101, base + 0x141);
    let table =
        [0x2000_5000, reset, other, other, other, other, other, 0, 0, 0, 0, other, other, 0, other, other];
    let mut bytes: Vec<u8> = table.iter().flat_map(|word| word.to_le_bytes()).collect();
    bytes.resize(0x800, 0x11);
    // `push {r4, lr}` and `b .`
    bytes[0x100..0x102].copy_from_slice(&[0x10, 0xB5]);
    bytes[0x140..0x142].copy_from_slice(&[0xFE, 0xE7]);
    bytes
}

#[test]
fn every_constant_fill_is_raw_binary() {
    for byte in 0..=u8::MAX {
        for size in [256, 2048, 0x1_0000] {
            assert_raw(&vec![byte; size], &format!("{size} bytes of {byte:02X}"));
        }
    }
}

#[test]
fn an_eeprom_with_some_text_in_it_is_raw_binary() {
    for text in
        ["00:1A:2B:3C:4D:5E", "001A2B3C4D5E", "00 1A 2B 3C 4D 5E\r\n", "SN=12345678\n", "192,168,1,20"]
    {
        for (erased, at, size) in [(0xFF, 0, 256), (0xFF, 0x40, 1024), (0, 0, 256), (0, 0x10, 128)] {
            let mut image = vec![erased; size];
            image[at..at + text.len()].copy_from_slice(text.as_bytes());
            assert_raw(&image, &format!("{text:?} at {at}, padded with {erased:02X}"));
        }
    }
}

#[test]
fn source_code_or_a_linker_map_is_not_mistaken_for_a_list_of_numbers() {
    let table: String =
        (0..40).map(|row| format!("    0x{row:02X}, 0x12, 0x34, 0x56, 0x78, 0x9A, 0xBC,\n")).collect();
    let symbols: String =
        (0..60).map(|row| format!("0800{:04X} 0000001C  handler_{row}\n", row * 0x1C)).collect();
    let texts = [
        format!("import sys\n\nTABLE = [\n{table}]\n\ndef look_up(index):\n    return TABLE[index]\n"),
        "@add\n@dec\ndef step(a):\n    return (\n        1\n    )\n".repeat(9),
        format!("Address  Size      Symbol\n{symbols}"),
    ];
    for text in texts {
        let report = inspect(&text);
        assert_eq!((report.format(), report.has_errors()), (None, true), "{text}");
    }
}

#[test]
fn the_load_address_of_an_rp2040_application_is_inferred_from_its_vectors() {
    for base in [0x1000_0000, 0x1000_3000] {
        let flash = [&rp2040_boot2::BOOT_LOADER_W25Q080[..], &cortex_m_program(base + 0x100)].concat();
        assert_eq!(json(&inspect(&flash))["likely_load_address"], base);
        assert_eq!(warnings(&inspect_with(&flash, "load-address", &base.to_string())), []);
    }
}

#[test]
fn a_table_of_pointers_in_an_esp_image_is_not_a_cortex_m_program() {
    let mut segment = Random(1).bytes(0x1000 - 32);
    segment.extend(cortex_m_program(0x1000));
    assert!(summaries(&[&[0x21; 32], &segment[..]].concat()).concat().contains("Cortex-M"));

    let header = [0xE9, 1, 2, 0x20, 0, 0, 8, 0x40, 0xEE, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    let mut image =
        [&header[..], &0x4008_0000u32.to_le_bytes(), &(segment.len() as u32).to_le_bytes(), &segment]
            .concat();
    image.extend([0; 15]);
    image.push(segment.iter().fold(0xEF, |sum, byte| sum ^ byte));
    let found = summaries(&image);
    assert!(found.len() == 1 && found[0].starts_with("ESP32 image"), "{found:?}");
}

#[test]
fn a_jump_table_after_avr_vectors_is_not_counted_as_vectors() {
    const ATTINY85_VECTORS: usize = 15;
    let program = |cases: usize| {
        let reset = ATTINY85_VECTORS + cases;
        let mut targets = vec![reset + 20; ATTINY85_VECTORS];
        targets[0] = reset;
        targets.extend((0..cases).map(|case| reset + 30 + 2 * case));
        let rjmp = |(at, target): (usize, &usize)| 0xC000 | (target - at - 1) as u16;
        let mut words: Vec<u16> = targets.iter().enumerate().map(rjmp).collect();
        // `eor r1, r1` and `out SREG, r1`
        words.extend([0x2411, 0xBE1F]);
        words.resize(0x200, 0x2F80);
        words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>()
    };
    assert_eq!(summaries(&program(0))[0], "AVR program · 15 vectors · reset 0x001E");
    assert_eq!(summaries(&program(42))[0], "AVR program · reset 0x0072");
}
