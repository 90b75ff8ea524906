//! Text formats without records, against the tools that read or write them. The UF2 reference is in JavaScript.

use hexdrop::Settings;

use crate::bench::Bench;
use crate::library::*;

fn sparse(seed: u64, start: u32, unit: u32) -> Bench {
    let bench = Bench::new();
    bench.random_image("in", seed, &Random(seed).runs(start, unit));
    bench
}

#[test]
fn text_formats_agree_with_srecord_in_both_directions() {
    let mut forms = vec![
        ("ti-txt", String::new(), "-ti_txt".to_owned()),
        ("tektronix-extended", String::new(), "-tektronix_extended".into()),
    ];
    forms.push(("ascii-hex", String::new(), "-ascii_hex".into()));
    forms.extend([8, 16, 32].map(|bits| ("verilog", format!("--word-bits {bits}"), format!("-vmem {bits}"))));
    // SRecord 1.64 writes MIF words high byte first, as its manual says, but reads them low byte first.
    forms.extend(
        [8, 16, 32]
            .map(|bits| ("mif", format!("--word-bits {bits} --byte-order little"), format!("-mif {bits}"))),
    );
    forms.extend(
        ["uns", "oct", "bin"]
            .map(|radix| ("mif", format!("--data-radix {radix} --address-radix {radix}"), "-mif".into())),
    );
    for (seed, start) in [(1, 0), (2, 0xF000), (3, 0x12_3400)] {
        let bench = sparse(seed, start, 8);
        for (id, options, theirs) in &forms {
            let flag = theirs.split(' ').next().unwrap();
            bench.run(&format!("hexdrop convert in --to {id} {options} -o ours && srec_cmp in ours {flag}"));
            bench.run(&format!(
                "srec_cat in -o theirs {theirs} && hexdrop convert theirs -o back.s37 && srec_cmp in back.s37"
            ));
            let report = inspect(bench.read("theirs"));
            assert_eq!(report.format(), Some(*id));
            // Without a start address, SRecord leaves the termination record out.
            assert!(
                warnings(&report).iter().all(|warning| *id == "tektronix-extended" && warning.0 == "no-end"),
                "{theirs}: {report:?}"
            );
        }
    }
}

#[test]
fn needham_ascii_hex_agrees_with_srecord_in_both_directions() {
    for (seed, start) in [(1, 0), (2, 0xF000), (3, 0x12_3400)] {
        let bench = sparse(seed, start, 1);
        bench.run(
            "hexdrop convert in --preset needham -o ours.asc && srec_cmp in ours.asc -Needham_Hexadecimal",
        );
        bench.run("srec_cat in -o theirs -Needham_Hexadecimal");
        bench.run("hexdrop convert theirs -o back.s37 && srec_cmp in back.s37");
    }
}

