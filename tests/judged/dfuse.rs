//! DfuSe and the DFU suffix, against dfu-util's `dfuse-pack` and `dfu-suffix`.

use hexdrop::Report;

use crate::bench::{Bench, assert_contains};
use crate::library::{Random, errors, inspect, inspect_with, json, segments, warnings};

const FLASH: u32 = 0x0800_0000;
const OPTION_BYTES: u32 = 0x1FFF_C000;
const SUFFIX: usize = 16;

// Offsets of the fields in the prefix and the first target.
const FILE_SIZE: usize = 6;
const TARGET_COUNT: usize = 10;
const TARGET_SIGNATURE: usize = 11;
const TARGET_SIZE: usize = 277;
const ELEMENT_COUNT: usize = 281;
const ELEMENT_ADDRESS: usize = 285;
const ELEMENT_SIZE: usize = 289;

/// A bench with the binaries `a`, `b` and `c`, and `two.dfu`, which contains all three. `c` is in a second target.
fn bench() -> Bench {
    let bench = Bench::new();
    for (name, length) in [("a", 40), ("b", 17), ("c", 8)] {
        bench.write(name, Random(length as u64).bytes(length));
    }
    bench.run("dfuse-pack -b 0x08000000:a -b 0x08004001:b -b 0x1FFFC000@1:c -D 0x1209:0x2003 two.dfu");
    bench
}

fn all_three(bench: &Bench) -> Vec<(u32, Vec<u8>)> {
    vec![(FLASH, bench.read("a")), (FLASH + 0x4001, bench.read("b")), (OPTION_BYTES, bench.read("c"))]
}

/// Returns `two.dfu` with `change` applied to the bytes before the suffix, and a new suffix with a valid CRC.
fn changed(bench: &Bench, change: impl Fn(&mut Vec<u8>)) -> Vec<u8> {
    let mut file = bench.read("two.dfu");
    file.truncate(file.len() - SUFFIX);
    change(&mut file);
    bench.write("changed.dfu", file);
    bench.run("dfu-suffix -S 0x011a -a changed.dfu");
    bench.read("changed.dfu")
}

/// Unpacks a file with `dfuse-pack` and returns the output. The tool reports errors there, not in its exit status.
fn unpacked(bench: &Bench, name: &str) -> String {
    let printed = bench.run(&format!("dfu-suffix -c {name} && dfuse-pack -d {name}"));
    assert!(!printed.contains("ERROR"), "{printed}");
    printed
}

fn error_codes(report: &Report) -> Vec<&str> {
    errors(report).into_iter().map(|(code, _)| code).collect()
}

#[test]
fn dfuse_pack_finds_every_range_that_we_write() {
    let bench = Bench::new();
    for seed in 0..4 {
        bench.random_image("in", seed, &Random(seed).runs(FLASH, 1));
        let printed = bench.run("hexdrop convert in -o out.dfu");
        assert_contains(&printed, &["vendor 0x0483 by default", "alternate setting 0 by default"]);
        let found = unpacked(&bench, "out.dfu");
        let (wanted, size) = (segments(&inspect(bench.read("in"))), bench.read("out.dfu").len() - SUFFIX);
        assert_contains(
            &found,
            &["usb: 0483:df11, device: 0xffff, dfu: 0x011a", "alt setting: 0, name: \"\""],
        );
        assert_contains(&found, &[&format!("image size: {size},"), &format!("elements: {}\n", wanted.len())]);
        for (index, (address, bytes)) in wanted.into_iter().enumerate() {
            assert_contains(&found, &[&format!("{index}, address: {address:#010x}")]);
            assert_eq!(bench.read(&format!("out.dfu.target0.image{index}.bin")), bytes);
        }
    }
}

