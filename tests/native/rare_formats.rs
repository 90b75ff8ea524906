//! Reading, diagnostics and repair of the rare formats, for reformatted and damaged files.

use hexdrop::{Settings, Severity};

use crate::library::{
    Random, codes_and_lines, errors, inspect, inspect_with, json, memory, segments, utf16, warnings,
    with_line, with_parity,
};

const TEXT: [&str; 15] = [
    "atmel-generic",
    "b-record",
    "cosmac",
    "emon52",
    "fairchild",
    "fastload",
    "four-packed-code",
    "inhx16",
    "mips-flash",
    "ohio-scientific",
    "spasm",
    "spectrum",
    "stag-ppx",
    "ti-tagged",
    "ti-tagged-16",
];

pub fn data() -> Vec<(u32, Vec<u8>)> {
    vec![(0x100, Random(1).bytes(160))]
}

pub fn written_with(id: &str, options: &[(&str, &str)]) -> Vec<u8> {
    let settings = Settings::new().option("from", "binary").option("load-address", "0x100").to(id);
    let settings = options.iter().fold(settings, |settings, (name, value)| settings.option(name, value));
    hexdrop::convert(&data()[0].1, &settings).unwrap().bytes
}

fn text(id: &str) -> String {
    String::from_utf8(written_with(id, &[])).unwrap().replace('\r', "\n")
}

#[test]
fn reformatted_files_give_the_same_result_as_the_clean_file() {
    for id in TEXT {
        let clean = text(id);
        let each_line = |before: &str, after: &str| -> String {
            clean.lines().map(|line| format!("{before}{line}{after}\n")).collect()
        };
        let mut files = vec![
            utf16(&format!("\u{FEFF}{clean}"), false),
            with_parity(&clean, true),
            format!("Boot ROM\nBuilt on Tuesday, version 2\n```\n{clean}\n```\nRegards\n").into_bytes(),
            each_line("> ", "").into_bytes(),
            each_line("[10:42:00] ", "").into_bytes(),
            each_line("  ", " \r\0\0").replace('\n', "").into_bytes(),
            with_line(&clean, 3, |line| format!("{line}  ; the vectors\n# a comment")).into_bytes(),
            format!("\0\0\0\x11{clean}\x13\0\0\x1A\x1A").into_bytes(),
        ];
        if ["emon52", "fairchild", "four-packed-code", "ti-tagged"].contains(&id) {
            files.push(with_line(&clean, 3, |line| format!("Then it sent {line}")).into_bytes());
        }
        if !["fastload", "four-packed-code"].contains(&id) {
            files.push(clean.to_lowercase().into_bytes());
        }
        for file in files {
            let report = inspect(&file);
            let seen = (report.format(), errors(&report), warnings(&report), segments(&report) == data());
            assert_eq!(seen, (Some(id), vec![], vec![], true), "{}", file.escape_ascii());
        }
    }
}

/// The kind and text of each fix that the first error has.
fn fixes(file: &[u8]) -> Vec<(String, String)> {
    let report = json(&inspect(file));
    let error = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .find(|diagnostic| diagnostic["severity"] == "error")
        .unwrap();
    let fixes = error["fixes"].as_array().cloned().unwrap_or_default();
    fixes
        .iter()
        .map(|fix| (fix["kind"].as_str().unwrap().to_owned(), fix["after"].as_str().unwrap().to_owned()))
        .collect()
}

