//! Folders, and running other programs.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

/// The checkout.
pub fn root() -> PathBuf {
    let xtask = env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    xtask.parent().map_or(xtask.clone(), Path::to_path_buf)
}

/// Where installed tools are kept, so that every clone shares them.
pub fn cache() -> PathBuf {
    let given = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().find_map(env::var_os).map(PathBuf::from);
    given.unwrap_or_else(|| env::home_dir().unwrap_or_else(env::temp_dir).join(".cache")).join("hexdrop")
}

/// Waits until no other process is installing `what`. The lock is held until the returned file is dropped.
pub fn lock_installation(what: &str) -> Result<File> {
    fs::create_dir_all(cache())?;
    let file = File::create(cache().join(format!("{what}.lock")))?;
    file.lock()?;
    Ok(file)
}

/// The search path, with `first` and the project's own tools ahead of the user's.
fn search_path(first: Option<PathBuf>) -> Vec<PathBuf> {
    let own = [cache().join("tools/bin"), cache().join("conda/bin"), root().join("node_modules/.bin")];
    first.into_iter().chain(own).chain(env::split_paths(&env::var_os("PATH").unwrap_or_default())).collect()
}

pub fn find(program: &str) -> Option<PathBuf> {
    find_in(&search_path(None), program)
}

fn find_in(folders: &[PathBuf], program: &str) -> Option<PathBuf> {
    let endings: &[&str] = if cfg!(windows) { &[".exe", ".cmd"] } else { &[""] };
    let names = || endings.iter().map(|ending| format!("{program}{ending}"));
    folders.iter().flat_map(|folder| names().map(|name| folder.join(name))).find(|path| path.is_file())
}

#[cfg(unix)]
pub fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

#[cfg(not(unix))]
pub fn is_root() -> bool {
    false
}

/// A command that runs in the checkout. `line` is split at spaces; no shell sees it.
pub fn command(line: &str) -> Command {
    command_with(None, line)
}

/// Like [`command`], with the programs in `first` ahead of all others.
pub fn command_with(first: Option<PathBuf>, line: &str) -> Command {
    let (mut words, folders) = (line.split(' '), search_path(first));
    let program = words.next().unwrap_or_default();
    let mut command = Command::new(find_in(&folders, program).unwrap_or(program.into()));
    command.args(words).current_dir(root()).env("PATH", env::join_paths(folders).unwrap_or_default());
    // What cargo tells this program about its own package would make build scripts run again.
    for (name, _) in env::vars_os().filter(|(name, _)| {
        name.to_str()
            .is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
    }) {
        command.env_remove(name);
    }
    command
}

pub trait Run {
    /// Runs the command and shows its output. Fails if the command fails.
    fn run(&mut self) -> Result<()>;
    /// Runs the command and returns its standard output.
    fn read(&mut self) -> Result<String>;
    /// Runs the command without showing its output, and returns whether it succeeded.
    fn works(&mut self) -> bool;
}

fn command_line(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    std::iter::once(program)
        .chain(command.get_args())
        .map(|word| word.to_string_lossy())
        .collect::<Vec<_>>()
        .join(" ")
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        eprintln!("$ {}", command_line(self));
        let status = self.status().with_context(|| format!("cannot start `{}`", command_line(self)))?;
        ensure!(status.success(), "`{}` failed ({status})", command_line(self));
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self.output().with_context(|| format!("cannot start `{}`", command_line(self)))?;
        ensure!(
            output.status.success(),
            "`{}` failed:\n{}",
            command_line(self),
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(String::from_utf8(output.stdout)?)
    }

    fn works(&mut self) -> bool {
        self.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|status| status.success())
    }
}

/// Makes `folder` exist and be empty.
pub fn empty_folder(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(fs::create_dir_all(folder)?)
}

/// Returns the paths of all files under `folder`: relative, sorted and written with slashes.
pub fn files_in(folder: &Path) -> Result<Vec<String>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        match entry.file_type()?.is_dir() {
            true => files.extend(files_in(&entry.path())?.iter().map(|below| format!("{name}/{below}"))),
            false => files.push(name),
        }
    }
    files.sort();
    Ok(files)
}
