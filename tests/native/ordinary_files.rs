//! Files altered by editors, email, terminals or serial links give the same result as the clean file.

use hexdrop::Settings;

use crate::library::{Random, clean_cases, convert, errors, inspect, segments, utf16, with_parity};

/// A sample of each text format that can be read.
fn samples() -> Vec<(&'static str, String)> {
    let written = |id, option, value| {
        (id, convert(Random(3).bytes(96), Settings::new().step("offset 0x4400").to(id).option(option, value)))
    };
    let others = [
        written("tektronix-extended", "line-end", "lf"),
        written("ti-txt", "line-end", "lf"),
        written("ascii-hex", "separator", "space"),
        written("ascii-hex", "separator", "comma"),
        written("verilog", "word-bits", "8"),
        written("verilog", "word-bits", "32"),
        written("mif", "word-bits", "16"),
        written("hexdump", "style", "xxd"),
        written("hexdump", "style", "canonical"),
        written("universal-hex", "first-board", "v2"),
        written("verilog", "radix", "bin"),
        written("coe", "word-bits", "24"),
        written("lattice-mem", "style", "gowin"),
        written("lattice-mem", "addresses", "words"),
        written("logisim", "style", "raw"),
        written("logisim", "style", "addressed"),
        written("wozmon", "style", "apple-1"),
        written("c-array", "name", "boot"),
        written("hex-list", "style", "commas"),
        written("hex-list", "style", "escapes"),
        written("hex-list", "style", "plain"),
    ];
    clean_cases().into_iter().chain(others).collect()
}

#[track_caller]
fn check(what: &str, vary: impl Fn(&str) -> Vec<u8>) {
    let mut failures = Vec::new();
    for (id, clean) in samples() {
        let report = inspect(vary(&clean));
        if (report.format(), errors(&report), segments(&report))
            != (Some(id), Vec::new(), segments(&inspect(&clean)))
        {
            failures.push(format!(
                "{id} as {:?}: {:?}",
                report.format(),
                report.diagnostics().iter().take(2).map(|d| (d.line(), d.message())).collect::<Vec<_>>()
            ));
        }
    }
    assert!(failures.is_empty(), "{what:?}:\n{}", failures.join("\n"));
}

fn each_line(text: &str, before: &[u8], after: &[u8]) -> Vec<u8> {
    text.lines().flat_map(|line| [before, line.as_bytes(), after, b"\n"].concat()).collect()
}

#[test]
fn unicode_encodings_are_read_with_or_without_a_byte_order_mark() {
    for mark in ["", "\u{FEFF}", "\u{FEFF}Прошивка 固件 😀\n"] {
        check(mark, |text| format!("{mark}{text}").into_bytes());
        for big_endian in [false, true] {
            check(mark, |text| utf16(&format!("{mark}{}", text.replace('\n', "\r\n")), big_endian));
            check(mark, |text| {
                format!("{mark}{text}")
                    .chars()
                    .map(u32::from)
                    .flat_map(if big_endian { u32::to_be_bytes } else { u32::to_le_bytes })
                    .collect()
            });
        }
    }
}

#[test]
fn legacy_code_pages_in_titles_and_comments_are_accepted() {
    for title in [
        &b"Ger\xE4t Nr. 7 \xA9 M\xFCller\n"[..],
        b"// \xCF\xF0\xEE\xF8\xE8\xE2\xEA\xE0 \xE2\xE5\xF0\xF1\xE8\xE8\n",
        b"# \xC9\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xCD\xBB\n",
    ] {
        check(&title.escape_ascii().to_string(), |text| [title, text.as_bytes()].concat());
    }
}

#[test]
fn non_ascii_text_in_a_comment_is_not_mistaken_for_parity_bits() {
    check("Cyrillic", |text| text.replacen('\n', " Сину Рутава\n", 1).into_bytes());
}

#[test]
fn even_odd_and_mark_parity_bits_are_ignored() {
    for odd in [false, true] {
        check("parity", |text| {
            with_parity(&format!("\0\0\0Title\r\n{}\x13", text.replace('\n', "\r\n\0\0")), odd)
        });
    }
    check("mark parity", |text| text.bytes().map(|c| c | 0x80).collect());
}

