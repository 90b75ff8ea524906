//! UF2 against a model of the RP2040's boot ROM, and against picotool's rules.

use std::collections::BTreeSet;

use hexdrop::Settings;

use crate::bench::Bench;
use crate::library::{Memory, Random, case, errors, inspect, inspect_with, memory, segments, warnings};

const FLASH: u32 = 0x1000_0000;
const OLD: u8 = 0x5A;

fn word(block: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(block.as_chunks().0[index])
}

/// Simulates how the boot ROM's `virtual_disk.c` writes `uf2` to a flash that contains old data. It erases a block's
/// sector only for the first block in each group of 16 block numbers, and programming can only clear bits.
fn flashed(uf2: &[u8]) -> Vec<u8> {
    let (mut flash, mut erased_groups) = (vec![OLD; 1 << 20], BTreeSet::new());
    for (block, number) in uf2.chunks(512).zip(0..) {
        assert_eq!([4, 5, 6].map(|index| word(block, index)), [256, number, uf2.len() as u32 / 512]);
        let at = (word(block, 3) - FLASH) as usize;
        if erased_groups.insert(number / 16) {
            flash[at / 4096 * 4096..][..4096].fill(0xFF);
        }
        flash[at..][..256].iter_mut().zip(&block[32..]).for_each(|(cell, byte)| *cell &= byte);
    }
    flash
}

fn contains_all(flash: &[u8], wanted: &Memory) -> bool {
    wanted.iter().all(|(address, byte)| flash[(address - FLASH) as usize] == *byte)
}

#[test]
fn an_rp2040_gets_every_byte_and_keeps_the_sectors_without_data() {
    let bench = Bench::new();
    for seed in 0..12 {
        let mut random = Random(seed);
        let runs = [random.runs(FLASH + 0x2300, 1), random.runs(FLASH + 0x8_0F00, 1)].concat();
        bench.random_image("in", seed, &runs);
        let printed = bench.run("hexdrop convert in --family rp2040 -o padded.uf2");
        assert!(printed.contains("as picotool does") && !printed.contains("warning"), "{printed}");
        let (flash, wanted) = (flashed(&bench.read("padded.uf2")), memory(&inspect(bench.read("in"))));
        assert!(contains_all(&flash, &wanted), "seed {seed}");
        for (sector, start) in flash.chunks(4096).zip((FLASH..).step_by(4096)) {
            assert_eq!(sector == [OLD; 4096], wanted.range(start..start + 4096).next().is_none());
        }
        bench.run("hexdrop convert in --family none -o bare.uf2");
        assert!(
            !contains_all(&flashed(&bench.read("bare.uf2")), &wanted),
            "the boot ROM model should corrupt unpadded blocks"
        );
    }
}

#[test]
fn sector_padding_is_reported_with_its_ranges() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(FLASH, 0x300), (FLASH + 0x10_0300, 0x100)]);
    let printed = bench.run("hexdrop convert in --family rp2040 -o out.uf2");
    assert!(
        printed.contains("4,096 bytes of FF in 0x10000300–0x10000FFF, 0x10100000–0x101002FF,"),
        "{printed}"
    );
}

#[test]
fn a_ram_program_gets_no_sector_padding_and_no_dummy_block() {
    for family in ["rp2040", "rp2350-arm-s"] {
        let settings = Settings::new().step("offset 0x20000100").to("uf2").option("family", family);
        let written = hexdrop::convert(&Random(1).bytes(512), &settings).unwrap();
        assert_eq!((written.bytes.len(), written.diagnostics.len()), (1024, 1));
        assert!(written.diagnostics[0].message().starts_with("None of the data is for flash."));
    }
}

#[test]
fn a_pico_2_file_is_rewritten_identically_to_picotool_output() {
    let bench = Bench::new();
    bench.write("in.uf2", case("toolchains/pico2.uf2"));
    let printed = bench.run("hexdrop convert in.uf2 -o out.uf2");
    assert!(printed.contains("RP2350-E10") && printed.contains("--family RP2350-ARM-S"), "{printed}");
    bench.run("hexdrop convert in.uf2 --family RP2350_ARM_S -o out.uf2");
    let dummy = &case("toolchains/pico2-tagged.uf2")[..512];
    assert!(bench.read("out.uf2") == [dummy, &bench.read("in.uf2")[512..]].concat());
    bench.run("hexdrop convert in.uf2 --family RP2350_ARM_S --dummy-block no -o out.uf2");
    assert_eq!(bench.read("out.uf2"), bench.read("in.uf2")[512..]);
    assert!(bench.run("hexdrop convert in.uf2 --family rp2040 -o out.uf2").contains("warning[family]"));
}

#[test]
fn real_data_that_looks_like_the_dummy_block_is_kept() {
    let settings = Settings::new().step("offset 0x10000000").to("uf2").option("family", "rp2xxx-absolute");
    let file = hexdrop::convert(&[0xEF; 512], &settings).unwrap().bytes;
    assert_eq!(segments(&inspect(file)), [(FLASH, vec![0xEF; 512])]);
}

#[test]
fn extension_tags_are_listed() {
    let mut file = case("toolchains/pico2.uf2");
    file[512 + 9] |= 0x80;
    file[512 + 288..][..20].copy_from_slice(b"\x09\xBC\xC7\x9F0.1.2\0\0\0\x08\x01\x02\x03abcd");
    let report = inspect(file);
    let listed = "any output: version “0.1.2”, type 0x030201 (4 bytes).";
    assert!(
        report.diagnostics().iter().any(|diagnostic| diagnostic.message().ends_with(listed)),
        "{report:?}"
    );
}

