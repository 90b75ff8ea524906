//! Universal Hex, against the micro:bit foundation's own package.

use crate::bench::{Bench, assert_contains};
use crate::library::{Random, errors, inspect, inspect_with, segments, warnings, with_line};

/// Runs JavaScript with the package as `uh`.
fn with_package(bench: &Bench, script: &str) {
    let package = concat!(env!("CARGO_MANIFEST_DIR"), "/node_modules/@microbit/microbit-universal-hex");
    bench.write("script.cjs", format!("const uh = require({package:?}), fs = require('fs');\n{script}"));
    bench.run("node script.cjs");
}

/// A bench with overlapping `v1.hex` and `v2.hex`, which the package joins into `sections.hex` and `blocks.hex`.
fn bench(seed: u64) -> Bench {
    let bench = Bench::new();
    for (name, seed) in [("v1", seed), ("v2", seed + 50)] {
        let runs = [vec![(0, 200)], Random(seed).runs(0xF000, 1), vec![(0x1000_10C0, 28)]].concat();
        bench.random_image("in", seed, &runs);
        bench.run(&format!("srec_cat in -o {name}.hex -intel -obs=16 -disable=exec-start-address"));
    }
    with_package(
        &bench,
        "const hexes = [['v1', 0x9900], ['v2', 0x9903]].map(([name, boardId]) => ({ hex: fs.readFileSync(name + '.hex', 'utf8'), boardId }));
        fs.writeFileSync('sections.hex', uh.createUniversalHex(hexes));
        fs.writeFileSync('blocks.hex', uh.createUniversalHex(hexes, true));",
    );
    bench
}

#[test]
fn the_program_for_each_board_is_read_from_sections_and_from_blocks() {
    let bench = bench(1);
    for layout in ["sections", "blocks"] {
        assert_contains(
            &bench.exits(1, &format!("hexdrop convert {layout}.hex -o out.s37")),
            &["V1, V2. Choose one."],
        );
        for board in ["v1", "v2"] {
            bench.run(&format!("hexdrop convert {layout}.hex --part {board} -o out.s37 && srec_cmp out.s37 {board}.hex -intel"));
        }
    }
}

#[test]
fn the_microbit_package_splits_our_output_into_the_original_files() {
    for seed in 0..6 {
        let bench = bench(seed);
        let inputs = if seed % 2 == 0 { "v1.hex v2.hex" } else { "v2.hex v1.hex --first-board v2" };
        bench.run(&format!("hexdrop convert {inputs} --to universal-hex -o ours.hex"));
        with_package(
            &bench,
            "for (const { boardId, hex } of uh.separateUniversalHex(fs.readFileSync('ours.hex', 'utf8'))) fs.writeFileSync(boardId.toString(16), hex);",
        );
        bench.run("srec_cmp ./9900 -intel v1.hex -intel && srec_cmp ./9903 -intel v2.hex -intel");
        let text = bench.text("ours.hex");
        let second = text.find(":020000040000FA\n:0400000A9903").unwrap();
        assert_eq!([second, text.find(":00000001FF").unwrap()].map(|at| at % 512), [0, 0]);
        assert!(text[second..].lines().all(|line| &line[7..9] != "00"), "a V1 board would load the V2 data");
    }
}

#[test]
fn steps_apply_to_each_board_and_a_wrong_number_of_files_is_rejected() {
    let bench = bench(2);
    bench.run("hexdrop convert v1.hex v2.hex --step 'crop 0+100' --to universal-hex -o ours.hex");
    bench.run("hexdrop convert ours.hex --part V2 -o out.s37 && srec_cmp out.s37 v2.hex -intel -crop 0 100");
    assert_contains(
        &bench.exits(2, "hexdrop convert v1.hex --to universal-hex -o one.hex"),
        &["--first-board v1"],
    );
    bench.exits(2, "hexdrop convert v1.hex v2.hex v2.hex --to universal-hex -o three.hex");
    let printed =
        bench.run("hexdrop convert v1.hex v2.hex --for 1 'offset 0x40000' --to universal-hex -o big.hex");
    assert_contains(&printed, &["The V1's flash ends at 0x00040000"]);
}

#[test]
fn no_data_goes_to_the_wrong_board_when_a_block_start_is_lost() {
    let bench = bench(3);
    let text = bench.text("sections.hex");
    let start = 1 + text.lines().position(|line| line.starts_with(":0400000A9903")).unwrap();
    for change in [|_: &str| String::new(), |line: &str| line.replace("9903", "9900")] {
        let damaged = with_line(&text, start, change);
        let report = inspect(&damaged);
        assert_eq!(errors(&report).len(), 1, "{report:?}");
        assert_eq!(
            segments(&inspect_with(&damaged, "damaged", "omit")),
            segments(&inspect(bench.read("v1.hex")))
        );
    }
}

#[test]
fn a_single_board_file_with_embedded_source_is_read_as_intel_hex() {
    let source = ":1000000E68C7104149532C1FFC357A1FAF599C14F9\n";
    for text in [
        format!(":02010000ABCD85\n{source}:00000001FF\n"),
        format!(":02010000ABCD85\n:00000001FF\n\n{source}"),
    ] {
        let report = inspect(text);
        assert_eq!((report.format(), errors(&report), warnings(&report)), (Some("intel"), vec![], vec![]));
        assert_eq!(segments(&report), [(0x100, vec![0xAB, 0xCD])]);
    }
}
