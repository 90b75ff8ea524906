//! The documentation covers every format, option, step and diagnostic code, and its examples work.

use crate::bench::Bench;
use crate::library::{case, errors, inspect, inspect_with};

fn file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The paths of the Markdown pages in a folder.
fn pages(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let paths = entries.map(|entry| format!("{folder}/{}", entry.unwrap().file_name().display()));
    paths.filter(|path| path.ends_with(".md")).collect()
}

fn format_pages() -> String {
    pages("docs/formats").iter().map(|path| file(path)).collect()
}

#[test]
fn every_link_points_to_an_existing_page_and_heading() {
    let anchor = |heading: &str| -> String {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|c| c.is_alphanumeric() || " -_".contains(*c));
        kept.map(|c| if c == ' ' { '-' } else { c.to_ascii_lowercase() }).collect()
    };
    for path in [pages("."), pages("docs"), pages("docs/formats")].concat() {
        let (page, (folder, name)) = (file(&path), path.rsplit_once('/').unwrap());
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http") && !link.ends_with(".png")) {
            let (target, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = file(&format!("{folder}/{}", if target.is_empty() { name } else { target }));
            let has_heading = target.lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            assert!(wanted.is_empty() || has_heading, "{path}: {link}");
        }
    }
}

#[test]
fn every_diagnostic_code_is_explained() {
    let (source, page) = (file("crates/core/src/code.rs"), file("docs/reading.md"));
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
    let pages =
        ["formats", "reading", "workbench", "stamps", "command"].map(|page| file(&format!("docs/{page}.md")));
    let manual = pages.concat() + &format_pages();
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
fn the_example_for_each_format_is_correct() {
    let bench = Bench::new();
    bench.write("two.bin", [0xAB, 0xCD]);
    bench.write("design.bit", case("containers/xilinx.bit"));
    bench.write("program.out", case("containers/c2000-coff.out"));
    bench.run("hexdrop convert two.bin --from binary --load-address 0x100 -o app.hex && cp app.hex v1.hex && cp app.hex v2.hex");
    for section in format_pages().split("\n## `").skip(1) {
        let id = section.split('`').next().unwrap();
        let (kind, example) = section.split("```").nth(1).unwrap().split_once('\n').unwrap();
        let bytes = match kind {
            "sh" => {
                bench.run(example);
                continue;
            }
            "bytes" => example.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect(),
            _ => example.as_bytes().to_vec(),
        };
        if ["asm", "basic", "forth", "vhdl"].contains(&id) {
            assert_eq!(bench.run(&format!("hexdrop convert app.hex --to {id} -o - 2> /dev/null")), example);
            continue;
        }
        let report = inspect_with(bytes, "from", id);
        let (address, data) = report.segments().next().unwrap();
        let has_addresses =
            !["c-array", "coe", "formatted-binary", "hex-list", "lattice-mem", "logisim"].contains(&id);
        assert_eq!(
            (errors(&report), address, &data[..2]),
            (vec![], if has_addresses { 0x100 } else { 0 }, &[0xAB, 0xCD][..]),
            "{id}"
        );
    }
}

#[test]
fn each_srec_cat_flag_in_the_table_writes_that_format() {
    let (bench, page) = (Bench::new(), file("docs/formats.md"));
    bench.random_image("in.srec", 1, &[(0x100, 96)]);
    let rows = page
        .lines()
        .map(|line| line.split('|').map(|cell| cell.trim().trim_matches('`')).collect::<Vec<_>>());
    let rows = Vec::from_iter(
        rows.filter(|cells| cells.get(3).is_some_and(|flag| flag.starts_with('-') && *flag != "---")),
    );
    assert!(rows.len() > 40);
    // SRecord 1.64 wrongly reports holes in contiguous data when it writes COE.
    for cells in rows.iter().filter(|cells| cells[1] != "coe") {
        let (id, flag, is_read) = (cells[1], cells[3], cells[4] == "✓");
        let moved =
            if ["formatted-binary", "lattice-mem", "logisim"].contains(&id) { "-offset -0x100" } else { "" };
        bench.run(&format!("srec_cat in.srec {moved} -o theirs {flag}"));
        let report = inspect(bench.read("theirs"));
        let is_ambiguous = id.starts_with("ti-tagged") && errors(&report) == [("ambiguous-format", 0)];
        assert!(!is_read || is_ambiguous || report.format() == Some(id), "{id}: {report:?}");
    }
}

#[test]
fn the_commands_in_the_how_to_guides_succeed() {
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