#[test]
fn data_where_the_family_has_no_memory_is_a_warning() {
    let bench = Bench::new();
    bench.write("in.bin", Random(1).bytes(512));
    let printed = bench.run("hexdrop convert in.bin --family rp2040 -o out.uf2");
    assert!(
        printed.contains("warning[address-range]") && printed.contains("--step 'offset 0x10000000'"),
        "{printed}"
    );
    assert_eq!(warnings(&inspect(bench.read("out.uf2"))), [("address-range", 0)]);
    for (family, address, outside) in [
        ("samd21", 0x3_FF00, Some("256 bytes of the data, the first at 0x00040000")),
        ("stm32f411xe", 0x0800_0000, None),
        ("nrf52840", 0x1000_1000, None),
        ("bk7231n", 0x7000_0000, None),
    ] {
        let printed = bench
            .run(&format!("hexdrop convert in.bin --load-address {address} --family {family} -o out.uf2"));
        assert!(outside.map_or(!printed.contains("warning"), |text| printed.contains(text)), "{printed}");
    }
}

#[test]
fn padding_missing_blocks_skipped_blocks_and_mixed_families_are_reported() {
    let uf2 = |family: &str, address: &str| {
        hexdrop::convert(
            &Random(8).bytes(700),
            &Settings::new().step(address).to("uf2").option("family", family),
        )
        .unwrap()
    };
    let first = uf2("rp2040", "offset 0x10000010");
    assert!(first.diagnostics[0].message().starts_with("Adds 68 bytes of FF"));
    let (first, second) = (first.bytes, uf2("0x68ED2B88", "offset 0x2000").bytes);

    assert_eq!(errors(&inspect([&first[..512], &first[1024..]].concat())), [("missing-blocks", 0)]);
    assert_eq!(errors(&inspect(&first[..1500])), [("syntax", 0)]);
    assert_eq!(
        errors(&inspect([&first[..], &uf2("rp2040", "offset 0x10").bytes[..1024]].concat())),
        [("missing-blocks", 0)]
    );
    let cut = crate::library::json(&inspect_with(&first[..1500], "damaged", "omit"));
    assert_eq!(cut["left_out"], serde_json::json!([{ "address": FLASH + 0x200, "length": 256 }]));
    let mut comment = first.clone();
    comment[512 + 8] |= 1;
    assert_eq!(
        (warnings(&inspect(&comment)), segments(&inspect(&comment)).len()),
        (vec![("left-out", 0)], 2)
    );

    let both = [first, second.clone()].concat();
    assert!(
        inspect(&both).diagnostics()[0].message().contains("RP2040, SAMD21") && inspect(&both).has_errors()
    );
    let chosen = inspect_with(&both, "input-family", "samd21");
    assert_eq!((warnings(&chosen), memory(&chosen)), (vec![("family", 0)], memory(&inspect(&second))));
}

#[test]
fn each_family_is_a_selectable_part() {
    let bench = Bench::new();
    bench.random_image("pico", 1, &[(FLASH, 512)]);
    bench.random_image("samd", 2, &[(0x2000, 256)]);
    bench.run("(hexdrop convert pico --family rp2040 --to uf2 -o -; hexdrop convert samd --family samd21 --to uf2 -o -) > both");
    let parts = |report: hexdrop::Report| crate::library::json(&report)["parts"].clone();
    assert_eq!(
        parts(inspect_with(bench.read("both"), "part", "2")),
        serde_json::json!([
            { "number": 1, "name": "RP2040", "size": 512, "read": false },
            { "number": 2, "name": "SAMD21", "size": 256, "read": true },
        ])
    );
    assert!(bench.exits(1, "hexdrop convert both -o out.srec").contains("Read SAMD21: --part SAMD21"));
    for (choice, same) in [
        ("--part 1", "pico"),
        ("--part 0xe48bff56", "pico"),
        ("--part samd21", "samd"),
        ("--input-family 0x68ED2B88", "samd"),
    ] {
        let printed =
            bench.run(&format!("hexdrop convert both {choice} -o out.srec && srec_cmp out.srec {same}"));
        assert!(printed.contains("warning[family]: Only "), "{printed}");
    }
    assert!(
        bench.run("hexdrop info both --part 1 --input-family samd21").contains("input-family was not used")
    );
    bench.exits(1, "hexdrop convert both --part 3 -o out.srec");
    bench.run("hexdrop convert pico --part 1 -o out.srec");
    assert!(bench.exits(1, "hexdrop convert pico --part 2 -o out.srec").contains("error[part]"));
}

#[test]
fn an_error_reports_the_offset_of_the_invalid_field() {
    let bench = Bench::new();
    for (offset, value, field, marked) in [
        (0x201, 0, 0x200, "5500320A57515D9E"),
        (0x213, 1, 0x210, "16,777,472"),
        (0x214, 9, 0x214, "9"),
        (0x3FF, 0, 0x3FC, "306FB100"),
    ] {
        let mut file = case("toolchains/pico2.uf2");
        file[offset] = value;
        let report = inspect(&file);
        let faults = report
            .diagnostics()
            .iter()
            .filter(|diagnostic| diagnostic.severity() == hexdrop::Severity::Error);
        assert_eq!(faults.map(|fault| fault.offset()).collect::<Vec<_>>(), [Some(field)], "{report:?}");

        bench.write("in.uf2", file);
        let printed = bench.exits(1, "hexdrop info in.uf2");
        let excerpt: Vec<&str> = printed
            .lines()
            .skip_while(|line| !line.starts_with(&format!("in.uf2:{field:#X}: error")))
            .collect();
        let above_marks =
            excerpt[1].chars().zip(excerpt[2].chars()).filter_map(|(c, mark)| (mark == '^').then_some(c));
        assert_eq!(above_marks.collect::<String>(), marked, "{printed}");
    }
}
