//! Damage is never skipped, and one fault gives one message.

use crate::library::*;

type Damage = fn(&str) -> String;

/// Ways to damage a line, each with the expected diagnostic code.
const FAULTS: [(&str, Damage); 13] = [
    ("start-character", |line| line[1..].to_owned()),
    ("start-character", |line| format!(".{}", &line[1..])),
    ("start-character", |line| format!("#{}", &line[1..])),
    ("start-character", |line| format!("5{}", &line[1..])),
    ("start-character", |line| format!("{}O{}", &line[1..20], &line[21..])),
    ("start-character", |line| line[13..].to_owned()),
    ("digit", |line| format!("{}\u{FFFD}{}", &line[..15], &line[16..])),
    ("digit", |line| format!("{} {}", &line[..15], &line[15..])),
    ("digit", |line| format!("{}l{}", &line[..2], &line[3..])),
    ("length", |line| line[..line.len() - 2].to_owned()),
    ("length", |line| line[..4].to_owned()),
    ("wrapped", |line| format!("{}\n{}", &line[..30], &line[30..])),
    ("wrapped", |line| format!("{}\n\n{}", &line[..30], &line[30..])),
];

#[test]
fn each_fault_gives_one_error_on_its_line_even_in_a_log() {
    for (id, clean) in clean_cases() {
        for (index, (code, damage)) in FAULTS.iter().enumerate() {
            let damaged = with_line(&clean, 3, damage);
            for prefix in ["", "[10:42:00] ", "> ", "ok>", "2024-01-05 10:42:00 "] {
                let report =
                    inspect(damaged.lines().map(|line| format!("{prefix}{line}\n")).collect::<String>());
                assert_eq!(
                    (report.format(), errors(&report), warnings(&report)),
                    (Some(id), vec![(*code, 3)], vec![]),
                    "fault {index} after {prefix:?}: {report:?}"
                );
            }
        }
    }
}

#[test]
fn a_fault_in_the_first_or_last_line_is_an_error_on_that_line() {
    for (id, clean) in clean_cases() {
        let last = clean.lines().count();
        let mutations: [Damage; 3] = [
            |line| line[1..].to_owned(),
            |line| line.replacen('0', "O", 1),
            |line| line[..line.len() - 1].to_owned(),
        ];
        for (line, damage) in [1, last].into_iter().flat_map(|line| mutations.map(|damage| (line, damage))) {
            let report = inspect(with_line(&clean, line, damage));
            assert_eq!(
                errors(&report).iter().map(|error| error.1).collect::<Vec<_>>(),
                [line as u32],
                "{id}: {report:?}"
            );
        }
    }
}

#[test]
fn a_diagnostic_has_its_columns_and_what_was_found_and_expected() {
    let report = json(&inspect("é> :02010000ABCD3F\n:00000001FF\n"));
    let diagnostic = &report["diagnostics"][1];
    assert_eq!(diagnostic["message"], "Checksum is 3F, but the record's bytes give 85.");
    assert_eq!(
        serde_json::json!(
            ["line", "column", "end_column", "found", "expected"].map(|field| &diagnostic[field])
        ),
        serde_json::json!([1, 17, 19, "3F", "85"])
    );
}

#[test]
fn records_of_another_format_or_encoding_are_errors() {
    let [(_, intel), (_, srec), _, (_, mos), _] = clean_cases();
    assert_eq!(errors(&inspect(format!("{srec}{}", intel.lines().next().unwrap()))), [("other-format", 9)]);
    assert_eq!(errors(&inspect(format!("{}\n{intel}", mos.lines().next().unwrap()))), [("other-format", 1)]);
    let more = ":02010000ABCD85\n";
    assert!(inspect([intel.as_bytes(), &utf16(more, false)].concat()).has_errors());
    assert!(inspect([&utf16(&intel, false), more.as_bytes()].concat()).has_errors());
    // Detection only samples a large file, so it misses this record with parity bits.
    let lots = intel.replace(":00000001FF\n", "").repeat(400);
    assert_eq!(
        errors(&inspect(
            [lots.as_bytes(), &with_parity(more, true), b"\n", lots.repeat(3).as_bytes()].concat()
        )),
        [("encoding", 2001)]
    );
}

#[test]
fn a_damaged_base_record_never_moves_the_data_after_it() {
    let file = ":02010000ABCD85\n:020000040801F2\n:020100001234B7\n:00000001FF\n";
    assert_eq!(errors(&inspect(file)), [("checksum", 2)]);
    let omitted = inspect_with(file, "damaged", "omit");
    assert_eq!(
        (segments(&omitted), warnings(&omitted)),
        (vec![(0x100, vec![0xAB, 0xCD])], vec![("checksum", 2), ("left-out", 3)])
    );
}

#[test]
fn odd_record_types_mixed_bases_aborts_and_commented_out_records_are_reported() {
    let single_s2 = "S1040000AA51\nS1040001AA50\nS2050002AABB93\nS1040003AA4E\nS9030000FC\n";
    assert_eq!(warnings(&inspect(single_s2)), [("lone-type", 3)]);
    let both = inspect(":020000021000EC\n:020000040002F8\n:02010000ABCD85\n:00000001FF\n");
    assert_eq!((warnings(&both), segments(&both)[0].0), (vec![("ambiguous-address", 3)], 0x2_0100));
    assert!(inspect(case("tektronix-abort.tek")).diagnostics()[0].message().contains("“LINK LOST”"));
    for (id, clean) in clean_cases() {
        for mark in ["#", "# ", "; ", ";", "// ", "//"] {
            let report = inspect(with_line(&clean, 3, |line| format!("{mark}{line}")));
            assert_eq!(
                (errors(&report), warnings(&report), segments(&report).len()),
                (vec![], vec![("commented-out", 3)], 2),
                "{id} {mark}"
            );
        }
    }
}

