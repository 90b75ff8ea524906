//! Input over a limit is rejected with a message that names the limit. The command runs with so little memory that it
//! would fail if it started the work before it checked the limit.

use crate::bench::Bench;

/// Runs the command with 150 MB of address space, and asserts that it exits with status 1 and prints `phrase`.
#[track_caller]
pub fn assert_rejected(bench: &Bench, arguments: &str, phrase: &str) {
    let printed = bench.exits(1, &format!("ulimit -v 150000; hexdrop {arguments}"));
    assert!(printed.contains(phrase), "{arguments}: {printed}");
}

#[test]
fn an_input_over_512_mib_is_rejected_before_it_is_read() {
    let bench = Bench::new();
    bench.run("truncate -s 536870913 large.hex");
    for command in ["info", "info --json", "convert -o out.s19", "repair -o out.hex"] {
        assert_rejected(&bench, &format!("{command} large.hex"), "The limit is 512 MiB");
    }
}

#[test]
fn oversized_fills_and_padded_outputs_are_rejected_before_allocation() {
    let bench = Bench::new();
    bench.write("in.hex", crate::library::case("intel-top.hex"));
    assert_rejected(&bench, "convert in.hex --step 'fill 0..0xFFFFFFFF' -o out.hex", "The limit is 512 MiB");
    for output in ["out.bin", "out.coe"] {
        assert_rejected(
            &bench,
            &format!("convert in.hex --range 0..513M -o {output}"),
            "The limit is 512 MiB",
        );
        assert_rejected(&bench, &format!("convert in.hex -o {output}"), "Over 16 MiB of padding");
    }
    assert_eq!(bench.run("ls -A"), "in.hex\n");
}

#[test]
fn a_small_input_that_expands_to_gigabytes_is_rejected() {
    let bench = Bench::new();
    let mif = |content: &str| format!("DEPTH = 4294967296; WIDTH = 8;\nCONTENT BEGIN\n{content}END;\n");
    let row = "00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|";
    let stars: String = (0..8).map(|index| format!("{index}0000000  {row}\n*\n")).collect();
    for text in [
        mif("[0..FFFFFFFF] : 0;\n"),
        mif(&"[0..FFFFFFF] : 0;\n".repeat(9)),
        format!("00000000  {row}\n*\nf0000000\n"),
        stars + "80000000\n",
    ] {
        bench.write("in", text);
        assert_rejected(&bench, "info in", "The limit is 512 MiB");
    }
}

#[test]
fn the_first_10000_diagnostics_are_listed_and_all_are_counted() {
    let bench = Bench::new();
    bench.write(
        "in.hex",
        "# :02010000ABCD85\n".repeat(12_000) + &":02010000ABCD00\n".repeat(10_500) + ":00000001FF\n",
    );
    let report: serde_json::Value =
        serde_json::from_str(&bench.exits(1, "hexdrop info --json in.hex")).unwrap();
    assert_eq!(
        (&report["counts"]["errors"], &report["counts"]["warnings"]),
        (&10_500.into(), &12_000.into())
    );
    let listed = report["diagnostics"].as_array().unwrap();
    assert_eq!((listed.len(), &listed[9_999]["severity"]), (10_000, &"error".into()));
    assert_rejected(&bench, "info in.hex", "12,501 more problems past the limit of 10,000");
}
