//! Compatibility with the text formats that other tools write and read.

use hexdrop::Settings;

use crate::bench::Bench;
use crate::library::{Random, convert, errors, inspect, inspect_with, memory, segments, warnings};

#[test]
fn srec_cat_hex_dumps_are_read_with_ambiguous_bytes_and_gaps() {
    let bench = Bench::new();
    let mut random = Random(3);
    // Spaces, the `#` that starts the text column, and hex digits can make that column look empty or look like data.
    let awkward = b"   \xA0##1212ab\x7F\xB1";
    for round in 0..40 {
        let (mut inputs, mut address) = (String::new(), 0x1000);
        for run in 0..12 {
            let length = 1 + random.below(24);
            let bytes: Vec<u8> =
                (0..length).map(|_| awkward[random.below(1 + round % 14) as usize]).collect();
            bench.write(&format!("run{run}"), bytes);
            address += random.below(9);
            inputs += &format!("run{run} -binary -offset {address} ");
            address += length;
        }
        bench.run(&format!("srec_cat {inputs} -o want && srec_cat want -o dump -hex-dump"));
        let report = inspect(bench.read("dump"));
        assert_eq!(memory(&report), memory(&inspect(bench.read("want"))), "{}", bench.text("dump"));
        assert!(
            !report.has_errors() && warnings(&report).iter().all(|diagnostic| diagnostic.0 == "gap"),
            "{report:?}"
        );
    }
}

#[test]
fn no_bytes_are_lost_if_the_text_column_is_missing_or_does_not_match() {
    for line in ["00000000: 20 41 42 43  xyz", "00000000: 20 41 42 43", "00000000: 2020 4243  !!"] {
        assert_eq!(memory(&inspect_with(line, "from", "hexdump")).len(), 4, "{line}");
    }
}

#[test]
fn leading_words_of_a_memory_file_advance_the_address_like_readmemh() {
    let rest = "00000001\n00000002\n00000003\n00000004\n".repeat(4);
    for (top, address) in [("xxxx_xxxx\n", 4), ("ZZZZ_zzzz x\n", 8), ("Written by make\n", 0)] {
        assert_eq!(segments(&inspect(format!("{top}{rest}")))[0].0, address, "{top}");
    }
    assert_eq!(segments(&inspect(format!("a Beef\n{rest}")))[0].1[..8], [0, 0, 0, 10, 0, 0, 0xBE, 0xEF]);
    assert_eq!(errors(&inspect(format!("12xx_xxxx\n{rest}"))), [("digit", 1)]);
}

#[test]
fn no_reader_lets_an_address_wrap() {
    for address in ["FFFFFFFFFFFFFFFE", "8000000000000000", "10000000000000000", "100000000", "FFFFFFFF"] {
        for (format, text) in [
            ("verilog", format!("@{address}\nxx xx AA BB\n")),
            ("verilog", format!("@{address}\nxxxx AABB\n")),
            ("ti-txt", format!("@{address}\nAA BB CC\nq\n")),
            ("ascii-hex", format!("\x02 $A{address},\nAA BB CC \x03\n")),
            ("mif", format!("WIDTH = 16;\nDEPTH = 4;\nCONTENT BEGIN\n{address} : AABB;\nEND;\n")),
            ("hexdump", format!("{address}: aabb ccdd  ....\n")),
            ("hexdump", format!("{address}:    AA BB  # *;\n")),
        ] {
            let report = inspect_with(&text, "from", format);
            assert!(
                report.has_errors() && memory(&report).keys().all(|&at| at == u32::MAX),
                "{text}{report:?}"
            );
        }
    }
}

#[test]
fn tektronix_extended_from_objcopy_has_omitted_zeros_restored_and_padding_removed() {
    let bench = Bench::new();
    bench.write(
        "a.s",
        ".text\n.byte 1\n.space 200\n.byte 2\n.space 99\n.data\n.long 0, 7, 0\n.bss\n.space 500\n",
    );
    for text in ["0x1003", "0xC0000005"] {
        bench.run(&format!(
            "as a.s -o a.o && ld -e 0 -Ttext={text} a.o -o a.elf && objcopy -O tekhex a.elf theirs"
        ));
        let printed = bench.run(
            "objcopy -O srec a.elf want && hexdrop convert theirs -o ours.srec && srec_cmp want ours.srec",
        );
        assert!(printed.contains("Added") && printed.contains("“.bss”"), "{printed}");
    }
    // The data of a damaged record is not replaced with zeros.
    let damaged = bench.text("theirs").replacen("01000000", "03000000", 1);
    assert!(!memory(&inspect_with(damaged, "damaged", "omit")).contains_key(&0xC000_0005));
}

#[test]
fn objcopy_and_srecord_both_read_our_tektronix_extended() {
    let bench = Bench::new();
    bench.random_image("in", 5, &[(0x13, 70), (0xC001, 300), (0xFFFF_FF00, 255)]);
    bench.run("hexdrop convert in -o ours.tekhex && srec_cmp in ours.tekhex -tektronix_extended");
    // objcopy gives this format's sections no load address, not even in its own files.
    let places = bench.run("objdump -b tekhex -h ours.tekhex | awk '/^ +[0-9]/ { printf \"--change-section-lma %s=0x%s \", $2, $4 }'");
    bench.run(&format!("objcopy -I tekhex -O srec {places} ours.tekhex theirs && srec_cmp in theirs"));
    assert_eq!(inspect(bench.read("ours.tekhex")).diagnostics().len(), 0);
    bench.run("hexdrop convert in --sections no -o ours.tekhex");
    assert!(!bench.text("ours.tekhex").contains('.'));
}

