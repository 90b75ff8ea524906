//! Detects that an input changed while it was being read, as when a build is still writing it.

use std::fs::File;
use std::io;
use std::time::SystemTime;

pub const CHANGED_MESSAGE: &str = "it changed while it was being read. Is a build still writing it?";

/// The size and modification time of a regular file, or `None` for a pipe or a device.
#[derive(PartialEq, Eq)]
pub struct FileVersion(Option<(u64, Option<SystemTime>)>);

impl FileVersion {
    pub fn of(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Self(metadata.is_file().then(|| (metadata.len(), metadata.modified().ok()))))
    }

    /// Fails if `file` has changed since this version was taken.
    pub fn check(&self, file: &File) -> io::Result<()> {
        if Self::of(file)? == *self { Ok(()) } else { Err(io::Error::other(CHANGED_MESSAGE)) }
    }
}
