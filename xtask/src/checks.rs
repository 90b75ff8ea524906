//! Lints, tests, the benchmark and the fuzzer.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::shell::{Run, cache, command, files_in, find, root};
use crate::toolchain::{TARGET, Toolchain};
use crate::{install, package, site};

type Part = (&'static str, fn() -> Result<()>);

const PARTS: [Part; 5] =
    [("lint", lint), ("native", native), ("wasm", wasm), ("browser", browser), ("package", packages)];

pub fn test(chosen: &[&str]) -> Result<()> {
    let names = PARTS.map(|part| part.0);
    ensure!(
        chosen.iter().all(|name| names.contains(name)),
        "the parts of the tests are {}",
        names.join(", ")
    );
    install::judges()?;
    for (name, part) in PARTS.into_iter().filter(|part| chosen.is_empty() || chosen.contains(&part.0)) {
        let began = std::time::Instant::now();
        part().with_context(|| format!("the {name} tests failed"))?;
        eprintln!("The {name} tests passed in {} s.", began.elapsed().as_secs());
    }
    Ok(())
}

fn lint() -> Result<()> {
    if !command("cargo fmt --version").works() || !command("cargo clippy --version").works() {
        command("rustup component add rustfmt clippy").run()?;
    }
    command("cargo fmt --all --check").run()?;
    command("cargo fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    command("cargo clippy --locked --workspace --all-targets -- -D warnings").run()?;
    command("cargo clippy --locked --lib --no-default-features -- -D warnings").run()?;
    let wasm_clippy =
        format!("cargo clippy --locked --target {TARGET} --all-features --lib --bins --tests -- -D warnings");
    Toolchain::ready()?.command(&wasm_clippy)?.run()?;
    // The JavaScript is checked against the declarations that wasm-bindgen writes.
    site::build()?;
    command("oxlint --deny-warnings static tests benches").run()?;
    command("tsc --project static/js/tsconfig.json").run()?;
    command("tsc --project static/js/tsconfig.workers.json").run()?;
    command("tsc --project benches/tsconfig.json").run()
}

fn native() -> Result<()> {
    command("cargo test --locked --package hexdrop").env("HEXDROP_CACHE", cache()).run()
}

fn wasm() -> Result<()> {
    // Chromium's sandbox cannot start as root.
    let sandbox =
        if command("id -u").read().is_ok_and(|id| id.trim() == "0") { ", \"--no-sandbox\"" } else { "" };
    let flags = format!(
        "\"--disable-gpu\", \"--disable-background-networking\", \"--disable-component-update\", \"--disable-quic\"{sandbox}"
    );
    let capabilities = root().join("target/webdriver.json");
    fs::create_dir_all(root().join("target"))?;
    fs::write(&capabilities, format!("{{\"goog:chromeOptions\": {{\"args\": [{flags}]}}}}"))?;
    Toolchain::ready()?
        .command(&format!("cargo test --locked --target {TARGET} --lib --no-default-features"))?
        .env("CHROMEDRIVER", find("chromedriver").context("there is no chromedriver")?)
        .env("WASM_BINDGEN_TEST_WEBDRIVER_JSON", capabilities)
        .env("WASM_BINDGEN_TEST_TIMEOUT", "300")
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
    install::python_tools()?;
    site::build()?;
    command("cargo build --locked --target-dir target").run()?;
    node_tests("tests/browser")
}

fn packages() -> Result<()> {
    package::package()?;
    node_tests("tests/package")
}

pub fn bench(parts: &[&str]) -> Result<()> {
    install::judges()?;
    install::python_tools()?;
    site::build()?;
    command("cargo build --locked --release --target-dir target").run()?;
    command("node benches/run.js").args(parts).env("HEXDROP_CACHE", cache()).run()
}

pub fn fuzz(seconds: u32) -> Result<()> {
    install::fuzzer()?;
    for file in files_in(&root().join("fuzz/fuzz_targets"))? {
        let target = file.trim_end_matches(".rs");
        fs::create_dir_all(root().join("fuzz/corpus").join(target))?;
        // The core has no unsafe code that takes pointers, so no sanitizer is needed, and stable Rust will do.
        command(&format!("cargo fuzz run --sanitizer none --debug-assertions --codegen-units 16 {target} fuzz/corpus/{target} tests/cases fuzz/seeds --"))
            .args([format!("-max_total_time={seconds}"), "-max_len=1100".into(), "-timeout=20".into(), "-rss_limit_mb=3072".into()])
            .args(["-print_final_stats=1", "-verbosity=0"])
            .run()?;
    }
    Ok(())
}
