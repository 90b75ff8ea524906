//! The five main record formats and raw binary against SRecord and objcopy, and their output options.

use hexdrop::Settings;

use crate::bench::Bench;
use crate::library::{Random, case, convert, errors, inspect, inspect_with, json, segments, warnings};

/// Each format's id, and SRecord's flag for it.
const FORMATS: [(&str, &str); 6] = [
    ("intel", "-intel"),
    ("srec", "-motorola"),
    ("signetics", "-signetics"),
    ("mos", "-MOS_Technologies"),
    ("tektronix", "-tektronix"),
    ("binary", "-binary"),
];

/// SRecord converts `image.srec` to each format, we convert that to every other format, and SRecord compares the two.
fn check_pairs(bench: &Bench, formats: &[(&str, &str)], record_bytes: u32) {
    for (from, from_flag) in formats {
        let shape = if *from == "binary" { String::new() } else { format!("-obs={record_bytes}") };
        bench.run(&format!("srec_cat image.srec -o input {from_flag} {shape}"));
        assert_eq!(inspect(bench.read("input")).format(), Some(*from));
        for (to, to_flag) in formats.iter().filter(|to| to.0 != *from) {
            // SRecord's binaries start at zero and have zeros in the gaps.
            let end = inspect(bench.read("input"))
                .segments()
                .last()
                .map(|(address, bytes)| address as usize + bytes.len())
                .unwrap();
            let (options, filled) = match *to {
                "binary" => (format!("--range 0..{end} --fill 0"), format!("-fill 0 0 {end}")),
                _ => (format!("--record-bytes {record_bytes}"), String::new()),
            };
            bench.run(&format!("hexdrop convert input --to {to} {options} -o output && srec_cmp input {from_flag} {filled} output {to_flag}"));
        }
    }
}

#[test]
fn all_thirty_pairs_agree_with_srecord() {
    for (seed, record_bytes) in [(1, 16), (2, 7), (3, 32), (4, 100)] {
        let bench = Bench::new();
        bench.random_image(
            "image.srec",
            seed,
            &[Random(seed).runs(seed as u32 * 0x2000, 1), vec![(0xFFE0, 31)]].concat(),
        );
        check_pairs(&bench, &FORMATS, record_bytes);
    }
}

#[test]
fn data_across_64_kib_boundaries_and_more_than_65535_records_agree() {
    let bench = Bench::new();
    bench.random_image("image.srec", 5, &[(0xFFF3, 0x2_1000), (0xFF_FFF9, 50)]);
    check_pairs(&bench, &FORMATS[..2], 2);
    assert!(
        bench
            .run("hexdrop convert image.srec --record-bytes 2 -o - --to srec | tail -n 2")
            .starts_with("S604010819")
    );
    bench.random_image("image.srec", 6, &[(0xFFF3, 0x1_1000)]);
    check_pairs(&bench, &[FORMATS[0], FORMATS[1], FORMATS[5]], 27);
    bench.run("hexdrop convert image.srec --preset mcs-86 -o out.hex && srec_cmp image.srec out.hex -intel");
    bench.run("objcopy -I ihex -O srec out.hex back.srec && srec_cmp image.srec back.srec");
}

#[test]
fn mos_files_with_over_255_records_support_both_end_record_checksums() {
    let bench = Bench::new();
    bench.random_image("image.srec", 7, &[(0x200, 300)]);
    for (kind, last) in [("sum", ";00012C002D\n"), ("repeat", ";00012C012C\n")] {
        bench.run(&format!("hexdrop convert image.srec --record-bytes 1 --last-checksum {kind} -o out.mos && srec_cmp image.srec out.mos -MOS_Technologies"));
        assert!(bench.text("out.mos").ends_with(last));
    }
    check_pairs(&bench, &[FORMATS[3], FORMATS[0]], 1);
}

#[test]
fn start_addresses_agree_with_srecord_in_both_directions() {
    let bench = Bench::new();
    bench.write("data", "abc");
    for (id, ours, theirs, start) in [
        ("intel", "", "-intel", 0x0800_0131),
        ("intel", "--address-width 20", "-intel -address-length=3", 0x8054),
        ("intel", "--address-width 16", "-intel -address-length=2", 0x103),
        ("srec", "", "-motorola", 0x12_3456),
        ("tektronix", "", "-tektronix", 0x104),
        ("tektronix-extended", "", "-tektronix_extended", 0x0800_0131),
    ] {
        let flag = theirs.split(' ').next().unwrap();
        let info = bench.run(&format!("hexdrop convert data --from binary --to {id} {ours} --start {start} -o ours && srec_info ours {flag}"));
        assert!(info.contains(&format!("Execution Start Address: {start:08X}")), "{id} {ours}: {info}");
        bench.run(&format!("srec_cat data -binary -execution-start-address {start} -o theirs {theirs}"));
        assert_eq!(inspect(bench.read("theirs")).start(), Some(start), "{theirs}");
    }
}

