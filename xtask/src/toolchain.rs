//! The Rust that builds WebAssembly: rustup's, or Debian's with the standard library built from source.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail};

use crate::install;
use crate::shell::{Run, cache, command, root, search_path};

pub const TARGET: &str = "wasm32-unknown-unknown";

const DEBIAN_PACKAGES: [&str; 7] =
    ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "rustfmt-web", "rust-web-llvm", "lld-22"];
const DEBIAN_PROGRAMS: [&str; 5] = ["cargo", "rustc", "rustdoc", "cargo-clippy", "clippy-driver"];

#[derive(Clone, Copy)]
pub enum Toolchain {
    Rustup,
    Debian,
}

impl Toolchain {
    /// The chosen toolchain, with all that it needs installed.
    pub fn ready() -> Result<Self> {
        let toolchain = match env::var("HEXDROP_TOOLCHAIN").unwrap_or_default().as_str() {
            "" | "rustup" => rustup_target().map(|()| Self::Rustup)?,
            "debian" => debian().map(|()| Self::Debian)?,
            other => bail!("HEXDROP_TOOLCHAIN is “{other}”, but must be rustup or debian"),
        };
        install::wasm_tools()?;
        Ok(toolchain)
    }

    /// A cargo or Trunk command that builds for WebAssembly.
    pub fn command(self, line: &str) -> Result<Command> {
        let Self::Debian = self else { return Ok(command(line)) };
        // Going through `env` makes the program itself come from the new search path.
        let mut command = command(&format!("env {line}"));
        for inherited in ["CARGO", "RUSTC", "RUSTDOC", "RUSTUP_TOOLCHAIN", "LD_LIBRARY_PATH"] {
            command.env_remove(inherited);
        }
        command.env("PATH", env::join_paths(search_path(Some(cache().join("debian-rust"))))?);
        command.envs([("RUSTC_BOOTSTRAP", "1"), ("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort")]);
        command.env("CARGO_TARGET_DIR", root().join("target/debian"));
        Ok(command)
    }
}

fn rustup_target() -> Result<()> {
    let libraries = command(&format!("rustc --print target-libdir --target {TARGET}")).read()?;
    if Path::new(libraries.trim()).exists() {
        return Ok(());
    }
    command(&format!("rustup target add {TARGET}")).run().context(
        "cannot add Rust's WebAssembly target. Where only package mirrors can be reached, \
         set HEXDROP_TOOLCHAIN=debian to use Debian's Rust instead",
    )
}

fn debian() -> Result<()> {
    let is_installed = |package: &&str| {
        command("dpkg-query -W -f=${Status}")
            .arg(package)
            .read()
            .is_ok_and(|status| status.ends_with(" installed"))
    };
    install::packages(
        &DEBIAN_PACKAGES.into_iter().filter(|package| !is_installed(package)).collect::<Vec<_>>(),
    )?;
    let links = cache().join("debian-rust");
    fs::create_dir_all(&links)?;
    for program in DEBIAN_PROGRAMS.into_iter().filter(|program| !links.join(program).exists()) {
        command("ln -sf").arg(Path::new("/usr/bin").join(program)).arg(&links).run()?;
    }
    Ok(())
}
