//! Lints, tests, the benchmark and the fuzzer. Each installs only what it needs.

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::install::{self, BINCOPY, DOCS_GENERATORS, IMAGE_TOOLS, LPC_CHECKSUM, NodePackages};
use crate::shell::{Run, cache, command, files_in, find, is_root, root};
use crate::system::{self, *};
use crate::toolchain::{ARM_TARGET, TARGET, Toolchain};
use crate::{package, site};

struct Part {
    name: &'static str,
    run: fn() -> Result<()>,
}

const PARTS: [Part; 8] = [
    Part { name: "lint", run: lint },
    Part { name: "native", run: native },
    Part { name: "judged", run: judged },
    Part { name: "wasm", run: wasm },
    Part { name: "arm", run: arm },
    Part { name: "browser", run: browser },
    Part { name: "package", run: packages },
    Part { name: "trunk", run: trunk },
];

/// A part that fails does not stop the others, since it may only lack a judge.
pub fn test(chosen: &[&str]) -> Result<()> {
    let names = PARTS.map(|part| part.name);
    ensure!(
        chosen.iter().all(|name| names.contains(name)),
        "the parts of the tests are {}",
        names.join(", ")
    );
    let mut failed = Vec::new();
    for Part { name, run } in PARTS.iter().filter(|part| chosen.is_empty() || chosen.contains(&part.name)) {
        let began = Instant::now();
        match run() {
            Ok(()) => eprintln!("The {name} tests passed in {} s.", began.elapsed().as_secs()),
            Err(error) => {
                eprintln!("The {name} tests failed: {error:#}");
                failed.push(*name);
            }
        }
    }
    ensure!(failed.is_empty(), "these parts failed: {}", failed.join(", "));
    Ok(())
}

