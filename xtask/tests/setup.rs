//! What xtask installs, on machines that have nothing but stand-ins for their programs.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

const LOCK: &str = "name = \"wasm-bindgen\"\nversion = \"0.2.99\"\n";

/// A checkout, a cache and a search path. Each stand-in adds its command line to a log.
struct Machine(tempfile::TempDir);

struct Outcome {
    is_success: bool,
    said: String,
    ran: String,
}

impl Machine {
    /// It has Rust with its WebAssembly target, and Node.js.
    fn new() -> Self {
        let machine = Self(tempfile::tempdir().unwrap());
        for folder in ["bin", "xtask", "node_modules", "target-libraries"] {
            fs::create_dir(machine.root().join(folder)).unwrap();
        }
        fs::write(machine.root().join("Cargo.lock"), LOCK).unwrap();
        fs::write(machine.root().join("package-lock.json"), "{}").unwrap();
        machine.add("rustc", &format!("echo {}/target-libraries", machine.root().display()));
        machine.add("node", "echo v20.0.0");
        machine.add("sudo", "shift; exec \"$@\"");
        for program in ["cargo", "npm"] {
            machine.add(program, "");
        }
        machine
    }

    /// Its rustup fails to add the target that it lacks. Its tools are installed.
    fn without_target() -> Self {
        let machine = Self::new();
        fs::remove_dir(machine.root().join("target-libraries")).unwrap();
        machine.add("rustup", "exit 1");
        machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.99");
        machine.add("chromedriver", "");
        machine.add("chromium", "");
        machine
    }

    fn root(&self) -> &Path {
        self.0.path()
    }

    fn add(&self, program: &str, body: &str) {
        let (path, log) = (self.root().join("bin").join(program), self.root().join("log"));
        fs::write(&path, format!("#!/bin/sh\necho {program} \"$@\" >> {}\n{body}\n", log.display())).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn xtask(&self, line: &str) -> Outcome {
        let root = self.root();
        fs::write(root.join("log"), "").unwrap();
        let folders = [("PATH", "bin"), ("XDG_CACHE_HOME", "cache"), ("CARGO_MANIFEST_DIR", "xtask")];
        let mut xtask = Command::new(env!("CARGO_BIN_EXE_xtask"));
        xtask.args(line.split(' ')).env_clear().envs(folders.map(|(name, folder)| (name, root.join(folder))));
        let output = xtask.output().unwrap();
        Outcome {
            is_success: output.status.success(),
            said: String::from_utf8(output.stderr).unwrap(),
            ran: fs::read_to_string(root.join("log")).unwrap(),
        }
    }
}

#[test]
fn where_rustup_fails_debians_rust_is_taken_with_a_word_and_rustup_is_not_asked_again() {
    let machine = Machine::without_target();
    machine.add("apt-get", "");
    let Outcome { said, ran, .. } = machine.xtask("test wasm");
    assert!(ran.contains("rustup target add wasm32-unknown-unknown\n"), "{ran}");
    assert!(ran.contains("--no-remove rustc-web cargo-web"), "{ran}");
    assert!(said.contains("rustup cannot add") && said.contains("with Debian's Rust instead"), "{said}");
    assert!(said.contains("$ cargo test --locked --target wasm32"), "{said}");
    assert!(!ran.contains("cargo test"), "the usual cargo cannot build it: {ran}");

    let Outcome { said, ran, .. } = machine.xtask("test wasm");
    assert!(!ran.contains("rustup") && said.contains("with Debian's Rust."), "{ran}{said}");
}

#[test]
fn with_neither_rustup_nor_apt_both_causes_are_named() {
    let Outcome { is_success, said, .. } = Machine::without_target().xtask("test wasm");
    assert!(!is_success && !said.contains("Debian's Rust instead"), "{said}");
    for cause in ["rustup cannot add", "no wasm32-unknown-unknown target here", "there is no apt-get here"] {
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_part_installs_only_what_it_needs() {
    let machine = Machine::new();
    machine.add("apt-get", "");
    let native = machine.xtask("test native");
    assert_eq!(native.ran, "cargo test --locked\ncargo test --locked --package xtask\n");

    let lint = machine.xtask("test lint").ran;
    assert!(lint.contains("cargo clippy") && !lint.contains("apt-get") && !lint.contains("trunk"), "{lint}");

    machine.add("xxd", "");
    let judged = machine.xtask("test judged").ran;
    assert!(
        judged.contains(" srecord ") && !judged.contains("xxd") && !judged.contains("chromium"),
        "{judged}"
    );
}

#[test]
fn without_apt_what_is_missing_is_named_and_the_tests_still_run() {
    let machine = Machine::new();
    machine.add("objcopy", "");
    machine.add("cargo", "case \"$*\" in *judged) exit 101;; esac");
    let Outcome { is_success, said, ran } = machine.xtask("test judged wasm");
    assert!(said.contains("missing srec_cat, arm-none-eabi-ld, gcc,"), "{said}");
    assert!(said.contains("missing the firmware of Debian's arduino-core-avr"), "{said}");
    assert!(said.contains("missing chromium, chromedriver"), "{said}");
    assert!(ran.contains("cargo test --locked --test judged"), "{ran}");
    assert!(!is_success && said.contains("these parts failed: judged, wasm"), "{said}");
}

#[test]
fn a_package_that_apt_lacks_does_not_keep_the_others_out() {
    let machine = Machine::new();
    machine.add("apt-get", "case \"$*\" in *xxd*) exit 100;; esac");
    let Outcome { said, ran, .. } = machine.xtask("test judged");
    assert!(ran.contains("--no-remove srecord\n") && ran.contains("--no-remove mandoc\n"), "{ran}");
    assert!(said.contains("missing xxd: ") && !said.contains("missing srec_cat"), "{said}");
}

#[test]
fn tools_that_are_installed_are_used() {
    let machine = Machine::new();
    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.9");
    let bare = machine.xtask("trunk build").ran;
    assert!(bare.contains("cargo install wasm-bindgen-cli --version 0.2.99 "), "{bare}");
    let mut installations = bare.lines().filter(|line| line.starts_with("cargo install"));
    assert!(installations.all(|line| line.contains(" --locked ")), "{bare}");
    assert!(bare.contains("cargo install trunk ") && bare.contains("--omit=dev"), "{bare}");

    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.99");
    machine.add("trunk", "echo trunk 0.21.5");
    let Outcome { is_success, ran, .. } = machine.xtask("trunk build");
    assert!(is_success && ran.ends_with("trunk build\n"), "{ran}");
    assert!(!ran.contains("install") && !ran.contains("npm"), "{ran}");
}

#[test]
fn wasm_bindgen_is_installed_without_its_lock_file_only_if_that_fails() {
    let machine = Machine::new();
    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.9");
    machine.add("cargo", "case \"$*\" in *wasm-bindgen-cli*--locked*) exit 101;; esac");
    let Outcome { said, ran, .. } = machine.xtask("trunk build");
    assert!(ran.contains("cargo install wasm-bindgen-cli --version 0.2.99 --force"), "{ran}");
    assert!(said.contains("Trying again with the crate versions"), "{said}");
}
