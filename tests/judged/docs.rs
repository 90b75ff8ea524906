//! The manual names every option and format, and agrees with SRecord. `tests/browser/manual*.test.js` check the rest.

use crate::bench::Bench;
use crate::library::{errors, inspect};

fn file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Returns the text of all pages in a folder.
fn pages(folder: &str) -> String {
    let entries = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    entries.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect()
}

#[test]
fn every_flag_is_in_the_reference_and_every_format_is_in_the_table() {
    let bench = Bench::new();
    let help = bench.run("for name in convert run info checksum repair diff; do hexdrop $name --help; done");
    let reference = pages("docs/reference") + &pages("docs/formats");
    let flags = help.split_whitespace().filter_map(|word| word.strip_prefix("--"));
    for flag in flags.filter_map(|flag| flag.split(|c: char| c != '-' && !c.is_alphanumeric()).next()) {
        assert!(
            reference.contains(&format!("`{flag}`")) || reference.contains(&format!("--{flag}")),
            "{flag}"
        );
    }
    let help = bench.run("hexdrop convert --help");
    let lines = help.split("Formats:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let ids: Vec<&str> = lines.map(|line| line.split_whitespace().next().unwrap()).collect();
    assert!(ids.contains(&"intel"), "{help}");
    let table = file("docs/formats/README.md");
    for id in ids {
        assert!(table.contains(&format!("| `{id}` |")), "{id}");
    }
}

#[test]
fn every_link_of_the_readme_has_a_target() {
    let readme = file("README.md");
    let links = readme.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
    for link in links.filter(|link| !link.contains("://")) {
        assert!(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(link).is_file(), "{link}");
    }
}

#[test]
fn each_srec_cat_flag_in_the_table_writes_that_format() {
    let (bench, page) = (Bench::new(), file("docs/formats/README.md"));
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
