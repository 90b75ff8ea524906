//! Plain `cargo test` needs nothing but Rust.

use std::path::Path;
use std::process::Command;

use crate::library::{case, inspect, segments};

#[test]
fn the_command_converts_with_an_empty_path_variable() {
    let input = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/intel-clean.hex");
    let mut command = Command::new(env!("CARGO_BIN_EXE_hexdrop"));
    let output =
        command.env("PATH", "").arg("convert").arg(input).args(["--to", "srec", "-o", "-"]).output().unwrap();
    assert!(output.status.success() && output.stdout.starts_with(b"S0"));
    assert_eq!(segments(&inspect(output.stdout)), segments(&inspect(case("intel-clean.hex"))));
}

#[test]
fn no_other_native_test_starts_a_program() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/native");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let starting = paths.filter(|path| std::fs::read_to_string(path).unwrap().contains("process::"));
    let names: Vec<_> = starting.map(|path| path.file_name().unwrap().to_owned()).collect();
    assert_eq!(names, ["only_rust.rs"], "a test that needs an external tool belongs in tests/judged");
}