#[test]
fn srec_and_intel_output_has_the_exact_expected_records() {
    let lines = |steps: &[&str], settings: Settings| {
        let text = convert([1, 2], steps.iter().fold(settings, |settings, step| settings.step(step)));
        text.lines().map(str::to_owned).collect::<Vec<_>>()
    };
    let (srec, intel) = (|| Settings::new().to("srec"), || Settings::new().to("intel"));
    assert_eq!(lines(&[], srec()), ["S0030000FC", "S10500000102F7", "S5030001FB", "S9030000FC"]);
    assert_eq!(
        lines(&["start 0x10000"], srec().option("count-record", "no").option("header-record", "no")),
        ["S2060000000102F6", "S804010000FA"]
    );
    assert_eq!(
        lines(&[], srec().option("header", "HDR").option("address-width", "32"))[..2],
        ["S00600004844521B", "S307000000000102F5"]
    );
    assert_eq!(lines(&["offset 0xFFFE"], intel()), [":02FFFE000102FE", ":00000001FF"]);
    assert_eq!(
        lines(&["offset 0xFFFF"], intel()),
        [":020000040000FA", ":01FFFF000100", ":020000040001F9", ":0100000002FD", ":00000001FF"]
    );
}

#[test]
fn data_that_a_format_cannot_address_is_rejected_with_the_range() {
    let narrow = [
        ("signetics", "record-bytes", "16"),
        ("mos", "preset", "kim-1"),
        ("tektronix", "record-bytes", "16"),
        ("intel", "preset", "mcs-86"),
        ("srec", "preset", "exormacs"),
        ("srec", "address-width", "24"),
    ];
    for (id, option, value) in narrow {
        let error =
            hexdrop::convert(&case("intel-start-05.hex"), &Settings::new().to(id).option(option, value))
                .unwrap_err();
        assert!(error.to_string().contains("0x08000000–0x1FFFF807"), "{id}: {error}");
    }
}

#[test]
fn information_that_the_output_format_cannot_store_is_reported() {
    let converted = hexdrop::convert(
        &case("srec-symbols.s19"),
        &Settings::new().step("fill 0x400+32").step("cut 0x402+2").to("binary"),
    )
    .unwrap();
    let messages =
        converted.diagnostics.iter().map(|diagnostic| diagnostic.message()).collect::<Vec<_>>().join(" ");
    for loss in
        ["belongs at 0x0400", "Adds 2 bytes of FF", "start address, 0x0400", "header “HDR”", "4 symbols"]
    {
        assert!(messages.contains(loss), "{loss}: {messages}");
    }
}

#[test]
fn symbols_are_written_on_request_as_objcopy_reads_them() {
    let bench = Bench::new();
    bench.write("in.s19", case("srec-symbols.s19"));
    let listed =
        bench.run("hexdrop convert in.s19 --symbols yes -o out.s19 && nm --target symbolsrec out.s19");
    assert!(listed.contains("0d0c3 A S1TAB") && listed.contains("ff8000 A PORT"), "{listed}");
    assert_eq!(
        json(&inspect(bench.read("out.s19")))["symbols"],
        json(&inspect(case("srec-symbols.s19")))["symbols"]
    );
}

#[test]
fn header_subfields_are_shown_only_where_they_fit() {
    let bench = Bench::new();
    bench.write("data", [1]);
    let info = |header: &str| {
        bench.run(&format!(
            "hexdrop convert data --step 'header \"{header}\"' --to srec -o - | hexdrop info -"
        ))
    };
    for header in ["BOOT      \\x01\\x02loader", "BOOT                0102loader"] {
        assert!(
            info(header)
                .contains("Module       BOOT\n  Version      01\n  Revision     02\n  Description  loader"),
            "{header}"
        );
    }
    assert!(!info("firmware_release_12.s19").contains("Module"));
}

#[test]
fn a_word_addressed_file_gets_a_hint_and_is_read_correctly_with_the_option() {
    let bench = Bench::new();
    bench.random_image("image.srec", 8, &[(0x7_0000, 200)]);
    for unit in ["2", "4"] {
        bench.run(&format!("hexdrop convert image.srec --bytes-per-address {unit} -o words.hex"));
        let report = inspect(bench.read("words.hex"));
        assert!(
            warnings(&report) == [("word-addressed", 0)]
                && report.diagnostics()[0].message().contains(&format!("{unit} bytes"))
        );
        assert_eq!(
            segments(&inspect_with(bench.read("words.hex"), "input-bytes-per-address", unit)),
            segments(&inspect(bench.read("image.srec")))
        );
    }
    let words = ":0480000011223344D2\n:0480020055667788C0\n:00000001FF\n";
    assert_eq!(errors(&inspect(words)), [("conflict", 2)]);
    assert_eq!(
        segments(&inspect_with(words, "input-bytes-per-address", "2")),
        [(0x1_0000, vec![0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77, 0x88])]
    );
}