#[test]
fn valid_options_are_written_and_invalid_options_are_rejected() {
    let bench = bench();
    let convert = "hexdrop convert a -o out.dfu";
    bench.run(&format!(
        "{convert} --vendor 0x1209 --product 0xFFFF --device-version 0x0102 --target 3 --target-name OTP"
    ));
    assert_contains(&unpacked(&bench, "out.dfu"), &["usb: 1209:ffff, device: 0x0102", "setting: 3,", "OTP"]);
    for wrong in
        ["--vendor 0x10000", "--vendor 1209", "--target 256", &format!("--target-name {}", "n".repeat(255))]
    {
        bench.exits(2, &format!("hexdrop convert a -o wrong.dfu {wrong}"));
        assert!(!bench.path("wrong.dfu").exists());
    }
}

#[test]
fn targets_that_do_not_overlap_are_read_together_and_listed() {
    let bench = bench();
    let report = inspect(bench.read("two.dfu"));
    assert_eq!((segments(&report), errors(&report), warnings(&report)), (all_three(&bench), vec![], vec![]));
    let second = inspect_with(bench.read("two.dfu"), "part", "2");
    assert_eq!((segments(&second), warnings(&second)), (all_three(&bench).split_off(2), vec![("part", 0)]));
    let printed = bench.run("hexdrop info two.dfu --load-address 0x100 | tr -s ' '");
    assert_contains(
        &printed,
        &["Vendor 0x1209", "Product 0x2003", "Version 0x0000", "Alternate setting 1, “ST...”"],
    );
    assert_contains(&printed, &["load-address was not used", "0x08000000"]);
}

#[test]
fn overlapping_targets_require_selecting_a_part() {
    let bench = bench();
    for (elements, expected) in [
        ("-b 0:a -b 40@1:b", vec![]),
        ("-b 0:a -b 39@1:b", vec!["part"]),
        ("-b 0:a -b 0@1:a", vec!["part"]),
        ("-b 100:c -b 0:a -b 50@1:c -b 20@2:c", vec!["part"]),
        ("-b 0:a -b 4:b -b 100@1:c", vec!["conflict"]),
    ] {
        bench.run(&format!("dfuse-pack {elements} in.dfu"));
        assert_eq!(error_codes(&inspect(bench.read("in.dfu"))), expected, "{elements}");
    }
    bench.run("dfuse-pack -b 0:a -b 4@1:b in.dfu");
    assert_eq!(segments(&inspect_with(bench.read("in.dfu"), "part", "2")), [(4, bench.read("b"))]);
}

#[test]
fn usb_ids_alternate_setting_and_target_name_are_preserved() {
    let bench = bench();
    bench.run("dfuse-pack -b 0x1FFFC000@1:c -D 0x1209:0x2003 one.dfu");
    let theirs = bench.read("one.dfu");
    for input in ["one.dfu", "two.dfu --part 2", "one.dfu --step 'crop 0..0x20000000'"] {
        let printed = bench.run(&format!("hexdrop convert {input} -o out.dfu"));
        assert!(!printed.contains("warning[device]") && !printed.contains("default"), "{printed}");
        unpacked(&bench, "out.dfu");
        // The size differs by the suffix, and so the CRC differs too.
        let (ours, same) = (bench.read("out.dfu"), TARGET_COUNT..theirs.len() - 4);
        assert_eq!((ours.len(), &ours[same.clone()]), (theirs.len(), &theirs[same]));
    }
}

#[test]
fn a_change_of_usb_ids_alternate_setting_or_targets_is_reported() {
    let bench = bench();
    for (option, suggestion) in [
        ("--vendor 0x0483", "--vendor 0x1209"),
        ("--product 0xFFFF", "--product 0x2003"),
        ("--device-version 0x0001", "--device-version 0x0000"),
        ("--target 0", "--target 0x01"),
    ] {
        let printed = bench.run(&format!("hexdrop convert two.dfu --part 2 {option} -o out.dfu"));
        assert_contains(&printed, &["warning[device]", suggestion]);
    }
    let printed = bench.run("hexdrop convert two.dfu -o out.dfu");
    assert_contains(&printed, &["2 targets are joined", "alternate setting 1, but the output is for 0"]);
    assert_contains(&unpacked(&bench, "out.dfu"), &["targets: 1", "elements: 3", "usb: 1209:2003"]);
    let printed = bench.run("hexdrop convert two.dfu c -o out.dfu");
    assert_contains(&printed, &["All the data is in one target, for vendor", "alternate setting 0"]);
}