#[test]
fn typical_damage_gets_a_fix_confirmed_by_the_checksum() {
    type Change = fn(&str) -> String;
    let stray: Change = |line| format!("{}\u{B7}{}", &line[..12], &line[12..]);
    let wrapped: Change = |line| format!("{}\n{}", &line[..15], &line[15..]);
    let double_spaced: Change = |line| format!("{}\n\n{}", &line[..15], &line[15..]);
    let lookalikes: Change =
        |line| format!("{}{}", &line[..9], line[9..].replacen('0', "O", 1).replacen('1', "l", 1));
    let no_start_character: Change = |line| line[1..].to_owned();
    for (id, changes) in [
        ("emon52", &[(stray, "digit"), (wrapped, "wrapped"), (lookalikes, "digit")][..]),
        (
            "fairchild",
            &[
                (stray, "digit"),
                (wrapped, "wrapped"),
                (lookalikes, "digit"),
                (no_start_character, "start-character"),
            ],
        ),
        ("fastload", &[(stray, "digit"), (wrapped, "wrapped"), (double_spaced, "wrapped")]),
        (
            "four-packed-code",
            &[(stray, "digit"), (wrapped, "wrapped"), (no_start_character, "start-character")],
        ),
        (
            "inhx16",
            &[
                (stray, "digit"),
                (wrapped, "wrapped"),
                (lookalikes, "digit"),
                (no_start_character, "start-character"),
            ],
        ),
        (
            "stag-ppx",
            &[(stray, "digit"), (wrapped, "wrapped"), (double_spaced, "wrapped"), (lookalikes, "digit")],
        ),
        ("ti-tagged", &[(stray, "digit"), (wrapped, "wrapped"), (lookalikes, "digit")]),
    ] {
        for (change, code) in changes {
            let damaged = with_line(&text(id), 3, change);
            assert_eq!(errors(&inspect(&damaged)), [(*code, 3)], "{damaged}");
            let [(kind, after)] = &fixes(damaged.as_bytes())[..] else { panic!("{damaged}") };
            assert!(
                kind == "confirmed" && text(id).lines().nth(2).unwrap().starts_with(after),
                "{kind} {after}\n{damaged}"
            );
        }
    }
}

#[test]
fn a_damaged_address_or_count_is_fixed_using_adjacent_records() {
    for (id, column, wrong) in [("ti-tagged", 2, "7"), ("four-packed-code", 9, "X"), ("emon52", 1, "1")] {
        let right = text(id).lines().nth(2).unwrap().to_owned();
        let damaged =
            with_line(&text(id), 3, |line| format!("{}{wrong}{}", &line[..column], &line[column + 1..]));
        assert_eq!(fixes(damaged.as_bytes())[0], ("confirmed".to_owned(), right), "{damaged}");
    }
}

#[test]
fn an_out_of_sequence_address_that_no_checksum_covers_is_a_warning() {
    for (id, from, to) in
        [("emon52", "0120:", "0720:"), ("stag-ppx", "0120 ", "0720 "), ("spasm", "0082 ", "0782 ")]
    {
        let report = inspect(text(id).replace(from, to));
        assert_eq!(
            warnings(&report).iter().map(|diagnostic| diagnostic.0).collect::<Vec<_>>(),
            ["ambiguous-address"],
            "{id}"
        );
    }
}

#[test]
fn a_jump_in_addresses_that_no_checksum_covers_gets_a_note() {
    for id in ["emon52", "stag-ppx"] {
        let notes = |text: String| {
            codes_and_lines(&inspect(text), Severity::Note)
                .iter()
                .filter(|diagnostic| diagnostic.0 == "assumed")
                .count()
        };
        assert_eq!(notes(text(id)), 0, "{id}");
        assert_eq!(notes(text(id).replacen("0100", "7100", 1)), 1, "{id}");
        assert_eq!(notes(text(id).replacen("0190", "0790", 1)), 1, "{id}");
    }
}

