//! Format detection must not mistake real raw firmware, prose or source code for another format.

use std::path::{Path, PathBuf};

use crate::bench::Bench;
use crate::library::{errors, inspect, warnings};

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Debian's firmware packages, which xtask unpacks.
fn packaged_files() -> Vec<PathBuf> {
    let cache = std::env::var("HEXDROP_CACHE").expect("run this with `cargo xtask test judged`");
    files_under(&Path::new(&cache).join("firmware")).into_iter().filter(|path| path.is_file()).collect()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| path.extension().is_some_and(|actual| actual == *extension))
}

#[test]
fn real_firmware_is_raw_binary_and_no_chunk_of_it_matches_another_format() {
    let bench = Bench::new();
    let firmware: Vec<_> =
        packaged_files().into_iter().filter(|path| has_extension(path, &["hex"])).collect();
    assert!(firmware.len() > 10);
    for path in firmware {
        bench.write("in.hex", std::fs::read(&path).unwrap());
        bench.run("srec_cat -multiple -contradictory-bytes=ignore in.hex -intel -o whole.srec");
        bench.run(
            "srec_cat whole.srec -offset - -minimum-address whole.srec | srec_cat - -crop 0 0x40000 -o out.bin -binary",
        );
        let bytes = bench.read("out.bin");
        let report = inspect(&bytes);
        assert_eq!((report.format(), warnings(&report)), (Some("binary"), vec![]), "{}", path.display());
        for chunk in bytes.chunks(509) {
            let format = inspect(chunk).format();
            assert!(
                matches!(format, Some("binary") | None),
                "detected {format:?} in a chunk of {}",
                path.display()
            );
        }
    }
}

#[test]
fn real_prose_and_source_code_are_rejected() {
    let is_text = |path: &PathBuf| has_extension(path, &["c", "h", "cpp", "ino", "md", "txt"]);
    let texts: Vec<_> = packaged_files().into_iter().filter(is_text).collect();
    assert!(texts.len() > 100);
    for path in texts {
        let report = inspect(std::fs::read(&path).unwrap());
        assert_eq!(
            (report.format(), errors(&report)),
            (None, vec![("unknown-format", 0)]),
            "{}",
            path.display()
        );
    }
}