#[test]
fn a_plain_dfu_suffix_is_checked_and_excluded_from_the_data() {
    let bench = bench();
    bench.run("cp a plain.dfu && dfu-suffix -v 1d50 -p 6017 -d 0203 -a plain.dfu");
    let printed = bench.run("hexdrop convert plain.dfu --load-address 0x08002000 -o out.srec");
    assert_contains(&printed, &["vendor 0x1D50, product 0x6017", "16 bytes are not loaded"]);
    assert!(!printed.contains("warning"), "{printed}");
    assert_eq!(segments(&inspect(bench.read("out.srec"))), [(FLASH + 0x2000, bench.read("a"))]);

    assert_contains(&bench.run("hexdrop convert plain.dfu -o out.dfu"), &["The input is for plain DFU."]);
    assert_contains(&unpacked(&bench, "out.dfu"), &["usb: 1d50:6017, device: 0x0203"]);

    let mut file = bench.read("plain.dfu");
    assert_eq!(segments(&inspect_with(&file, "from", "binary")), [(0, file.clone())]);
    file[3] ^= 1;
    assert_eq!(error_codes(&inspect(&file)), ["checksum"]);
    assert_eq!(segments(&inspect_with(&file, "damaged", "keep")), [(0, file[..40].to_vec())]);
    assert_eq!(segments(&inspect_with(&file, "damaged", "omit")), []);
}

#[test]
fn a_nonstandard_suffix_length_is_reported() {
    let bench = bench();
    bench.run("cp a plain.dfu && dfu-suffix -a plain.dfu");
    let with_length = |length: u8| {
        let mut file = bench.read("plain.dfu");
        file.truncate(file.len() - 5);
        file.push(length);
        let crc = crc::Crc::<u32>::new(&crc::CRC_32_JAMCRC).checksum(&file);
        [file, crc.to_le_bytes().to_vec()].concat()
    };
    bench.write("long.dfu", with_length(20));
    let report = inspect(bench.read("long.dfu"));
    bench.run("dfu-suffix -D long.dfu");
    assert_eq!(
        (segments(&report), warnings(&report)),
        (vec![(0, bench.read("long.dfu"))], vec![("left-out", 0)])
    );
    for length in [15, 200] {
        assert_eq!(error_codes(&inspect(with_length(length))), ["length"]);
    }
}

#[test]
fn a_suffix_version_that_does_not_match_the_file_type_is_a_warning() {
    let bench = bench();
    bench.run("dfu-suffix -S 0x011a -a a && dfu-suffix -D two.dfu && dfu-suffix -a two.dfu");
    for name in ["a", "two.dfu"] {
        let report = inspect(bench.read(name));
        assert_eq!((errors(&report), warnings(&report)), (vec![], vec![("doubtful", 0)]), "{name}");
    }
}