#[test]
fn data_with_an_invalid_checksum_is_omitted_or_kept_on_request() {
    // `covered` is the number of data bytes that one checksum covers.
    for (id, column, covered) in [
        ("emon52", 9, 16),
        ("fairchild", 9, 8),
        ("fastload", 9, 48),
        ("stag-ppx", 9, 160),
        ("ti-tagged", 9, 16),
    ] {
        let other = |line: &str| if &line[column..=column] == "5" { "6" } else { "5" };
        let damaged = with_line(&text(id), 3, |line| {
            format!("{}{}{}", &line[..column], other(line), &line[column + 1..])
        });
        assert_eq!(
            errors(&inspect(&damaged)).iter().map(|diagnostic| diagnostic.0).collect::<Vec<_>>(),
            ["checksum"],
            "{id}"
        );
        assert_eq!(fixes(damaged.as_bytes()).last().unwrap().0, "recompute", "{id}");
        let clean = memory(&inspect(text(id)));
        let omitted = memory(&inspect_with(&damaged, "damaged", "omit"));
        assert_eq!(omitted.len(), 160 - covered, "{id}");
        assert!(omitted.iter().all(|(address, byte)| clean[address] == *byte), "{id}");
        let kept = memory(&inspect_with(&damaged, "damaged", "keep"));
        assert_eq!(
            (kept.len(), kept.iter().filter(|(address, byte)| clean[address] != **byte).count()),
            (160, 1),
            "{id}"
        );
    }
}

#[test]
fn a_commented_out_record_does_not_move_later_records() {
    let report = inspect(with_line(&text("fairchild"), 3, |line| format!("; {line}")));
    assert_eq!(warnings(&report), [("commented-out", 3)]);
    assert_eq!(segments(&report)[1], (0x110, data()[0].1[16..].to_vec()));
}

#[test]
fn the_two_forms_of_ti_tagged_are_distinguished_or_reported_as_ambiguous() {
    assert_eq!(errors(&inspect("90080BABCD7FD7CF\n:\n")), [("ambiguous-format", 0)]);
    assert_eq!(inspect("90000BABCD7FD84F\n:\n").format(), Some("ti-tagged"));
    let unnumbered =
        |id| text(id).lines().skip(1).map(|line| format!("{line}     0042\n")).collect::<String>();
    for id in ["ti-tagged", "ti-tagged-16"] {
        let report = inspect(unnumbered(id));
        assert_eq!((report.format(), segments(&report), errors(&report)), (Some(id), data(), vec![]));
        assert_eq!(warnings(&inspect(with_line(&text(id), 4, |_| String::new()))), [("length", 1)]);
    }
}

#[test]
fn fastload_supports_zero_runs_symbols_and_a_start_address() {
    let report = inspect("/AAEA/Smain,A q80B/ZAD/BAC/CAF7\n/AAEB/EAA\n");
    assert_eq!((errors(&report), warnings(&report)), (vec![], vec![]));
    assert_eq!(segments(&report), [(0x100, vec![0xAB, 0xCD, 1, 0, 0, 0, 2])]);
    let again = Settings::new().to("fastload").option("symbols", "yes");
    let again =
        json(&inspect(hexdrop::convert(b"/AAEA/Smain,A q80B/CAF5\n/AAEB/EAA\n", &again).unwrap().bytes));
    assert_eq!((&again["start"], &again["symbols"][0]["name"]), (&0x101.into(), &"main".into()));
}

#[test]
fn text_in_base_64_is_not_fastload() {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (seed, lines) in (0..200).map(|seed| (seed, if seed < 3 { 8000 } else { 20 })) {
        let digits: Vec<u8> =
            Random(seed).bytes(64 * lines).iter().map(|byte| DIGITS[usize::from(byte % 64)]).collect();
        assert_eq!(inspect(digits.chunks(64).collect::<Vec<_>>().join(&b'\n')).format(), None);
    }
}

#[test]
fn variants_that_srecord_accepts_but_does_not_write_are_read() {
    let covering_all = written_with("stag-ppb", &[("checksum-covers", "packet")]);
    let headless = written_with("msbin", &[])[15..].to_vec();
    assert_ne!(covering_all, written_with("stag-ppb", &[]));
    for file in [covering_all, headless] {
        let report = inspect(file);
        assert_eq!((segments(&report), errors(&report), warnings(&report)), (data(), vec![], vec![]));
    }
    let cosmac = inspect("!M;\n0100 AB CD,\nEF;\n0200 01\n");
    assert_eq!(segments(&cosmac), [(0x100, vec![0xAB, 0xCD, 0xEF]), (0x200, vec![1])]);
    assert_eq!(warnings(&inspect("!M0100 AB CD,\n")), [("no-end", 1)]);
}

