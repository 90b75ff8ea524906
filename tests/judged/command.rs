//! The command: exit statuses, streams, messages and files.

use crate::bench::Bench;
use crate::library::{case, inspect};

fn with_cases() -> Bench {
    let bench = Bench::new();
    for (name, source) in [
        ("good.hex", "intel-clean.hex"),
        ("bad.hex", "intel-letter-o.hex"),
        ("high.hex", "intel-start-05.hex"),
    ] {
        bench.write(name, case(source));
    }
    bench
}

#[test]
fn exit_status_is_1_for_data_errors_and_2_for_usage_or_io_errors() {
    let bench = with_cases();
    for (status, arguments) in [
        (0, "info good.hex high.hex"),
        (0, "convert --help"),
        (1, "info good.hex bad.hex"),
        (1, "convert bad.hex -o out.s19"),
        (1, "convert high.hex --to signetics -o out"),
        (2, ""),
        (2, "info missing.hex bad.hex"),
        (2, "info ."),
        (2, "info --from nonsense good.hex"),
        (2, "convert good.hex -o out.unknown"),
        (2, "convert good.hex -o missing/out.s19"),
        (2, "convert good.hex --to ti-coff -o out"),
        (2, "convert good.hex --step 'crop 5' -o out.s19"),
        (2, "convert good.hex --record-bytes 0 -o out.s19"),
        (2, "convert good.hex --family RP2040 -o out.s19"),
        (2, "convert good.hex --to srec -o /dev/full"),
    ] {
        bench.exits(status, &format!("hexdrop {arguments}"));
    }
    assert_eq!(bench.run("ls -A"), "bad.hex\ngood.hex\nhigh.hex\n");
}

#[test]
fn diagnostics_are_printed_in_compiler_style() {
    let printed = with_cases().exits(1, "hexdrop convert bad.hex -o out.s19");
    let expected = "bad.hex:3:13: error[digit]: The data has the letter O where a hex digit belongs.\n     \
        3 | :10232000446OCEC2A3D811736110E5781BCCCEA642\n       |             ^\n       = With F instead of “O” the checksum matches.";
    assert!(printed.starts_with(expected), "{printed}");
}

#[test]
fn the_json_report_has_the_documented_fields() {
    let printed = with_cases().exits(1, "hexdrop info --json high.hex bad.hex");
    let reports: Vec<serde_json::Value> =
        printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let expected = serde_json::json!({"format": "intel", "start": 134218033, "header": null, "diagnostics": [],
        "segments": [{"address": 134217728, "length": 16}, {"address": 536868864, "length": 8}]});
    assert!(
        expected.as_object().unwrap().iter().all(|(name, value)| reports[0].get(name) == Some(value)),
        "{}",
        reports[0]
    );
    assert_eq!(
        (&reports[1]["diagnostics"][0]["severity"], &reports[1]["diagnostics"][0]["line"]),
        (&"error".into(), &3.into())
    );
}

#[test]
fn the_output_file_is_replaced_completely_or_not_at_all() {
    let bench = with_cases();
    bench.run("echo old > real.sig && chmod 640 real.sig && ln -s real.sig out.sig && head -c 60000 /dev/zero > large");
    bench.exits(1, "hexdrop convert high.hex -o out.sig");
    bench.exits(2, "trap '' XFSZ; ulimit -f 8; hexdrop convert large -o out.sig");
    assert_eq!((bench.text("real.sig"), bench.run("ls -A | wc -l")), ("old\n".into(), "6\n".into()));
    bench.run("hexdrop convert - --to srec -o - < good.hex | hexdrop convert - -o out.sig && srec_cmp good.hex -intel real.sig -signetics");
    assert_eq!(bench.run("stat -c %a real.sig"), "640\n");
}

#[test]
fn diff_exits_with_0_if_equal_1_if_different_and_2_on_error() {
    let bench = with_cases();
    bench.run("srec_cat good.hex -intel -o same.s19 && srec_cat good.hex -intel -fill 0xFF 0x2300 0x2400 -offset -0x2300 -o chip.bin -binary");
    assert_eq!(bench.run("hexdrop diff good.hex same.s19"), "Both contain the same data.\n");
    assert!(
        bench
            .exits(1, "hexdrop diff good.hex chip.bin --load-address 0x2300")
            .contains("179 bytes only in chip.bin.\n  0x234D–0x23FF  -- --")
    );
    bench.run("hexdrop diff good.hex chip.bin --for 2 'offset 0x2300' --erased");
    bench.exits(2, "hexdrop diff good.hex bad.hex");
    bench.exits(2, "hexdrop diff good.hex missing");
}

