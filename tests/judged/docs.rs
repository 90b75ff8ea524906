//! The manual names what the product has, and its examples are true.

use crate::bench::Bench;
use crate::library::{errors, inspect_with};

fn file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_diagnostic_code_is_explained() {
    let (source, page) = (file("src/base/code.rs"), file("docs/reading.md"));
    let codes: Vec<&str> = source
        .split("codes! {")
        .nth(1)
        .unwrap()
        .split('}')
        .next()
        .unwrap()
        .split('"')
        .skip(1)
        .step_by(2)
        .collect();
    let rows = page
        .split("## Diagnostic codes")
        .nth(1)
        .unwrap()
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(rows.collect::<Vec<_>>(), codes);
}

#[test]
fn every_format_has_a_section_and_every_option_and_step_is_named() {
    let help = Bench::new().run("hexdrop convert --help");
    let manual = ["formats", "reading", "workbench", "stamps", "command"]
        .map(|page| file(&format!("docs/{page}.md")))
        .concat();
    let first_words = |heading: &str| {
        let lines = help.split(heading).nth(1).unwrap().lines().take_while(|line| !line.is_empty());
        lines.map(|line| line.split_whitespace().next().unwrap()).collect::<Vec<_>>()
    };
    let options = help
        .split_whitespace()
        .filter_map(|word| word.strip_prefix("--"))
        .filter(|name| !["help", "output"].contains(name));
    for name in options {
        assert!(manual.contains(&format!("`{name}`")) || manual.contains(&format!("--{name}")), "{name}");
    }
    let (ids, steps) = (first_words("Formats:\n"), first_words("Steps:\n"));
    assert!(ids.contains(&"intel") && steps.contains(&"crop"), "{help}");
    for id in ids {
        assert!(manual.contains(&format!("## `{id}`")) && manual.contains(&format!("| `{id}` |")), "{id}");
    }
    for name in steps {
        assert!(manual.contains(&format!("| `{name} ")), "{name}");
    }
}

#[test]
fn the_example_records_hold_the_same_two_bytes() {
    let page = file("docs/formats.md");
    for id in ["intel", "srec", "signetics", "mos", "tektronix"] {
        let report = inspect_with(
            page.split(&format!("## `{id}`")).nth(1).unwrap().split('`').nth(1).unwrap(),
            "from",
            id,
        );
        assert_eq!(
            (errors(&report), report.segments().next()),
            (vec![], Some((0x100, &[0xAB, 0xCD][..]))),
            "{report:?}"
        );
    }
}

#[test]
fn the_commands_of_the_how_tos_run() {
    let bench = Bench::new();
    bench.random_image("app.s37", 1, &[(0x800_2000, 900)]);
    bench.random_image("rom.s28", 2, &[(0xFC_0000, 900)]);
    bench.run("srec_cat -generate 0x8000000 0x8000100 -constant 7 -o boot.hex -intel && srec_cat app.s37 -o app.hex -intel");
    bench.run("srec_cat app.s37 -offset -0x8000000 -fill 0xFF 0 0x8000 -o readback.bin -binary");
    bench.run("srec_cat app.s37 -crc32-l-e 0x8002384 -o theirs.hex -intel");
    bench.write("units.csv", "Serial number;MAC address\n1042;00:1A:2B:00:00:01\n");
    for page in ["workbench", "stamps"].map(|page| file(&format!("docs/{page}.md"))) {
        for block in page.split("```sh\n").skip(1) {
            bench.run(&format!("set -e\n{}", block.split("```").next().unwrap()));
        }
    }
    bench.run("srec_cmp rom.s28 again.s28 && srec_cmp all.hex -intel -crop 0x8002000 0x8002384 app.s37");
}