#[test]
fn every_size_and_count_is_checked_even_if_the_crc_is_valid() {
    let bench = bench();
    assert_eq!(errors(&inspect(changed(&bench, |_| {}))), []);
    let faults: [(usize, &[u8], &[&str]); 13] = [
        (0, b"d", &["syntax"]),
        (FILE_SIZE, &[0xFF; 4], &["length"]),
        (TARGET_COUNT, &[3], &["record-count"]),
        (TARGET_COUNT, &[1], &["syntax"]),
        (TARGET_COUNT, &[0], &["syntax"]),
        (TARGET_SIGNATURE, b"t", &["syntax", "syntax"]),
        (TARGET_SIZE, &[0xFF; 4], &["length"]),
        (TARGET_SIZE, &[60], &["length"]),
        (ELEMENT_COUNT, &[0xFF; 4], &["record-count"]),
        (ELEMENT_COUNT, &[1], &["length", "syntax", "syntax"]),
        (ELEMENT_ADDRESS, &[0xFF; 4], &["address-range"]),
        (ELEMENT_SIZE, &[0xFF; 4], &["record-count", "syntax"]),
        (ELEMENT_SIZE, &[65], &["record-count"]),
    ];
    for (offset, bytes, expected) in faults {
        let report = inspect(changed(&bench, |file| file[offset..][..bytes.len()].copy_from_slice(bytes)));
        assert_eq!(error_codes(&report), expected, "{bytes:?} at {offset}: {:?}", report.diagnostics());
    }
}

#[test]
fn bytes_outside_any_target_or_after_the_suffix_are_reported() {
    let bench = bench();
    let file = bench.read("two.dfu");
    for (file, phrase) in [
        (changed(&bench, |file| file.extend([0; SUFFIX])), "Data outside any target: 16 bytes."),
        ([&file[..], b"\x1A\x1A"].concat(), "after the suffix: 2 bytes."),
        (file.repeat(2), &format!("after the suffix: {} bytes.", file.len())),
    ] {
        let report = inspect(&file);
        assert_eq!(error_codes(&report), ["syntax"]);
        assert!(
            report.diagnostics().iter().any(|diagnostic| diagnostic.message().ends_with(phrase)),
            "{report:?}"
        );
        assert_eq!(segments(&inspect_with(&file, "damaged", "omit")), all_three(&bench));
    }
}

#[test]
fn any_changed_byte_or_truncation_is_an_error() {
    let bench = bench();
    let file = bench.read("two.dfu");
    let is_rejected = |file: &[u8]| {
        let report = inspect(file);
        json(&report)["format"] == "dfuse" && report.has_errors()
    };
    for at in 0..file.len() {
        let mut damaged = file.clone();
        damaged[at] ^= 0x10;
        assert!(is_rejected(&damaged), "changed at {at}");
        assert!(at < FILE_SIZE || is_rejected(&file[..at]), "cut at {at}");
    }
    let unchecked = &file[..file.len() - SUFFIX];
    assert_eq!(segments(&inspect_with(unchecked, "damaged", "keep")), all_three(&bench));
    assert_eq!(segments(&inspect_with(unchecked, "damaged", "omit")), []);
}

#[test]
fn intel_hex_with_a_title_starting_with_dfuse_is_read_as_intel_hex() {
    let report = inspect(b"DfuSe export\n:02010000ABCD85\n:00000001FF\n");
    assert_eq!(segments(&report), [(0x100, vec![0xAB, 0xCD])]);
}

#[test]
fn a_merge_keeps_the_ids_of_its_inputs() {
    let bench = Bench::new();
    bench.write("data", [1, 2, 3, 4]);
    bench.run("dfuse-pack -D 0x1209:0x2003 -b 0x8000000:data boot.dfu && dfuse-pack -D 0x1209:0x2003 -b 0x8004000:data app.dfu");
    let printed = bench.run("hexdrop convert boot.dfu app.dfu -o all.dfu && dfu-suffix -c all.dfu");
    assert!(!printed.contains("warning"), "{printed}");
    assert_contains(&printed, &["Vendor ID:\t0x1209", "Product ID:\t0x2003"]);
}

#[test]
fn the_format_of_a_file_with_a_dfu_suffix_is_still_detected() {
    let bench = Bench::new();
    bench.random_image("in.srec", 1, &[(0x100, 100)]);
    bench.write("in.elf", crate::library::case("toolchains/pic32.elf"));
    for (name, format) in [("in.srec", "srec"), ("in.elf", "elf")] {
        bench.run(&format!("dfu-suffix -a {name}"));
        assert_eq!(inspect(bench.read(name)).format(), Some(format));
    }
}