#[test]
fn damage_is_not_mistaken_for_a_comment_even_next_to_a_comment() {
    let fairbug = |line: &str| format!("S0100\nX11111111111111110\n{line}\nX22222222222222220\n*\n");
    for file in [
        fairbug("S02?0 ; the second bank of them"),
        fairbug("X00112233 interrupt vectors and so on"),
        fairbug("S"),
        "02 0100:AB CD 0178\n0? 0102:AB CD 0178 ; these are the interrupt vectors\n02 0104:AB CD 0178\n"
            .to_owned(),
        "!R\n@00000100\n11111111\nFFFFFFF? ; an erased word here\n22222222\n>FINISHED\n".to_owned(),
        "/AAE?\nAQID/CAAG/KAA\n/EAA\n".to_owned(),
        "/AAE A\nAQID/CAAG/KAA\n/EAA\n".to_owned(),
        "\x020000 00000001\n0001 000?0010 the second byte of it\n0002 00000011\n\x03".to_owned(),
    ] {
        let report = inspect(&file);
        assert!(report.format().is_some() && !errors(&report).is_empty(), "{file}\n{report:?}");
    }
    assert_eq!(warnings(&inspect(".0100/11\r22\rXX\r44\r.0100G")), [("doubtful", 3)]);
    let cosmac = inspect("!M0100 00 11 FF FF this is the end\n!M0104 11\n");
    assert_eq!(
        (segments(&cosmac), warnings(&cosmac)),
        (vec![(0x100, vec![0, 0x11, 0xFF, 0xFF, 0x11])], vec![("doubtful", 1)])
    );
    assert_eq!(segments(&inspect(fairbug("; S0200"))).len(), 1);
}

#[test]
fn a_header_size_is_checked_when_data_follows_on_the_same_line() {
    let file = |size: &str| format!("0{size}PROG    90100B1122B334480000F\n:\n");
    assert_eq!(warnings(&inspect_with(file("0004"), "from", "ti-tagged")), []);
    assert_eq!(warnings(&inspect_with(file("0008"), "from", "ti-tagged")), [("length", 1)]);
}

#[test]
fn changing_a_header_size_to_match_a_checksum_is_not_a_confirmed_fix() {
    let found = fixes(b"00008PROG    90100B1122B33457FA07F\n90104B5566B77887FC93F\n:\n");
    assert!(!found.is_empty() && found.iter().all(|(kind, _)| kind != "confirmed"), "{found:?}");
}

#[test]
fn lists_and_images_that_resemble_a_rare_format_are_not_mistaken_for_it() {
    let lines = |line: &dyn Fn(u32) -> String| (0..64).map(|index| line(index) + "\n").collect::<String>();
    for (id, file) in [
        (
            Some("verilog"),
            format!("/*\n * ROM\n *\n */\n@0\n{}", lines(&|index| format!("{:02X}", 3 * index))).into_bytes(),
        ),
        (
            Some("verilog"),
            format!("@0\n{}", lines(&|index| format!("{index:04X} {:04X}", index * 977))).into_bytes(),
        ),
        (
            Some("verilog"),
            format!("@0\n{}", lines(&|index| format!("{:08X}03000013", 4 * index))).into_bytes(),
        ),
        (None, lines(&|index| format!("{:012b}", index << 4 | 4)).into_bytes()),
        (None, lines(&|index| format!("{}:{}", 120_000 + 7 * index, 1000 + index)).into_bytes()),
        (Some("binary"), [&[1, 0, 0, 0, 0x10][..], &[0; 251]].concat()),
    ] {
        assert_eq!(inspect(&file).format(), id, "{}", file.escape_ascii());
    }
}

