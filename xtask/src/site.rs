//! The two ways to the site: `cargo xtask build`, and Trunk with its hook. Both end in `assemble`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::install::{self, NodePackages};
use crate::shell::{Run, empty_folder, files_in, root};
use crate::toolchain::{TARGET, Toolchain};
use crate::{assemble, modules};

pub fn build() -> Result<()> {
    install::node_modules(NodePackages::ForBuilding)?;
    let dist = root().join("dist");
    finish(&modules::build()?, &dist)?;
    eprintln!("The site is in {}.", dist.display());
    Ok(())
}

/// Turns the modules that Trunk has built into the site, before Trunk publishes or serves it.
pub fn finish_trunk_build() -> Result<()> {
    let staging = PathBuf::from(env::var_os("TRUNK_STAGING_DIR").context("only Trunk runs this task")?);
    install::node_modules(NodePackages::ForBuilding)?;
    finish(&staging, &staging)
}

fn finish(built: &Path, dist: &Path) -> Result<()> {
    let modules = assemble::modules_folder();
    empty_folder(&modules)?;
    for file in files_in(built)? {
        fs::copy(built.join(&file), modules.join(&file))?;
    }
    empty_folder(dist)?;
    assemble::assemble(dist)
}

/// Runs Trunk with our toolchain and tools, so that it has to download none of its own.
pub fn run_trunk(words: &[&str]) -> Result<()> {
    install::node_modules(NodePackages::ForBuilding)?;
    let toolchain = Toolchain::ready()?;
    install::trunk()?;
    // Offline, Trunk lets cargo download nothing either.
    toolchain.command(&format!("cargo fetch --locked --target {TARGET}")).run()?;
    toolchain.command("cargo fetch --locked").run()?;
    // Trunk refuses the usual value of NO_COLOR.
    toolchain.command("trunk").args(words).env("TRUNK_OFFLINE", "true").env_remove("NO_COLOR").run()
}