#[test]
fn data_past_the_last_address_is_rejected() {
    assert_eq!(errors(&inspect("S307FFFFFFFFABCD84\nS70500000000FA\n")), [("address-range", 1)]);
}

/// Files in which bytes could be lost or moved, each with the expected diagnostic code.
#[test]
fn data_is_never_lost_or_moved_without_a_diagnostic() {
    let (intel, more) = (":0400000001020304F2\n:00000001FF\n", ":0400040005060708DE\n:00000001FF\n");
    let mif = |content: &str| format!("WIDTH=8;\nCONTENT BEGIN\n{content}\nEND;\n").into_bytes();
    let files: [(Vec<u8>, &str); 23] = [
        (format!("0100007942BDF22106F0847762F0F3CB4D764D53\n{intel}").into(), "doubtful"),
        (format!(":0200000\n{intel}").into(), "length"),
        (intel.replacen('\n', "\n04 00 04 00 05 06 07 08 DE\n", 1).into(), "start-character"),
        (intel.replacen('\n', "\n40800F2\n", 1).into(), "start-character"),
        (format!("{intel}@1000\n01 02 03 04\nq\n").into(), "doubtful"),
        (
            [utf16(&format!("\u{FEFF}{intel}"), false), utf16(&format!("\u{FEFF}{more}"), true)].concat(),
            "encoding",
        ),
        ([b"@1000\n01 02\nq\n".to_vec(), utf16("@2000\n03 04\nq\n", false)].concat(), "encoding"),
        (b"# :0400000001020304F2\n# :00000001FF\n".into(), "commented-out"),
        (b"S1070100616263646D\nS20701046566676859\nS9030000FC\n".into(), "lone-type"),
        (b"S2070100616263646D\nS10701046566676859\nS9030000FC\n".into(), "lone-type"),
        (b"S0070100616263646D\nS10701046566676859\nS9030000FC\n".into(), "lone-type"),
        (b"@1000\n01 02\nvectors: 05\n07 08\nq\n".into(), "doubtful"),
        (b"@1000\n01 02\n@\n05 06\nq\n".into(), "doubtful"),
        (b"@1000\n01 02 03 04\n0> 06 07 08\nq\n".into(), "digit"),
        (b"@1000\n01 02 03 04\n05 \x0106 07\nq\n".into(), "digit"),
        (b"@1000\n01 02 03 04\n05 ;6 07 08\nq\n".into(), "commented-out"),
        (b"$A1000,\n\x02 01 02 03 04\n\x03".into(), "doubtful"),
        (b"@0\n11 22 33 444 55 66\n".into(), "length"),
        (mif("0:1.2;"), "syntax"),
        ([&b"DATA_RADlX=DEC;\n"[..], &mif("0:10;")].concat(), "syntax"),
        (b"00000000: 4142 4344  ABCD\n00000004:4546 4748  EFGH\n".into(), "digit"),
        (b"00000000: 4142 4344  ABCD\n00000004: 4546".into(), "no-end"),
        (b"00000000: 4142 4344 4546 4748 494a  ABCDEFGHIJ\n00000010: 4b4c  KL\n".into(), "syntax"),
    ];
    for (file, code) in files {
        let report = inspect(&file);
        assert!(
            [errors(&report), warnings(&report)].concat().iter().any(|diagnostic| diagnostic.0 == code),
            "{}: {report:?}",
            file.escape_ascii()
        );
    }
}

#[test]
fn surrounding_text_does_not_change_the_address_of_the_data() {
    let files: [&[u8]; 7] = [
        b"@00001000 boot code\n01 02\n",
        b"RX: @1000\nRX: 01 02 03 04\nq\n16 bytes\n",
        b"\x02 $A1000, boot loader code\n01 02\n\x03",
        b"WIDTH=8;\nCONTENT BEGIN\n1000:01;-->x\n1001:02;\nEND;\n",
        b"/ # :021000000102EB\n/ # :00000001FF\n",
        b"[rx #1] :021000000102EB\n[rx #2] :00000001FF\n",
        b"00001000: 0102 5331 3034 3030 3030 3431 4241 0a00  ..S104000041BA..\n",
    ];
    for file in files {
        let report = inspect(file);
        assert!(
            !report.has_errors()
                && segments(&report)
                    .iter()
                    .any(|(address, bytes)| *address == 0x1000 && bytes.starts_with(&[1, 2])),
            "{report:?}"
        );
    }
}

#[test]
fn a_byte_missing_from_utf_16_text_is_reported_or_loses_no_data() {
    for (id, clean) in clean_cases() {
        let file = utf16(&format!("\u{FEFF}{}題名\n{clean}", "\u{3000}".repeat(10)), false);
        assert_eq!(errors(&inspect(&file)), [], "{id}");
        for lost in 0..file.len() - 24 {
            let report = inspect([&file[..lost], &file[lost + 1..]].concat());
            let is_reported =
                report.has_errors() || warnings(&report).iter().any(|(code, _)| *code == "doubtful");
            assert!(
                is_reported || segments(&report) == segments(&inspect(&clean)),
                "{id} {lost}: {report:?}"
            );
        }
    }
}