#[test]
fn a_stray_character_with_two_possible_fixes_gets_no_confirmed_fix() {
    for file in [
        &b"#I@@;<<:@:5@@<;\n#I@@;><<>@]@\x83L\n'E@@@@\xfa\n"[..],
        b"0000B        7FDC7F\n9B29CBFDFBBC1597FC28F\n9B2A0B0C15BCACF7FC41F\n9B2A4*B6940*BA7FCE5F\n:\n",
    ] {
        let found = fixes(file);
        assert_eq!(Vec::from_iter(found.iter().map(|(kind, _)| kind)), ["guess", "guess"], "{found:?}");
    }
}

#[test]
fn b_records_in_a_commented_board_setup_file_are_read() {
    let setup = "********\n* Board set-up, DRAM at 00000000\n********\n\n\
        FFFFFB0B0100    stop the timer, see 13-5\n\
        FFFFF0000118    SCR\n\
        ***\nCSA\n***\n\
        FFFFF100028000  CSA0 is 64K -- 128K of ROM\n\
        FFFFF3000140    enable IRQ3 and PB[23]\n\
        FFFFF30404007FFFFF IMR\n";
    let report = inspect(setup);
    assert_eq!((report.format(), errors(&report), warnings(&report)), (Some("b-record"), vec![], vec![]));
    let registers = [
        (0xFFFF_F000, vec![0x18]),
        (0xFFFF_F100, vec![0x80, 0x00]),
        (0xFFFF_F300, vec![0x40]),
        (0xFFFF_F304, vec![0x00, 0x7F, 0xFF, 0xFF]),
        (0xFFFF_FB0B, vec![0x00]),
    ];
    assert_eq!(segments(&report), registers);

    let hidden = with_line(setup, 6, |line| format!("{line} and then FFFFF42B0103 for the clock"));
    assert_eq!(warnings(&inspect(hidden)), [("doubtful", 6)]);
    for damaged in ["FFF", "FFFFF00001?8 SCR", "F?F?F0?001?8 SCR", "FFFFF0000118 19"] {
        let report = inspect_with(with_line(setup, 6, |_| damaged.to_owned()), "from", "b-record");
        assert_eq!(Vec::from_iter(errors(&report).iter().map(|diagnostic| diagnostic.1)), [6], "{damaged}");
    }
}

#[test]
fn text_next_to_a_self_contained_record_is_skipped_without_a_warning() {
    for id in ["atmel-generic", "b-record", "spasm", "spectrum"] {
        let report = inspect(with_line(&text(id), 3, |line| format!("{line}  IRQ\nTimer 2")));
        assert_eq!((segments(&report), errors(&report), warnings(&report)), (data(), vec![], vec![]), "{id}");
    }
}

#[test]
fn a_record_with_every_field_damaged_is_not_mistaken_for_a_comment() {
    let report = inspect(with_line(&text("spasm"), 4, |_| "0?83 A?CD".to_owned()));
    assert_eq!((report.format(), errors(&report)), (Some("spasm"), vec![("digit", 4)]));
}

#[test]
fn mips_flash_warns_of_data_that_is_not_whole_blocks_for_the_loader() {
    let warning_codes = |size: usize, settings: Settings| -> Vec<String> {
        let converted =
            hexdrop::convert(&Random(1).bytes(size), &settings.option("from", "binary").to("mips-flash"));
        let diagnostics = converted.unwrap().diagnostics;
        let warnings = diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Warning);
        warnings.map(|diagnostic| diagnostic.code().to_owned()).collect()
    };
    assert_eq!(warning_codes(68, Settings::new()), ["alignment"]);
    assert_eq!(warning_codes(64, Settings::new().option("load-address", "0x1FFE0")), ["alignment"]);
    assert!(warning_codes(68, Settings::new().step("align 64 0xFF")).is_empty());
    assert!(warning_codes(128, Settings::new()).is_empty());
}
