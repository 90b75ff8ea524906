//! Detects that an input changed while it was being read, as when a build is still writing it.

use std::fs::File;
use std::io;
use std::time::SystemTime;

pub const CHANGED: &str = "it changed while it was being read. Is a build still writing it?";

/// The size and modification time of a regular file. A pipe or a device has none.
#[derive(PartialEq, Eq)]
pub struct Version(Option<(u64, Option<SystemTime>)>);

impl Version {
    pub fn of(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Self(metadata.is_file().then(|| (metadata.len(), metadata.modified().ok()))))
    }

    /// Fails if `file` is no longer at this version.
    pub fn check(&self, file: &File) -> io::Result<()> {
        if Self::of(file)? == *self { Ok(()) } else { Err(io::Error::other(CHANGED)) }
    }
}
