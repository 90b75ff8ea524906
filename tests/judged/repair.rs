//! Fixes, conflicts and "export anyway", through the report and the command.

use crate::bench::Bench;
use crate::library::*;

/// The kind and result of each fix of a file's only error.
fn fixes(text: &str) -> Vec<(String, String)> {
    let report = json(&inspect(text));
    let errors: Vec<_> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|diagnostic| diagnostic["severity"] == "error")
        .collect();
    assert_eq!(errors.len(), 1, "{text}{report}");
    errors[0]["fixes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|fix| (fix["kind"].as_str().unwrap().into(), fix["after"].as_str().unwrap().into()))
        .collect()
}

fn with_digit(line: &str, at: usize, digit: char) -> String {
    format!("{}{digit}{}", &line[..at], &line[at + 1..])
}

#[test]
fn each_kind_of_damage_gets_its_confirmed_fix_in_each_format() {
    for ((id, clean), (count, address)) in
        clean_cases().into_iter().zip([(1, 3), (2, 4), (5, 1), (1, 3), (5, 1)])
    {
        let mutations: [&dyn Fn(&str) -> String; 8] = [
            &|line| line.replacen('0', "O", 1),
            &|line| line.replace('0', "O").replace('1', "l"),
            &|line| line[1..].to_owned(),
            &|line| with_digit(line, 0, '.'),
            &|line| with_digit(line, count, '7'),
            &|line| with_digit(line, address, '4'),
            &|line| format!("{}\n{}", &line[..20], &line[20..]),
            &|line| format!("{}=\r\n  {}\n{}", &line[..9], &line[9..30], &line[30..]),
        ];
        for (index, damage) in mutations.into_iter().enumerate() {
            assert_eq!(
                fixes(&with_line(&clean, 3, damage))[0],
                ("confirmed".into(), clean.lines().nth(2).unwrap().into()),
                "{id}, damage {index}"
            );
        }
    }
}

#[test]
fn if_two_fixes_match_both_are_shown_and_neither_is_applied() {
    let (bench, file) = (Bench::new(), ":020100001818CA\n:00000001FF\n");
    let kinds =
        [("guess", ":020100001B18CA"), ("guess", ":02010000181BCA"), ("recompute", ":020100001818CD")];
    assert_eq!(fixes(file), kinds.map(|(kind, after)| (kind.to_owned(), after.to_owned())));
    bench.write("in.hex", file);
    bench.exits(1, "hexdrop repair in.hex -o out.hex");
    assert_eq!(bench.text("out.hex"), file);
    bench.run("hexdrop repair in.hex --choose 1:2 -o out.hex");
    assert_eq!(bench.text("out.hex"), ":02010000181BCA\n:00000001FF\n");
}

#[test]
fn a_missing_ff_byte_is_not_mistaken_for_a_wrong_count() {
    // Without its FF, and with a count of 02, the first record's checksum would match.
    assert_eq!(fixes(":03010000ABCD85\n:0101030011EA\n:00000001FF\n"), []);
    assert_eq!(fixes(":03010000ABCD85\n:00000001FF\n")[0].0, "guess");
}

#[test]
fn the_repaired_file_differs_only_where_it_was_damaged_in_any_encoding() {
    let bench = Bench::new();
    let clean = format!("Title\r\n\0\0{}\x1A", clean_cases()[1].1.replace('\n', " ; remark\r\n"));
    let damaged = clean.replace("S113B710", "5113B710").replace("B720", "B72O");
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| [b"\xE9", text.as_bytes()].concat(),
        |text| utf16(&format!("\u{FEFF}😀{text}"), false),
        |text| utf16(text, true),
        |text| with_parity(text, false),
        |text| with_parity(text, true),
    ];
    for encode in encodings {
        bench.write("in", encode(&damaged));
        let printed = bench.run("hexdrop repair in -o out");
        assert!(
            printed.contains("the checksum matches\n  - 5113B710") && !printed.contains("correct"),
            "{printed}"
        );
        assert_eq!(bench.read("out"), encode(&clean));
    }
}

#[test]
fn checksums_are_recomputed_only_on_request_and_the_data_is_kept() {
    let bench = Bench::new();
    for (extension, flag) in [
        ("intel-bad-checksums.hex", "-intel"),
        ("mos-bad-checksums.mos", "-MOS_Technologies"),
        ("signetics-bad-checksums.sig", "-signetics"),
    ] {
        bench.write("in", case(extension));
        bench.exits(1, "hexdrop repair in -o out");
        assert!(bench.run("hexdrop repair in --recompute -o out").contains("accepted unchecked"));
        bench.run(&format!("srec_cmp in {flag} -ignore-checksums out {flag}"));
    }
}

#[test]
fn omitting_or_keeping_damaged_records_lists_their_addresses() {
    let bench = Bench::new();
    bench.write("in.hex", case("intel-bad-checksums.hex"));
    assert!(bench.exits(1, "hexdrop convert in.hex -o out.s19").contains("`--damaged omit` leaves"));
    assert!(
        bench
            .run("hexdrop convert in.hex --damaged omit -o out.s19")
            .contains("left out: 0x2310–0x231F\nin.hex: left out: 0x2330–0x233F")
    );
    bench.run(
        "srec_cmp in.hex -intel -ignore-checksums -exclude 0x2310 0x2320 -exclude 0x2330 0x2340 out.s19",
    );
    assert!(
        bench
            .run("hexdrop convert in.hex --damaged keep -o out.s19")
            .contains("taken unchecked: 0x2310–0x231F")
    );
    bench.run("srec_cmp in.hex -intel -ignore-checksums out.s19");
    // With a digit missing, every byte after it would be shifted.
    assert_eq!(
        json(&inspect_with(case("intel-dropped-digit.hex"), "damaged", "keep"))["left_out"],
        serde_json::json!([{"address": 0x2320, "length": 16}])
    );
}

#[test]
fn a_conflict_shows_both_lines_and_either_value_can_be_chosen() {
    let bench = Bench::new();
    bench.write("in.hex", ":02010000ABCD85\n:0101010011EC\n:00000001FF\n");
    let printed = bench.exits(1, "hexdrop info in.hex");
    assert!(printed.contains("in.hex:2:10: error[conflict]: Address 0x0101 is 11 here, but CD on line 1.\n     1 | :02010000ABCD85\n       |            ^^\n     2 |"), "{printed}");
    for (winner, bytes) in [("first", [0xAB, 0xCD]), ("last", [0xAB, 0x11])] {
        bench.run(&format!("hexdrop convert in.hex --conflicts {winner} -o out.bin"));
        assert_eq!(bench.read("out.bin"), bytes);
    }
}

#[test]
fn repair_leaves_a_binary_format_unchanged_and_reports_it() {
    let bench = Bench::new();
    bench.run("srec_cat -generate 0 1000 -constant 7 -execution-start-address 0 -o tape -dec_binary");
    let mut tape = bench.read("tape");
    tape[100] ^= 1;
    bench.write("tape", &tape);
    assert!(bench.exits(1, "hexdrop repair tape --recompute -o out").contains("only text formats"));
    assert_eq!(bench.read("out"), tape);
}
