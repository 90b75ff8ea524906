//! The Rust that builds WebAssembly: rustup's, or Debian's with the standard library built from source.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail};

use crate::shell::{Run, command, command_with, lock_installation, root};
use crate::{install, system};

pub const TARGET: &str = "wasm32-unknown-unknown";
/// For the tests of the NEON kernels.
pub const ARM_TARGET: &str = "aarch64-unknown-linux-gnu";

const DEBIAN_PACKAGES: [&str; 7] =
    ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "rustfmt-web", "rust-web-llvm", "lld-22"];

/// A wrapper named `cargo`, so that Trunk also uses Debian's cargo. Trunk's hook still runs with the host's cargo.
const DEBIAN_CARGO: &str = r#"#!/bin/sh
if [ "$1" = xtask ]; then
    exec "$HEXDROP_HOST_CARGO" "$@"
fi
unset CARGO RUSTC RUSTDOC RUSTUP_TOOLCHAIN LD_LIBRARY_PATH
export PATH="$HEXDROP_DEBIAN/programs:$PATH" CARGO_TARGET_DIR="$HEXDROP_DEBIAN"
export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
exec cargo "$@"
"#;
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
            "" => Self::whichever_works()?,
            "rustup" => add_target(TARGET).map(|()| Self::Rustup)?,
            "debian" => set_up_debian().map(|()| Self::Debian)?,
            other => bail!("HEXDROP_TOOLCHAIN is “{other}”, but must be rustup or debian"),
        };
        install::wasm_bindgen()?;
        Ok(toolchain)
    }

    fn whichever_works() -> Result<Self> {
        if has_target(TARGET) {
            return Ok(Self::Rustup);
        }
        // A rustup that cannot reach its server is slow to fail, so it is asked only once.
        if debian_folder().join("bin/cargo").exists() {
            eprintln!(
                "Building WebAssembly with Debian's Rust. HEXDROP_TOOLCHAIN=rustup tries rustup again."
            );
            return set_up_debian().map(|()| Self::Debian);
        }
        let Err(refusal) = add_target(TARGET) else { return Ok(Self::Rustup) };
        eprintln!("warning: {refusal:#}");
        set_up_debian()
            .with_context(|| format!("Rust has no {TARGET} target here. Add it, then try again"))?;
        eprintln!("Building WebAssembly with Debian's Rust instead.");
        Ok(Self::Debian)
    }

    /// Debian's toolchain builds the standard library of any target from source.
    pub fn add_arm_target(self) -> Result<()> {
        match self {
            Self::Rustup => add_target(ARM_TARGET),
            Self::Debian => Ok(()),
        }
    }

    /// Where cargo puts what it builds for WebAssembly.
    pub fn target_folder(self) -> PathBuf {
        match self {
            Self::Rustup => root().join("target"),
            Self::Debian => debian_folder(),
        }
    }

    /// A cargo or Trunk command that builds for WebAssembly.
    pub fn command(self, line: &str) -> Command {
        let Self::Debian = self else { return command(line) };
        let mut command = command_with(Some(debian_folder().join("bin")), line);
        command.env("HEXDROP_HOST_CARGO", env::var_os("CARGO").unwrap_or(env!("CARGO").into()));
        command.env("HEXDROP_DEBIAN", debian_folder());
        command
    }
}

fn has_target(target: &str) -> bool {
    let libraries = command(&format!("rustc --print target-libdir --target {target}")).read();
    libraries.is_ok_and(|libraries| Path::new(libraries.trim()).exists())
}

fn add_target(target: &str) -> Result<()> {
    if has_target(target) {
        return Ok(());
    }
    let _lock = lock_installation("rustup")?;
    command(&format!("rustup target add {target}"))
        .run()
        .with_context(|| format!("rustup cannot add the target {target}"))
}

fn debian_folder() -> PathBuf {
    root().join("target/debian")
}

fn set_up_debian() -> Result<()> {
    let _lock = lock_installation("debian-rust")?;
    let is_missing = |package: &&str| {
        let status = command("dpkg-query -W -f=${Status}").arg(package).read();
        !status.is_ok_and(|status| status.ends_with(" installed"))
    };
    system::install(&DEBIAN_PACKAGES.into_iter().filter(is_missing).collect::<Vec<_>>())?;
    for program in DEBIAN_PROGRAMS {
        let script = format!("#!/bin/sh\nexec /usr/bin/{program} \"$@\"\n");
        write_script(&debian_folder().join("programs"), program, &script)?;
    }
    write_script(&debian_folder().join("bin"), "cargo", DEBIAN_CARGO)
}

fn write_script(folder: &Path, name: &str, script: &str) -> Result<()> {
    let path = folder.join(name);
    // Rewriting the script would change its date, and cargo would rebuild everything for a new compiler.
    if fs::read_to_string(&path).is_ok_and(|written| written == script) {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    fs::write(&path, script)?;
    #[cfg(unix)]
    fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    Ok(())
}