#[test]
fn any_line_ending_blank_lines_and_filler_bytes_are_accepted() {
    for end in ["\r\n", "\r", "\n\r", "\r\r\n", "\n\n\n", " \t\n", "\r\n\0\0\0", "\x13\r\n\x11", "\n\x0C"] {
        check(end, |text| format!("{end}{}\x1A\x1A\x1A", text.replace('\n', end)).into_bytes());
    }
    check("no last line end", |text| text.trim_end().into());
    check("a long leader", |text| [&[0; 100_000], text.as_bytes(), &[0x1A; 70_000]].concat());
}

#[test]
fn records_without_line_endings_or_in_lower_case_are_read() {
    let need_line_ends = ["hexdump", "coe", "lattice-mem", "c-array"];
    for (id, clean) in samples().into_iter().filter(|sample| !need_line_ends.contains(&sample.0)) {
        let has_start_characters = clean.starts_with([':', 'S', ';', '/', '%']);
        for text in [
            clean.replace('\n', " "),
            clean.replace('\n', if has_start_characters { "" } else { "\t" }),
            clean.to_lowercase(),
        ] {
            let report = inspect(&text);
            assert_eq!(
                (report.format(), errors(&report), segments(&report)),
                (Some(id), Vec::new(), segments(&inspect(&clean))),
                "{text}"
            );
        }
    }
}

#[test]
fn indentation_quote_marks_prompts_and_timestamps_are_skipped() {
    let prefixes: [&[u8]; 17] = [
        b"    ",
        b"\t",
        b"\xC2\xA0\xC2\xA0",
        b"\xA0",
        b"\xE2\x80\x8B",
        b"> ",
        b">> > ",
        b"ok>",
        b"MON> ",
        b"$ ",
        b"root@lab:~# ",
        b"[10:42:00] ",
        b"[ 1234.567890] ",
        b"10:42:00.123 -> ",
        b"2024-01-05 10:42:00 ",
        b"2024/01/05T10:42:00.123456789Z ",
        b"\x1B[1;32m",
    ];
    for prefix in prefixes {
        check(&prefix.escape_ascii().to_string(), |text| each_line(text, prefix, b""));
    }
}

#[test]
fn titles_comments_and_code_fences_are_skipped() {
    let titles = [
        "STM32F103CB bootloader",
        "S32K144",
        "S19 file for unit 7",
        "Serial dump: 12 of 20",
        "; rev B",
        "// built 2024/01/05",
        "# Build 20240105",
        "```",
        "```hex",
        "-----------------",
        "Date: Fri, 5 Jan 2024 10:42:00 +0100",
        "commit 3f786850e387550fdab836ed7a6dc881de23001b",
        "MAC 00:11:22:33:44:55",
        "https://example.org/fw/2024/app.hex",
        "sha256:9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08",
        "Base address 00000000",
        "C:\\firmware\\app>type app.hex",
    ];
    for title in titles {
        check(title, |text| format!("{title}\n{text}{title}\n").into_bytes());
    }
    for comment in ["# page two", "// page two", "```"] {
        check(comment, |text| text.replacen('\n', &format!("\n{comment}\n"), 3).into_bytes());
    }
    check("remarks", |text| each_line(text, b"", b"  // checked by Sam, 2024"));
}

#[test]
fn text_around_a_record_with_a_checksum_is_skipped() {
    let surroundings = [
        ("RX: ", ""),
        ("Jan  5 10:42:00 lab uart[311]: ", ""),
        ("1704451320123456 ", ""),
        ("0042 ", ""),
        ("\"", "\","),
        ("`", "`"),
        ("| ", " |"),
        ("<p>", "</p>"),
        ("", " OK"),
        ("", " ; vectors"),
        ("", "  00001230"),
        ("", " <- added 10:42"),
        ("", "\t# S1 table"),
        ("", " (page 2/3)"),
        ("10:42:00", ""),
        ("\x02", "\x03"),
    ];
    for (id, clean) in clean_cases() {
        for (before, after) in surroundings {
            let report = inspect(each_line(&clean, before.as_bytes(), after.as_bytes()));
            assert_eq!(
                (report.format(), segments(&report)),
                (Some(id), segments(&inspect(&clean))),
                "{before:?} {after:?}"
            );
            assert_eq!(
                report.diagnostics().iter().map(|diagnostic| diagnostic.code()).collect::<Vec<_>>().join(" "),
                if before == "\x02" { "" } else { "skipped" },
                "{before:?} {after:?}: {report:?}"
            );
        }
    }
}
