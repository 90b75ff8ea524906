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
    printed: String,
    commands: String,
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
            printed: String::from_utf8(output.stderr).unwrap(),
            commands: fs::read_to_string(root.join("log")).unwrap(),
        }
    }
}

#[test]
fn if_rustup_fails_debians_rust_is_used_and_rustup_is_not_tried_again() {
    let machine = Machine::without_target();
    machine.add("apt-get", "");
    let Outcome { printed, commands, .. } = machine.xtask("test wasm");
    assert!(commands.contains("rustup target add wasm32-unknown-unknown\n"), "{commands}");
    assert!(commands.contains("--no-remove rustc-web cargo-web"), "{commands}");
    assert!(
        printed.contains("rustup cannot add") && printed.contains("with Debian's Rust instead"),
        "{printed}"
    );
    assert!(printed.contains("$ cargo test --locked --target wasm32"), "{printed}");
    assert!(!commands.contains("cargo test"), "the usual cargo cannot build it: {commands}");

    let Outcome { printed, commands, .. } = machine.xtask("test wasm");
    assert!(!commands.contains("rustup") && printed.contains("with Debian's Rust."), "{commands}{printed}");
}

#[test]
fn with_neither_rustup_nor_apt_both_causes_are_named() {
    let Outcome { is_success, printed, .. } = Machine::without_target().xtask("test wasm");
    assert!(!is_success && !printed.contains("Debian's Rust instead"), "{printed}");
    for cause in ["rustup cannot add", "no wasm32-unknown-unknown target here", "there is no apt-get here"] {
        assert!(printed.contains(cause), "{printed}");
    }
}

#[test]
fn a_part_installs_only_what_it_needs() {
    let machine = Machine::new();
    machine.add("apt-get", "");
    let native = machine.xtask("test native");
    assert_eq!(native.commands, "cargo test --locked --no-fail-fast\ncargo test --locked --package xtask\n");

    let lint = machine.xtask("test lint").commands;
    assert!(lint.contains("cargo clippy") && !lint.contains("apt-get") && !lint.contains("trunk"), "{lint}");

    machine.add("xxd", "");
    let judged = machine.xtask("test judged").commands;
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
    let Outcome { is_success, printed, commands } = machine.xtask("test judged wasm");
    assert!(printed.contains("missing srec_cat, arm-none-eabi-ld, gcc,"), "{printed}");
    assert!(printed.contains("missing the firmware of Debian's arduino-core-avr"), "{printed}");
    assert!(printed.contains("missing chromium, chromedriver"), "{printed}");
    assert!(commands.contains("cargo test --locked --test judged"), "{commands}");
    assert!(!is_success && printed.contains("these parts failed: judged, wasm"), "{printed}");
}

#[test]
fn a_package_that_apt_lacks_does_not_keep_the_others_out() {
    let machine = Machine::new();
    machine.add("apt-get", "case \"$*\" in *xxd*) exit 100;; esac");
    let Outcome { printed, commands, .. } = machine.xtask("test judged");
    assert!(
        commands.contains("--no-remove srecord\n") && commands.contains("--no-remove mandoc\n"),
        "{commands}"
    );
    assert!(printed.contains("missing xxd: ") && !printed.contains("missing srec_cat"), "{printed}");
}

#[test]
fn tools_that_are_installed_are_used() {
    let machine = Machine::new();
    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.9");
    let bare = machine.xtask("trunk build").commands;
    assert!(bare.contains("cargo install wasm-bindgen-cli --version 0.2.99 "), "{bare}");
    let mut installations = bare.lines().filter(|line| line.starts_with("cargo install"));
    assert!(installations.all(|line| line.contains(" --locked ")), "{bare}");
    assert!(bare.contains("cargo install trunk ") && bare.contains("--omit=dev"), "{bare}");

    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.99");
    machine.add("trunk", "echo trunk 0.21.5");
    let Outcome { is_success, commands, .. } = machine.xtask("trunk build");
    assert!(is_success && commands.ends_with("trunk build\n"), "{commands}");
    assert!(!commands.contains("install") && !commands.contains("npm"), "{commands}");
}

#[test]
fn wasm_bindgen_is_installed_without_its_lock_file_only_if_that_fails() {
    let machine = Machine::new();
    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.9");
    machine.add("cargo", "case \"$*\" in *wasm-bindgen-cli*--locked*) exit 101;; esac");
    let Outcome { printed, commands, .. } = machine.xtask("trunk build");
    assert!(commands.contains("cargo install wasm-bindgen-cli --version 0.2.99 --force"), "{commands}");
    assert!(printed.contains("Trying again with the crate versions"), "{printed}");
}

#[test]
fn trunk_comes_from_conda_forge_if_possible_and_from_source_otherwise() {
    let machine = Machine::new();
    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.99");
    machine.add("micromamba", "exit 1");
    let Outcome { printed, commands, .. } = machine.xtask("trunk build");
    assert!(
        commands.contains("cargo install trunk ") && printed.contains("from source instead"),
        "{printed}"
    );

    // This Trunk reports no version until micromamba has run.
    let installed = machine.root().join("installed");
    machine.add("trunk", &format!("[ -e {} ] && echo trunk 0.21.14", installed.display()));
    machine.add("micromamba", &format!(": > {}", installed.display()));
    let Outcome { is_success, commands, .. } = machine.xtask("trunk build");
    assert!(commands.contains("--channel conda-forge trunk=0.21.14 "), "{commands}");
    assert!(is_success && !commands.contains("cargo install"), "{commands}");
}

#[test]
fn a_failure_in_one_queue_is_reported_and_the_other_parts_still_run() {
    let machine = Machine::new();
    machine.add("wasm-bindgen", "echo wasm-bindgen 0.2.99");
    machine.add("chromedriver", "");
    machine.add("cargo", "case \"$*\" in *no-fail-fast) echo a test failed; exit 101;; esac");
    let Outcome { is_success, printed, .. } = machine.xtask("test native judged wasm");
    assert!(!is_success && printed.ends_with("these parts failed: native\n"), "{printed}");
    for line in ["a test failed", "The judged tests passed", "The wasm tests passed"] {
        assert!(printed.contains(line), "{printed}");
    }
}