fn lint() -> Result<()> {
    if !command("cargo fmt --version").works() || !command("cargo clippy --version").works() {
        command("rustup component add rustfmt clippy").run()?;
    }
    command("cargo fmt --all --check").run()?;
    command("cargo fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    command("cargo clippy --locked --workspace --all-targets -- -D warnings").run()?;
    command("cargo clippy --locked --test judged -- -D warnings").run()?;
    command("cargo clippy --locked --lib --no-default-features -- -D warnings").run()?;
    let wasm_clippy =
        format!("cargo clippy --locked --target {TARGET} --all-features --lib --bins --tests -- -D warnings");
    Toolchain::ready()?.command(&wasm_clippy).run()?;
    install::node_modules(NodePackages::All)?;
    // The JavaScript is checked against the declarations that wasm-bindgen writes.
    site::build()?;
    command("oxlint --deny-warnings static tests benches").run()?;
    command("tsc --project static/js/tsconfig.json").run()?;
    command("tsc --project static/js/tsconfig.workers.json").run()?;
    command("tsc --project benches/tsconfig.json").run()?;
    node_tests("tests/workflow")
}

fn native() -> Result<()> {
    command("cargo test --locked").run()?;
    command("cargo test --locked --package xtask").run()
}

fn judged() -> Result<()> {
    system::provide(&[
        SRECORD,
        BINUTILS,
        ARM_BINUTILS,
        GCC,
        XXD,
        HEXDUMP,
        UNZIP,
        TIME,
        PYTHON,
        MANDOC,
        DFU_UTIL,
        ZIP,
        GDB,
        IVERILOG,
        XC3SPROG,
        SIMH,
        PASMO,
        CC65,
        BWBASIC,
        GFORTH,
        GHDL,
    ]);
    system::provide_firmware();
    system::go_on_without(install::python_packages(&IMAGE_TOOLS));
    system::go_on_without(install::node_modules(NodePackages::All));
    command("cargo test --locked --test judged").env("HEXDROP_CACHE", cache()).run()
}

fn wasm() -> Result<()> {
    system::provide(&[CHROMIUM, CHROMEDRIVER]);
    // Chromium's sandbox cannot start as root.
    let sandbox = if is_root() { ", \"--no-sandbox\"" } else { "" };
    let flags = format!(
        "\"--disable-gpu\", \"--disable-background-networking\", \"--disable-component-update\", \"--disable-quic\"{sandbox}"
    );
    let capabilities = root().join("target/webdriver.json");
    fs::create_dir_all(root().join("target"))?;
    fs::write(&capabilities, format!("{{\"goog:chromeOptions\": {{\"args\": [{flags}]}}}}"))?;
    Toolchain::ready()?
        .command(&format!("cargo test --locked --target {TARGET} --lib --no-default-features"))
        .env("CHROMEDRIVER", find("chromedriver").context("there is no chromedriver")?)
        .env("WASM_BINDGEN_TEST_WEBDRIVER_JSON", capabilities)
        .env("WASM_BINDGEN_TEST_TIMEOUT", "300")
        .run()
}

/// The NEON kernels, and the record formats on top of them.
fn arm() -> Result<()> {
    let tests =
        "--locked --lib --package hexdrop-core --package hexdrop-formats -- text::simd properties::formats";
    if cfg!(target_arch = "aarch64") {
        return command(&format!("cargo test {tests}")).run();
    }
    system::require(&[ARM_GCC, QEMU])?;
    let toolchain = Toolchain::ready()?;
    toolchain.add_arm_target()?;
    toolchain
        .command(&format!("cargo test --target {ARM_TARGET} {tests}"))
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64 -L /usr/aarch64-linux-gnu")
        .run()
}

fn node_tests(folder: &str) -> Result<()> {
    let files = files_in(&root().join(folder))?;
    let tests = files.iter().filter(|file| file.ends_with(".test.js")).map(|file| format!("{folder}/{file}"));
    command("node --test --test-concurrency=1 --test-reporter=spec")
        .args(tests)
        .env("HEXDROP_CACHE", cache())
        .run()
}

fn browser() -> Result<()> {
    system::provide(&[
        CHROMIUM, FIREFOX, WEBKIT, XVFB, XAUTH, SRECORD, BINUTILS, GCC, UNZIP, POPPLER, DFU_UTIL, ZIP, PYTHON,
    ]);
    system::provide_firmware();
    system::go_on_without(install::python_packages(&DOCS_GENERATORS));
    system::go_on_without(install::python_packages(&[LPC_CHECKSUM]));
    system::go_on_without(install::python_packages(&IMAGE_TOOLS));
    install::node_modules(NodePackages::All)?;
    site::build()?;
    command("cargo build --locked --target-dir target").run()?;
    node_tests("tests/browser")
}

fn packages() -> Result<()> {
    system::provide(&[CHROMIUM, SRECORD, UNZIP, GIT]);
    install::node_modules(NodePackages::All)?;
    package::package()?;
    node_tests("tests/package")
}

fn trunk() -> Result<()> {
    system::provide(&[CHROMIUM, SRECORD]);
    install::node_modules(NodePackages::All)?;
    site::build()?;
    install::trunk()?;
    node_tests("tests/trunk")
}

pub fn bench(parts: &[&str]) -> Result<()> {
    system::require(&[CHROMIUM, SRECORD, BINUTILS, PYTHON, TIME, XXD, ZIP])?;
    install::python_packages(&[BINCOPY])?;
    install::node_modules(NodePackages::All)?;
    site::build()?;
    command("cargo build --locked --release --target-dir target --bin hexdrop --example floor").run()?;
    command("node benches/run.js").args(parts).env("HEXDROP_CACHE", cache()).run()
}

/// Runs the general targets, or else the one for a single reader on each of `readers`.
pub fn fuzz(seconds: u32, readers: &[&str]) -> Result<()> {
    install::fuzzer()?;
    match readers {
        [] => ["detect", "read_as", "recipe", "repair", "units"]
            .iter()
            .try_for_each(|target| run_fuzzer(target, "", seconds)),
        _ => readers.iter().try_for_each(|reader| run_fuzzer("one_reader", reader, seconds)),
    }
}

fn run_fuzzer(target: &str, reader: &str, seconds: u32) -> Result<()> {
    let corpus = root().join("fuzz/corpus").join(target).join(reader);
    fs::create_dir_all(&corpus)?;
    // The core has no unsafe code that takes pointers, so no sanitizer is needed, and stable Rust will do.
    // Tracing comparisons would take most of the time, and the seeds have the keywords.
    command(&format!(
        "cargo fuzz run --sanitizer none --debug-assertions --no-trace-compares --codegen-units 16 {target}"
    ))
    .arg(corpus)
    .args(["tests/cases", "fuzz/seeds", "--"])
    .args([
        format!("-max_total_time={seconds}"),
        "-max_len=1100".into(),
        "-timeout=20".into(),
        "-rss_limit_mb=3072".into(),
    ])
    .args(["-print_final_stats=1", "-verbosity=0"])
    .env("HEXDROP_READER", reader)
    .run()
}
