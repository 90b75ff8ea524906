//! The folder that `hexdrop run` writes to. A job may come from someone else, so its outputs must stay inside the folder.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::failure::Failure;

pub struct OutputFolder {
    path: PathBuf,
    /// The canonical paths of the files that the command reads.
    inputs: Vec<PathBuf>,
}

impl OutputFolder {
    pub fn new<'a>(path: PathBuf, inputs: impl Iterator<Item = &'a PathBuf>) -> Self {
        Self { path, inputs: inputs.flat_map(fs::canonicalize).collect() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Returns where to write the output at the checked, relative path `output`. Fails if writing there would change
    /// an input, or anything outside the folder.
    pub fn target(&self, output: &str) -> Result<PathBuf, Failure> {
        let target = self.path.join(output);
        let refuse = |path: &Path, problem: &str| {
            Err(Failure::usage_or_io(format!("{} {problem}. Nothing was written.", path.display())))
        };
        if fs::canonicalize(&target).is_ok_and(|target| self.inputs.contains(&target)) {
            return refuse(&target, "is an input, and would be overwritten");
        }
        // The user chose the folder itself, so only links inside it are refused.
        for path in target.ancestors().take(Path::new(output).components().count()) {
            let metadata = match fs::symlink_metadata(path) {
                Ok(metadata) => metadata,
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                Err(error) => return refuse(path, &format!("cannot be written: {}", error.kind())),
            };
            if metadata.is_symlink() || has_other_links(&metadata) {
                return refuse(path, "is a link, which could lead out of the output folder");
            }
            if path == target && !metadata.is_file() {
                return refuse(path, "exists, and is not an ordinary file");
            }
        }
        Ok(target)
    }
}

/// A file with hard links is overwritten in place, which would change it under its other names too.
#[cfg(unix)]
fn has_other_links(metadata: &fs::Metadata) -> bool {
    metadata.is_file() && std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

/// Other systems replace the file by renaming, which leaves its other names unchanged.
#[cfg(not(unix))]
fn has_other_links(_: &fs::Metadata) -> bool {
    false
}
