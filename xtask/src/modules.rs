//! Builds the WebAssembly modules that `index.html` declares, as Trunk does.
//!
//! Compiling Trunk takes as long as compiling the modules, so the normal build does not use it.
//! A test checks that both ways give the same bytes.

use std::path::{Path, PathBuf};
use std::{fs, thread};

use anyhow::{Context, Result, anyhow, ensure};
use sha2::{Digest, Sha256};

use crate::shell::{Run, command, empty_folder, files_in, root};
use crate::toolchain::{TARGET, Toolchain};

const LINK_START: &str = "<link data-trunk";
/// What the modules are built from, besides `crates/`, `src/` and the samples.
const SETTINGS: [&str; 5] = ["Cargo.toml", "Cargo.lock", "package.json", "index.html", ".cargo/config.toml"];

/// The attributes of one `<link data-trunk rel="rust">`.
struct Module<'a> {
    binary: &'a str,
    profile: &'a str,
    features: &'a str,
    optimisation: &'a str,
    optimiser_flags: &'a str,
}

impl<'a> Module<'a> {
    fn parse(link: &'a str) -> Result<Self> {
        let attribute = |name: &str| {
            let value = link.split_once(&format!("{name}=\"")).and_then(|(_, rest)| rest.split('"').next());
            value.with_context(|| format!("a link in index.html has no {name}"))
        };
        Ok(Self {
            binary: attribute("data-bin")?,
            profile: attribute("data-cargo-profile-release")?,
            features: attribute("data-cargo-features")?,
            optimisation: attribute("data-wasm-opt")?,
            optimiser_flags: attribute("data-wasm-opt-params")?,
        })
    }

    /// Generates the JavaScript bindings for the compiled module, and optimises the module.
    fn finish(&self, toolchain: Toolchain, folder: &Path) -> Result<()> {
        let Self { binary, profile, optimisation, optimiser_flags, .. } = self;
        let compiled = toolchain.target_folder().join(TARGET).join(profile).join(format!("{binary}.wasm"));
        command("wasm-bindgen --target web").arg(compiled).arg("--out-dir").arg(folder).run()?;
        let bound = format!("{binary}_bg.wasm");
        command(&format!("wasm-opt -O{optimisation} {optimiser_flags} {bound} --output {bound}"))
            .current_dir(folder)
            .run()
    }
}

/// One run of cargo compiles the library once for `modules` that are built alike, and links them side by side.
fn compile(modules: &[Module], toolchain: Toolchain) -> Result<()> {
    let Module { profile, features, .. } = modules[0];
    let choice = format!("--target {TARGET} --profile {profile} --no-default-features --features {features}");
    let mut cargo = toolchain.command(&format!("cargo build --locked {choice} --target-dir"));
    cargo
        .arg(toolchain.target_folder())
        .args(modules.iter().flat_map(|module| ["--bin", module.binary]))
        .run()
}

fn side_by_side<T: Sync>(items: &[T], job: impl Fn(&T) -> Result<()> + Sync) -> Result<()> {
    thread::scope(|scope| {
        let jobs: Vec<_> = items.iter().map(|item| scope.spawn(|| job(item))).collect();
        jobs.into_iter().try_for_each(|job| job.join().map_err(|_| anyhow!("building a module panicked"))?)
    })
}

/// The links to modules in a page, and the page without them.
pub fn take_links(page: &str) -> (Vec<&str>, String) {
    let mut pieces = page.split(LINK_START);
    let mut rest = pieces.next().unwrap_or_default().to_owned();
    let mut links = Vec::new();
    for (link, after) in pieces.filter_map(|piece| piece.split_once('>')) {
        links.push(link);
        rest.push_str(after);
    }
    (links, rest)
}

/// Returns a folder with the modules, their bindings and the page. Rebuilds them only if a source has changed.
pub fn build() -> Result<PathBuf> {
    let folder = root().join("target/site/built");
    let (sources, stamp) = (fingerprint()?, folder.join(".sources"));
    if fs::read(&stamp).is_ok_and(|built| built == sources) {
        return Ok(folder);
    }
    let toolchain = Toolchain::ready()?;
    empty_folder(&folder)?;
    let page = fs::read_to_string(root().join("index.html"))?;
    let (links, _) = take_links(&page);
    fs::write(folder.join("index.html"), &page)?;
    let modules = links.into_iter().map(Module::parse).collect::<Result<Vec<_>>>()?;
    ensure!(!modules.is_empty(), "index.html declares no module");
    let alike: Vec<_> = modules.chunk_by(|a, b| a.profile == b.profile && a.features == b.features).collect();
    side_by_side(&alike, |modules| compile(modules, toolchain))?;
    side_by_side(&modules, |module| module.finish(toolchain, &folder))?;
    fs::write(stamp, sources)?;
    Ok(folder)
}

fn fingerprint() -> Result<Vec<u8>> {
    let mut paths = SETTINGS.map(String::from).to_vec();
    for folder in ["crates", "src", "static/samples"] {
        paths.extend(files_in(&root().join(folder))?.iter().map(|file| format!("{folder}/{file}")));
    }
    let mut hash = Sha256::new();
    for path in paths {
        hash.update(&path);
        hash.update(fs::read(root().join(path))?);
    }
    Ok(hash.finalize().to_vec())
}