/// SRecord describes these variants but reads none of them, so `tr` converts each to the standard form.
#[test]
fn ascii_hex_variants_differ_only_in_their_separators() {
    let bench = sparse(4, 0x100, 1);
    for (name, ours, usual) in [("percent", "%", " "), ("apostrophe", "'", " "), ("comma", ",.", " ,")] {
        bench.run(&format!(r#"hexdrop convert in --separator {name} -o ours.asc && tr "{ours}" "{usual}" < ours.asc > usual && srec_cmp in usual -ascii_hex"#));
        assert!(bench.text("ours.asc").matches(&ours[..1]).count() > 100);
        bench.run("hexdrop convert ours.asc -o back.s19 && srec_cmp in back.s19");
    }
}

#[test]
fn tektronix_extended_symbols_agree_with_binutils() {
    let bench = Bench::new();
    bench.write(
        "a.s",
        ".text\n.globl main_loop\n.space 32, 1\nmain_loop: .space 32, 2\nlocal.label: .space 32, 3\n",
    );
    bench.run("as a.s -o a.o && ld -e main_loop -Ttext=0x1000 a.o -o a.elf && objcopy -O tekhex a.elf theirs && objcopy -O srec a.elf want");
    let report = inspect(bench.read("theirs"));
    let symbols = json(&report)["symbols"]
        .as_array()
        .unwrap()
        .iter()
        .map(|symbol| format!("{} {}", symbol["name"], symbol["value"]))
        .collect::<Vec<_>>();
    assert!(
        symbols.contains(&"\"main_loop\" 4128".into()) && symbols.contains(&"\"local.label\" 4160".into()),
        "{symbols:?}"
    );
    bench.run("hexdrop convert theirs --start 0x1020 -o back.s19 && srec_cmp want back.s19");
    assert!(bench.run("hexdrop convert a.elf --to tektronix-extended --symbols yes -o ours && nm --target tekhex ours").contains("00001020 A main_loop"));
}

#[test]
fn verilog_agrees_with_objcopy_in_width_and_byte_order() {
    let bench = Bench::new();
    bench.write(
        "a.s",
        format!(
            ".text\n.byte {}\n",
            Random(1).bytes(80).iter().map(u8::to_string).collect::<Vec<_>>().join(",")
        ),
    );
    bench.run("as a.s -o a.o && ld -e 0x100 -Ttext=0x100 a.o -o a.elf && objcopy -O srec a.elf want");
    for bytes in [1, 2, 4, 8] {
        bench.run(&format!("objcopy -O verilog --verilog-data-width {bytes} a.elf theirs && hexdrop convert theirs --input-byte-order little --start 0x100 -o back.s19 && srec_cmp want back.s19"));
        bench.run(&format!(
            "hexdrop convert a.elf --to verilog --word-bits {} --byte-order little -o ours",
            8 * bytes
        ));
        assert!(bench.text("ours").split_whitespace().eq(bench.text("theirs").split_whitespace()), "{bytes}");
    }
}

#[test]
fn verilog_input_supports_comments_underscores_unknown_words_and_unpadded_numbers() {
    let report =
        inspect("// 2024/01/05\n/* two\n   DEAD lines */ @2 12_34 xxxx\n5 /* BEEF */ ABCD // 0000\n");
    assert_eq!(
        (report.format(), segments(&report)),
        (Some("verilog"), vec![(4, vec![0x12, 0x34]), (8, vec![0, 5, 0xAB, 0xCD])])
    );
    assert_eq!(errors(&inspect("@0\n1234 5678\n/* never closed\n9ABC\n")), [("syntax", 3)]);
}

#[test]
fn mif_input_supports_ranges_patterns_radixes_and_odd_widths() {
    let file = "% two\nlines %\nDEPTH = 8; WIDTH = 14; -- bits\nADDRESS_RADIX = UNS; DATA_RADIX = DEC;\nCONTENT\nBEGIN\n[0..5] : 1 2;\n3 : -1;\n6 :\n 7 8;\nEND;\n";
    let words = [1u16, 2, 1, 0x3FFF, 1, 2, 7, 8];
    assert_eq!(segments(&inspect(file)), [(0, words.iter().flat_map(|word| word.to_be_bytes()).collect())]);
    for (from, to, line) in
        [("-1;", "16384;", 8), ("-1;", "-1", 8), ("[0..5]", "[5..0]", 7), ("3 :", "3O :", 8)]
    {
        assert_eq!(errors(&inspect(file.replace(from, to))), [("syntax", line)], "{to}");
    }
    let shallow =
        hexdrop::convert(file.as_bytes(), &Settings::new().to("mif").option("depth", "8")).unwrap_err();
    assert!(shallow.to_string().contains("A depth of 8 allows addresses up to 0x0007"), "{shallow}");
}

#[test]
fn coe_has_the_values_that_srecord_writes() {
    let bench = Bench::new();
    // SRecord 1.64 fails on a COE file of more than one block.
    bench.random_image("in", 4, &[(0, 128)]);
    let values = |name: &str| {
        let text = bench.text(name);
        let vector = text.split("memory_initialization_vector =").nth(1).unwrap().split(';').next().unwrap();
        vector.split(',').map(|value| u64::from_str_radix(value.trim(), 16).unwrap()).collect::<Vec<_>>()
    };
    for bits in [8, 16, 32] {
        bench.run(&format!(
            "srec_cat in -o theirs -coe {bits} -obs=128 && hexdrop convert in --word-bits {bits} -o ours.coe"
        ));
        assert_eq!((values("ours.coe").len(), values("ours.coe")), (1024 / bits, values("theirs")));
    }
}

#[test]
fn c_arrays_compile_to_the_same_bytes_despite_special_characters_in_names_and_headers() {
    let bench = sparse(5, 0x0800_0000, 1);
    bench.write("main.c", "#include <stdio.h>\n#include \"out.c\"\nint main(void) {\n for (uint32_t r = 0; r < NAME(range_count); r++) {\n printf(\"@%X\\n\", NAME(ranges)[r].address);\n\
        for (uint32_t i = 0; i < NAME(ranges)[r].length; i++) printf(\"%02X\\n\", NAME(ranges)[r].data[i]); }\n puts(\"q\"); }\n");
    for (given, name) in [("int", "int"), ("9 lives*/;é", "firmware_9_lives____")] {
        bench.run(&format!(r#"cp in '*"x.s19' && hexdrop convert '*"x.s19' --step 'start 4' --step 'header "*/ /* ??/\x0A#error \\"' --name '{given}' -o out.c"#));
        bench.run(&format!("gcc -Wall -Wextra -Werror -pedantic -trigraphs -c out.c && gcc -Wall -Werror '-DNAME(x)={name}_##x' main.c -o main && ./main > printed && srec_cmp in printed -ti_txt"));
    }
}

#[test]
fn hex_dumps_agree_with_xxd_and_hexdump_in_both_directions() {
    let bench = Bench::new();
    bench.write(
        "data",
        [
            &Random(6).bytes(100)[..],
            &[0; 300],
            &[1, 2, 3, 4].repeat(12),
            b"dead beef 00 11 | ; # // > [x] cafe",
            &[b' '; 45],
            b"ab",
        ]
        .concat(),
    );
    for (style, tool) in [("xxd", "xxd"), ("canonical", "hexdump -C")] {
        bench.run(&format!("{tool} data > theirs && hexdrop convert data --from binary --to hexdump --style {style} -o ours && cmp theirs ours"));
    }
    for tool in [
        "xxd",
        "xxd -a",
        "xxd -u -g 1",
        "xxd -c 8 -g 4",
        "xxd -c 32",
        "xxd -e",
        "hexdump -C",
        "hexdump -Cv",
        "squeeze() { xxd $1 | tr -s ' '; }; squeeze",
    ] {
        assert!(
            !bench
                .run(&format!("{tool} data > dump && hexdrop convert dump -o back.bin"))
                .contains("warning"),
            "{tool}"
        );
        assert_eq!(bench.read("back.bin"), bench.read("data"), "{tool}");
    }
    // Dumps with native-endian words, or with octal or decimal numbers, must not be read as hex bytes.
    for tool in ["hexdump", "od", "od -tx1", "xxd -d"] {
        bench.exits(1, &format!("{tool} data | hexdrop info -"));
    }
}

#[test]
fn damage_in_a_format_without_checksums_is_reported_on_its_line() {
    let data = || [Random(7).bytes(64), vec![0x80]].concat();
    for (id, line) in [("ti-txt", 3), ("ascii-hex", 3), ("verilog", 3), ("mif", 7), ("hexdump", 2)] {
        let clean = convert(data(), Settings::new().to(id));
        for bad_character in ["O", "~", "\u{FFFD}"] {
            let report = inspect(with_line(&clean, line, |text| {
                format!("{}{bad_character}{}", &text[..16], &text[17..])
            }));
            assert_eq!(
                (report.format(), errors(&report).iter().map(|error| error.1).collect()),
                (Some(id), vec![line as u32]),
                "{report:?}"
            );
        }
    }
    let summed = convert(data(), Settings::new().to("ascii-hex")).replace("\n80\n", "\n81\n");
    assert_eq!(errors(&inspect(summed)), [("checksum", 8)]);
    assert_eq!(warnings(&inspect("@F000\n31 40 00 03\n~~~~~~~~~~~\n31 40\nq\n")), [("doubtful", 3)]);
    assert_eq!(warnings(&inspect("@F000\n31 40 00 03\n")), [("no-end", 2)]);
}
