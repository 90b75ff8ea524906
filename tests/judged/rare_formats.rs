//! The rare formats against SRecord in both directions, and DEC paper tape against a PDP-11 simulator.

use crate::bench::{Bench, assert_contains};
use crate::library::{Random, errors, inspect, inspect_with, json, segments, warnings};

struct RareFormat {
    id: &'static str,
    /// SRecord's flag for the format.
    flag: &'static str,
    /// The number of bytes in a word.
    word: u32,
    /// One past the highest address that the format supports.
    end: u64,
    carries_start: bool,
}

const fn rare(id: &'static str, flag: &'static str, word: u32, bits: u32, carries_start: bool) -> RareFormat {
    RareFormat { id, flag, word, end: 1 << bits, carries_start }
}

/// All but Formatted Binary, which has no addresses.
const FORMATS: [RareFormat; 23] = [
    rare("aomf", "-aomf", 1, 16, false),
    rare("atmel-generic", "-Atmel_Generic", 2, 25, false),
    rare("b-record", "-B-Record", 1, 32, true),
    rare("cosmac", "-cosmac", 1, 16, false),
    rare("dec-binary", "-Dec_Binary", 1, 16, true),
    rare("emon52", "-Elektor_Monitor52", 1, 16, false),
    rare("fairchild", "-fairchild", 8, 16, false),
    rare("fastload", "-Fast_Load", 1, 32, true),
    rare("four-packed-code", "-Four_Packed_Code", 1, 32, false),
    rare("idt", "-idt", 1, 32, true),
    rare("inhx16", "-Intel_HeX_16", 2, 32, true),
    rare("mips-flash", "-Mips_Flash_Big_Endian", 4, 32, false),
    rare("msbin", "-msbin", 1, 32, true),
    rare("ohio-scientific", "-Ohio_Scientific", 1, 16, true),
    rare("spasm", "-SPAsm_LittleEndian", 2, 17, false),
    rare("spectrum", "-spectrum", 1, 31, false),
    rare("stag-ppb", "-ppb", 1, 32, false),
    rare("stag-ppx", "-ppx", 1, 16, false),
    rare("stewie", "-stewie", 1, 32, false),
    rare("ti-tagged", "-Texas_Instruments_Tagged", 1, 16, false),
    rare("ti-tagged-16", "-Texas_Instruments_Tagged_16", 2, 17, false),
    rare("trs80", "-trs80", 1, 16, true),
    rare("wilson", "-wilson", 1, 32, true),
];

const START: u64 = 0x1234;

/// Converts `image.srec` to `format` with SRecord and reads the result, then checks that SRecord reads our output.
fn check_both_ways(bench: &Bench, format: &RareFormat) {
    let RareFormat { id, flag, .. } = format;
    let image = segments(&inspect(bench.read("image.srec")));
    let start = format.carries_start.then_some(START);
    bench.run(&format!("srec_cat image.srec -execution-start-address {START} -o theirs {flag}"));
    let mut theirs = inspect(bench.read("theirs"));
    // SRecord's output for the two forms of TI-Tagged can be indistinguishable.
    if id.starts_with("ti-tagged") && errors(&theirs) == [("ambiguous-format", 0)] {
        theirs = inspect_with(bench.read("theirs"), "from", id);
    }
    assert_eq!((theirs.format(), errors(&theirs), warnings(&theirs)), (Some(*id), vec![], vec![]));
    assert!(segments(&theirs) == image, "{id}");
    assert_eq!(json(&theirs)["start"].as_u64(), start, "{id}");

    bench.run(&format!("hexdrop convert theirs --from {id} --to {id} -o ours"));
    let printed = bench.run(&format!("srec_cat ours {flag} -o back.srec"));
    let back = inspect(bench.read("back.srec"));
    assert!(segments(&back) == image && printed.is_empty(), "{id}: {printed}");
    assert_eq!(json(&back)["start"].as_u64(), start, "{id}");
    let ours = inspect(bench.read("ours"));
    assert_eq!((ours.format(), errors(&ours), warnings(&ours)), (Some(*id), vec![], vec![]));
}

#[test]
fn sparse_and_dense_images_agree_with_srecord_both_ways() {
    for (format, seed) in FORMATS.iter().zip(1..) {
        let bench = Bench::new();
        // SRecord writes these two with 16-bit addresses only, and cannot read past a padded FPC record.
        let end =
            if ["atmel-generic", "four-packed-code"].contains(&format.id) { 0x1_0000 } else { format.end };
        let word = if format.id == "four-packed-code" { 4 } else { format.word };
        let top = (end - 0x4000) as u32;
        let sparse = [Random(seed).runs(0x100, word), Random(seed + 50).runs(top, word)].concat();
        let across_pages = if end > 0x2_0000 { vec![(0x1_FF00, 0x2_0200)] } else { vec![(0x100, 0xFE00)] };
        for runs in [sparse, across_pages, vec![(0x400, 24)]] {
            bench.random_image("image.srec", seed, &runs);
            check_both_ways(&bench, format);
        }
    }
}

#[test]
fn all_zero_and_all_ff_data_agrees_with_srecord() {
    for format in &FORMATS {
        let bench = Bench::new();
        bench.run(
            "srec_cat -generate 0x100 0x900 -constant 0 -generate 0x900 0x1100 -constant 0xFF -o image.srec",
        );
        check_both_ways(&bench, format);
    }
}