#[test]
fn a_missing_or_damaged_tektronix_extended_line_is_an_error_and_is_not_zero_filled() {
    let bench = Bench::new();
    bench.random_image("in", 5, &[(0, 96)]);
    bench.run("hexdrop convert in -o ours.xtek && sed 2d ours.xtek > lost && sed 2s/800000020/8000000G0/ ours.xtek > bad");
    for (name, error) in [("lost", ("record-count", 3)), ("bad", ("digit", 2))] {
        assert_eq!(errors(&inspect(bench.read(name))), [error]);
        assert_eq!(memory(&inspect_with(bench.read(name), "damaged", "omit")).len(), 64);
    }
}

#[test]
fn a_section_that_could_be_a_symbol_is_not_zero_filled() {
    let bench = Bench::new();
    bench.write("data", [&[1; 32][..], &[0; 32], &[1; 32]].concat());
    bench.run(
        "objcopy -I binary -O tekhex -S --rename-section .data=CODE --change-addresses 0xADC0 data theirs",
    );
    assert_eq!(memory(&inspect(bench.read("theirs"))).len(), 64);
    assert!(bench.run("hexdrop info theirs").contains("--step 'fill 0xADC0..0xAE20 0x00'"));
}

#[test]
fn a_gap_in_a_srec_cat_dump_is_not_mistaken_for_decimal_offsets() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0, 1000), (0x1000, 16)]);
    bench.run("srec_cat in -o dump -hex-dump && hexdrop convert dump -o out.srec && srec_cmp in out.srec");
}

#[test]
fn a_text_format_followed_by_binary_data_is_detected_with_a_warning() {
    let data = Random(1).bytes(64);
    for format in ["ti-txt", "ascii-hex", "hexdump", "mif", "verilog", "intel"] {
        for before in ["", "\u{FEFF}", "\0\0\0\0"] {
            let text = before.to_owned() + &convert(&data, Settings::new().to(format));
            let report = inspect([text.into_bytes(), Random(2).bytes(9000)].concat());
            assert!(
                report.format() == Some(format) && warnings(&report).contains(&("doubtful", 0)),
                "{format}"
            );
        }
    }
}

#[test]
fn records_followed_by_binary_data_are_read_with_a_warning() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0x100, 40)]);
    for (format, flag) in [("intel", "-intel"), ("srec", "")] {
        bench.run(&format!("srec_cat in -o records {flag}"));
        for length in [2000, 200_000] {
            let report = inspect([bench.read("records"), Random(2).bytes(length)].concat());
            assert_eq!(
                (report.format(), memory(&report)),
                (Some(format), memory(&inspect(bench.read("in"))))
            );
            assert!(warnings(&report).contains(&("doubtful", 0)), "{report:?}");
        }
    }
}

#[test]
fn a_segmented_start_address_keeps_its_segment() {
    let (far, file) = (":0400000312345678E5", ":0100000055AA\n:0400000312345678E5\n:00000001FF\n");
    let intel = || Settings::new().to("intel");
    assert_eq!(convert(file, intel()), file);
    assert!(convert(file, intel().option("preset", "mcs-86")).contains(far));
    assert!(convert(file, intel().option("address-width", "32")).contains(":04000005000179B8"));
    assert!(convert(file, intel().step("offset 16")).contains(":04000005000179C8"));
    let bench = Bench::new();
    bench.write("a.hex", file);
    bench.write("b.hex", ":01000100AA54\n:00000001FF\n");
    assert!(bench.run("hexdrop convert b.hex a.hex --to intel -o -").contains(far));
}

#[test]
fn a_base_record_can_come_before_every_range() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0, 40), (0x100, 20), (0xFFF8, 16), (0x1_0100, 2)]);
    bench.run("hexdrop convert in --base-records ranges -o out.hex && srec_cmp in out.hex -intel");
    let types: Vec<_> = bench.text("out.hex").lines().map(|line| line[8..9].to_owned()).collect();
    assert_eq!(types.concat(), "40004004040401");
    bench.exits(
        2,
        "hexdrop convert in --step 'crop 0..16' --base-records ranges --address-width 16 -o out.hex",
    );
}

#[test]
fn a_c_header_can_be_included_twice_but_conflicts_with_a_different_header() {
    let bench = Bench::new();
    bench.random_image("a", 1, &[(0, 4)]);
    bench.random_image("b", 2, &[(0, 4)]);
    bench.run("hexdrop convert a -o a.h && hexdrop convert b -o b.h");
    let compile =
        |second| format!("gcc -Wall -Werror -include a.h -include {second} -x c -c /dev/null -o out.o");
    bench.run(&format!("cp a.h again.h && {}", compile("again.h")));
    assert!(bench.exits(1, &compile("b.h")).contains("redefinition"));
}
