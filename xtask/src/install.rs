//! Installs the tools that are missing.

use std::fs;

use anyhow::{Context, Result, bail, ensure};

use crate::shell::{Run, cache, command, find, root};

const TRUNK: &str = "0.21.14";
const MKDOCS: &str = "mkdocs==1.6.1";
const BINCOPY: &str = "bincopy==20.1.0";

/// Programs that judge our output or run it, and the Debian packages that have them.
const JUDGES: [(&str, &str); 12] = [
    ("srec_cat", "srecord"),
    ("objcopy", "binutils"),
    ("arm-none-eabi-ld", "binutils-arm-none-eabi"),
    ("gcc", "gcc"),
    ("xxd", "xxd"),
    ("hexdump", "bsdextrautils"),
    ("unzip", "unzip"),
    ("git", "git"),
    ("time", "time"),
    ("chromium", "chromium"),
    ("chromedriver", "chromium-driver"),
    ("firefox-esr", "firefox-esr"),
];

/// Debian packages with real firmware. They are unpacked, not installed.
const FIRMWARE: [&str; 2] = ["arduino-core-avr", "firmware-microbit-micropython"];

fn apt(arguments: &str) -> Result<()> {
    let is_root = command("id -u").read().is_ok_and(|id| id.trim() == "0");
    command(&format!(
        "{}env DEBIAN_FRONTEND=noninteractive apt-get {arguments}",
        if is_root { "" } else { "sudo " }
    ))
    .run()
}

/// Installs Debian packages.
pub fn packages(packages: &[&str]) -> Result<()> {
    let list = packages.join(" ");
    if packages.is_empty() {
        return Ok(());
    }
    ensure!(
        find("apt-get").is_some(),
        "there is no apt-get here. Install what these Debian packages hold, then try again: {list}"
    );
    apt("update -qq")
        .and_then(|()| apt(&format!("install -y -qq --no-install-recommends {list}")))
        .with_context(|| format!("cannot install {list}"))
}

fn programs(programs: &[(&str, &'static str)]) -> Result<()> {
    packages(
        &programs
            .iter()
            .filter(|program| find(program.0).is_none())
            .map(|program| program.1)
            .collect::<Vec<_>>(),
    )
}

/// Builds a Rust tool into the cache, with little optimisation since that is most of the wait.
fn cargo_tool(check: &str, version: &str, install: &str, optimisation: &str) -> Result<()> {
    if command(check).read().is_ok_and(|found| found.contains(version)) {
        return Ok(());
    }
    eprintln!("Building a tool into {}. This happens once, and takes a few minutes.", cache().display());
    command(&format!("cargo install {install} --force --root"))
        .arg(cache().join("tools"))
        .current_dir(std::env::temp_dir())
        .envs([
            ("CARGO_PROFILE_RELEASE_OPT_LEVEL", optimisation),
            ("CARGO_PROFILE_RELEASE_LTO", "false"),
            ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16"),
        ])
        .run()
}

/// Trunk, and the wasm-bindgen that matches the crate.
pub fn wasm_tools() -> Result<()> {
    let lock = fs::read_to_string(root().join("Cargo.lock"))?;
    let entry = lock.lines().skip_while(|line| *line != "name = \"wasm-bindgen\"").nth(1);
    let version = entry.and_then(|line| line.split('"').nth(1)).context("Cargo.lock has no wasm-bindgen")?;
    cargo_tool("wasm-bindgen --version", version, &format!("wasm-bindgen-cli --version {version}"), "1")?;
    cargo_tool("trunk --version", TRUNK, &format!("trunk --locked --version {TRUNK}"), "0")
}

pub fn fuzzer() -> Result<()> {
    programs(&[("g++", "g++")])?;
    cargo_tool("cargo-fuzz --version", "cargo-fuzz", "cargo-fuzz", "0")
}

/// Node.js and the packages of `package-lock.json`.
pub fn node_modules() -> Result<()> {
    programs(&[("node", "nodejs"), ("npm", "npm")]).context("the build needs Node.js 20 or later")?;
    let version = command("node --version").read()?;
    let major = version.trim_start_matches('v').split('.').next().and_then(|major| major.parse::<u32>().ok());
    ensure!(major >= Some(20), "the build needs Node.js 20 or later, but this is {}", version.trim());
    let (lock, stamp) =
        (fs::read(root().join("package-lock.json"))?, root().join("node_modules/.installed-lock"));
    if fs::read(&stamp).ok().as_ref() != Some(&lock) {
        command("npm ci --ignore-scripts --no-audit --no-fund").run()?;
        fs::write(stamp, lock)?;
    }
    Ok(())
}

/// The browsers, the tools that judge our output, and real firmware.
pub fn judges() -> Result<()> {
    programs(&JUDGES)?;
    for package in FIRMWARE {
        let folder = cache().join("firmware").join(package);
        if folder.exists() {
            continue;
        }
        let scratch = cache().join("firmware/download");
        crate::shell::empty_folder(&scratch)?;
        let download = || command(&format!("apt-get download -qq {package}")).current_dir(&scratch).run();
        download()
            .or_else(|_| apt("update -qq").and_then(|()| download()))
            .with_context(|| format!("cannot fetch Debian's {package}"))?;
        let Some(archive) = crate::shell::files_in(&scratch)?.pop() else {
            bail!("apt-get fetched no {package}")
        };
        command("dpkg -x").args([&archive, "unpacked"]).current_dir(&scratch).run()?;
        fs::rename(scratch.join("unpacked"), folder)?;
    }
    Ok(())
}

/// MkDocs, to embed the element in, and bincopy, a peer in the benchmark.
pub fn python_tools() -> Result<()> {
    let folder = cache().join("python");
    if ["mkdocs", "bincopy"].iter().all(|tool| folder.join("bin").join(tool).exists()) {
        return Ok(());
    }
    if !command("python3 -m ensurepip --version").works() {
        packages(&["python3-venv"])?;
    }
    command("python3 -m venv").arg(&folder).run()?;
    std::process::Command::new(folder.join("bin/pip")).args(["install", "--quiet", MKDOCS, BINCOPY]).run()
}