#[test]
fn out_of_range_or_unaligned_data_is_rejected_with_a_suggested_step() {
    let bench = Bench::new();
    for RareFormat { id, word, end, .. } in FORMATS {
        let convert = format!("hexdrop convert image.srec --to {id} -o out");
        if end < 1 << 31 {
            bench.random_image("image.srec", 1, &[(end as u32 - 8, 16)]);
            assert_contains(&bench.exits(1, &convert), &["allows addresses up to", "crop"]);
            bench.run(&format!("{convert} --step 'crop 0..{end}'"));
        }
        if word > 1 {
            bench.random_image("image.srec", 1, &[(0x101, 8), (0x200, 3)]);
            assert_contains(&bench.exits(1, &convert), &["whole words", &format!("align {word} 0xFF")]);
            bench.run(&format!("{convert} --step 'align {word} 0xFF'"));
        }
    }
    let error_for = |runs: &[(u32, usize)]| {
        bench.random_image("image.srec", 1, runs);
        bench.exits(1, "hexdrop convert image.srec --to emon52 -o out")
    };
    assert_contains(&error_for(&[(0x8000, 8), (0x1_2000, 8)]), &["offset -0x8000", "crop"]);
    assert!(!error_for(&[(0x1000, 8), (0x2_0000, 8)]).contains("offset"));
    bench.random_image("image.srec", 1, &[(0, 8)]);
    assert_contains(&bench.exits(1, "hexdrop convert image.srec --to msbin -o out"), &["address 0", "cut"]);
    bench.run("hexdrop convert image.srec --to msbin -o out --step 'cut 0x0000..0x0001'");
}

#[test]
fn the_other_byte_order_is_an_option_and_the_default_is_noted() {
    let bench = Bench::new();
    bench.random_image("image.srec", 3, &[(0x100, 64)]);
    for (id, flag) in [
        ("atmel-generic", "-Atmel_Generic_BigEndian"),
        ("spasm", "-spasm"),
        ("mips-flash", "-Mips_Flash_Little_Endian"),
    ] {
        assert_contains(
            &bench.run(&format!("hexdrop convert image.srec --to {id} -o ours")),
            &["byte order"],
        );
        bench.run(&format!("hexdrop convert image.srec --to {id} --byte-order little -o ours && srec_cmp image.srec ours {flag}"));
        assert_contains(
            &bench.run(&format!("srec_cat image.srec -o theirs {flag} && hexdrop info theirs")),
            &["byte order"],
        );
        bench.run(
            "hexdrop convert theirs --input-byte-order little -o back.srec && srec_cmp image.srec back.srec",
        );
    }
}

#[test]
fn formatted_binary_agrees_with_srecord_for_short_and_long_headers() {
    let bench = Bench::new();
    for size in [1, 0xFFFF, 0x1_0000, 0x2_3456] {
        bench.random_image("image.srec", 4, &[(0, size)]);
        bench.run("srec_cat image.srec -o theirs -Formatted_Binary");
        bench.run("hexdrop convert theirs -o back.srec && srec_cmp image.srec back.srec");
        bench.run(
            "hexdrop convert image.srec -o ours.fbin && srec_cmp image.srec ours.fbin -Formatted_Binary",
        );
    }
    bench.random_image("image.srec", 5, &[(0x20, 50), (0x100, 9)]);
    bench.run("hexdrop convert image.srec --range 0..0x109 -o ours.fbin");
    bench.run("srec_cmp image.srec -fill 0xFF 0 0x109 ours.fbin -Formatted_Binary");
}

#[test]
fn long_records_are_read_by_srecord_and_round_trip() {
    let bench = Bench::new();
    bench.random_image("image.srec", 6, &[(0x100, 9000)]);
    for (id, length) in [
        ("aomf", 9000),
        ("b-record", 31),
        ("dec-binary", 9000),
        ("emon52", 255),
        ("four-packed-code", 248),
        ("idt", 250),
        ("inhx16", 254),
        ("stag-ppb", 8192),
        ("trs80", 255),
        ("wilson", 250),
    ] {
        let flag = FORMATS.iter().find(|format| format.id == id).unwrap().flag;
        bench.run(&format!("hexdrop convert image.srec --to {id} --record-bytes {length} -o ours && srec_cmp image.srec ours {flag}"));
        bench.run("hexdrop convert ours -o back.srec && srec_cmp image.srec back.srec");
    }
}

#[test]
fn padded_four_packed_code_records_are_identical_to_srecord_output() {
    let bench = Bench::new();
    bench.random_image("image.srec", 7, &[(0x100, 5), (0x200, 6), (0x300, 7)]);
    bench.run("srec_cat image.srec -o theirs -Four_Packed_Code && hexdrop convert image.srec -o ours.fpc");
    bench.run("cmp theirs ours.fpc && hexdrop convert theirs -o back.srec && srec_cmp image.srec back.srec");
}

#[test]
fn srecord_reads_the_wide_addresses_that_it_does_not_write() {
    let bench = Bench::new();
    bench.random_image("image.srec", 8, &[(0x1FF_FF00, 64)]);
    for (id, flag) in [("atmel-generic", "-Atmel_Generic"), ("four-packed-code", "-Four_Packed_Code")] {
        bench
            .run(&format!("hexdrop convert image.srec --to {id} -o ours && srec_cmp image.srec ours {flag}"));
    }
}

#[test]
fn a_simulated_pdp_11_loads_the_tape() {
    let bench = Bench::new();
    bench.write("in.bin", [0x01, 0x02, 0xFF, 0x80]);
    bench.run("hexdrop convert in.bin --load-address 0x200 --start 0x202 -o tape.lda");
    bench.write("commands", "load tape.lda\nexamine 1000-1002\nexamine pc\nquit\n");
    let printed = bench.run("pdp11 commands").replace('\t', " ");
    assert_contains(&printed, &["1000: 001001", "1002: 100377", "PC: 001002"]);
}
