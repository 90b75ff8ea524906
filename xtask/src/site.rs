//! Builds the site: Trunk makes the WebAssembly modules, and `assemble` makes `dist/` of them.

use std::fs;

use anyhow::Result;
use sha2::{Digest, Sha256};

use crate::shell::{Run, files_in, root};
use crate::toolchain::{TARGET, Toolchain};
use crate::{assemble, install};

/// What the modules are built from, besides `src/` and the samples.
const SETTINGS: [&str; 5] = ["Cargo.toml", "Cargo.lock", "Trunk.toml", "index.html", ".cargo/config.toml"];

pub fn build() -> Result<()> {
    install::node_modules()?;
    // Trunk runs wasm-opt afresh each time, which is most of a rebuild.
    let (sources, stamp) = (fingerprint()?, root().join("target/site/trunk/.sources"));
    if fs::read(&stamp).ok().as_ref() != Some(&sources) {
        trunk()?;
        fs::write(stamp, sources)?;
    }
    assemble::assemble()?;
    eprintln!("The site is in {}.", root().join("dist").display());
    Ok(())
}

fn trunk() -> Result<()> {
    let toolchain = Toolchain::ready()?;
    // Offline, Trunk downloads no tools of its own, and lets cargo download nothing either.
    toolchain.command(&format!("cargo fetch --locked --target {TARGET}"))?.run()?;
    toolchain.command("cargo fetch --locked")?.run()?;
    toolchain.command("trunk build --release --offline")?.env_remove("NO_COLOR").run()
}

fn fingerprint() -> Result<Vec<u8>> {
    let mut paths = SETTINGS.map(String::from).to_vec();
    for folder in ["src", "static/samples"] {
        paths.extend(files_in(&root().join(folder))?.iter().map(|file| format!("{folder}/{file}")));
    }
    let mut hash = Sha256::new();
    for path in paths {
        hash.update(&path);
        hash.update(fs::read(root().join(path))?);
    }
    Ok(hash.finalize().to_vec())
}