#[test]
fn a_recipe_file_sets_steps_format_and_options_and_flags_override_it() {
    let bench = with_cases();
    bench.write(
        "r",
        crate::library::utf16(
            "\u{FEFF}hexdrop-recipe 1\r\ncrop 0x2300+4\r\noff swap 2\r\nto intel\r\nset record-bytes 2\r\n",
            false,
        ),
    );
    assert_eq!(
        bench.run("hexdrop convert good.hex --recipe r -o -"),
        ":022300004A5839\n:02230200B79191\n:00000001FF\n"
    );
    assert_eq!(
        bench.run("hexdrop convert good.hex --recipe r --step 'offset -0x2300' --record-bytes 4 -o -"),
        ":040000004A58B79112\n:00000001FF\n"
    );
}

#[test]
fn binary_output_of_sparse_data_suggests_one_range_or_a_zip() {
    let bench = with_cases();
    let printed = bench.exits(1, "hexdrop convert high.hex -o out.bin");
    assert!(
        printed.contains("--range 0x08000000..0x08000010") && printed.contains("--gaps zip"),
        "{printed}"
    );
    bench.run("hexdrop convert high.hex --to binary --gaps zip -o out.zip && unzip out.zip");
    bench.run("srec_cat 0x08000000.bin -binary -offset 0x8000000 0x1FFFF800.bin -binary -offset 0x1FFFF800 -o back && srec_cmp back high.hex -intel");
    assert!(
        bench.run("hexdrop convert high.hex --range 0x8000000+16 -o out.bin").contains("leaves out 8 bytes")
    );
    assert_eq!(bench.read("out.bin"), inspect(case("intel-start-05.hex")).segments().next().unwrap().1);
}

#[test]
fn control_characters_in_a_file_or_its_name_are_not_printed() {
    let (bench, escapes) = (Bench::new(), "\x1B]0;x\x07\u{9B}2J\u{202E}");
    bench.write(&format!("{escapes}.tek"), format!("/01000102AA14\n//{escapes}\n/0101{escapes}0103AA14\n"));
    bench.write(
        "symbols.s19",
        format!("$$ {escapes}\n {escapes} $1234\n$$\nS00700001B5B324A06\nS1040000AA51\nS9030000FC\n"),
    );
    for line in [
        "info *",
        "info --json *",
        "convert *.tek symbols.s19 -o o.hex",
        "convert symbols.s19 -o o.hex",
        "diff *.tek *.tek --damaged omit",
        "repair *.tek -o -x",
        "repair *.tek -o o",
        "*.tek",
        "info ./missing*.tek",
    ] {
        let output = bench.shell(&format!("hexdrop {line}"));
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            !printed.is_empty()
                && !printed.contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202E}'),
            "{line}: {printed:?}"
        );
    }
}

#[test]
fn a_number_that_looks_like_hex_stays_decimal_with_a_warning() {
    let bench = Bench::new();
    bench.write("a.bin", [0xFF, 0, 1, 2]);
    bench.write("a.recipe", "hexdrop-recipe 1\noffset 08000000\n");
    let warning = "08000000 is read as decimal, which is 0x007A1200. For hex, write 0x08000000.";
    for flags in [
        "--load-address 08000000",
        "--for 1 load-address=08000000",
        "--step 'offset 08000000'",
        "--recipe a.recipe",
    ] {
        let printed = bench.run(&format!("hexdrop convert a.bin --from binary {flags} -o a.hex"));
        assert!(printed.contains("warning[doubtful]") && printed.contains(warning), "{flags}: {printed}");
        bench.run("srec_cmp a.bin -binary -offset 8000000 a.hex -intel");
    }
    assert!(bench.run("hexdrop convert a.hex --start 08000000 -o b.hex").contains(warning));
    assert_eq!(bench.run("hexdrop convert a.bin --from binary --load-address 8000000 -o a.hex"), "");
}
