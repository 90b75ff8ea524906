//! Writes one output file. The result is the same as with `cp`, but the write is atomic wherever possible.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use hexdrop_formats::REGISTRY;
use tempfile::{NamedTempFile, TempPath};

use super::files::is_stdio;
use super::signals::DeferredSignals;

/// The maximum number of symbolic links that Linux follows in a path.
const MAX_SYMLINKS: usize = 40;

/// An output that is being written.
pub enum Destination {
    /// A stream or a device that is already open.
    Stream(Box<dyn Write + Send>),
    /// The target file itself, on a board's USB drive. It is opened at the first write, so that an earlier error leaves
    /// it unchanged.
    Direct(PathBuf, Option<File>),
    /// A temporary file in the target's folder.
    Temporary(PathBuf, NamedTempFile),
    /// A memory buffer, for a target that cannot be replaced by a rename, such as a file with hard links.
    Buffer(PathBuf, Vec<u8>),
}

/// When a file on a board's USB drive may be written.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Timing {
    #[default]
    AtOnce,
    AtCommit,
}

/// An output that is complete but has not replaced its target yet.
pub enum FinishedOutput {
    Temporary(PathBuf, TempPath),
    Buffer(PathBuf, Vec<u8>),
}

impl Destination {
    /// Opens the output at `path`. Starts deferring signals if the output will need to be cleaned up or committed.
    pub fn open(path: &Path, timing: Timing, signals: &mut Option<DeferredSignals>) -> io::Result<Self> {
        match file_descriptor(path).as_deref() {
            Some("1") => return Ok(Self::Stream(Box::new(io::stdout()))),
            Some("2") => return Ok(Self::Stream(Box::new(io::stderr()))),
            Some(_) => return Ok(Self::Stream(Box::new(File::options().append(true).open(path)?))),
            None => {}
        }
        // Opening the file checks its write permission, which a rename would not do.
        let (existing, target) = match File::options().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Stream(Box::new(file))),
            Ok(file) => (Some(file.metadata()?), fs::canonicalize(path)?),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Err(_) if path.is_symlink() => return Err(io::Error::other("it is a link to nothing")),
            Err(_) => (None, std::path::absolute(path)?),
        };
        let drive_marker = drive_marker(&target);
        if drive_marker.is_some_and(|marker| target.with_file_name(marker).exists()) {
            return match timing {
                Timing::AtOnce => Ok(Self::Direct(target, None)),
                Timing::AtCommit => Err(io::Error::other("a board's drive cannot take a batch")),
            };
        }
        if signals.is_none() {
            *signals = Some(DeferredSignals::new()?);
        }
        // The drive may belong to a board even without the marker file, so do not replace an existing file by a rename.
        if drive_marker.is_some() && existing.is_some() {
            return Ok(Self::Buffer(target, Vec::new()));
        }
        match create_temporary(&target, existing.as_ref()) {
            Ok(temporary) => Ok(Self::Temporary(target, temporary)),
            Err(error) if existing.is_none() || error.kind() == ErrorKind::StorageFull => Err(error),
            Err(_) => Ok(Self::Buffer(target, Vec::new())),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stream.write_all(bytes),
            Self::Direct(_, Some(file)) => file.write_all(bytes),
            Self::Direct(path, unopened) => unopened.insert(File::create(path)?).write_all(bytes),
            Self::Temporary(_, file) => file.write_all(bytes),
            Self::Buffer(_, buffer) => {
                buffer.try_reserve(bytes.len())?;
                buffer.write_all(bytes)
            }
        }
    }

    /// Finishes writing. Returns the output if it still has to be committed.
    pub fn finish(mut self) -> io::Result<Option<FinishedOutput>> {
        // Create the file even if the output is empty.
        self.write(&[])?;
        match self {
            Self::Stream(mut stream) => stream.flush().map(|()| None),
            Self::Direct(..) => Ok(None),
            Self::Temporary(target, file) => {
                Ok(Some(FinishedOutput::Temporary(target, file.into_temp_path())))
            }
            Self::Buffer(target, bytes) => Ok(Some(FinishedOutput::Buffer(target, bytes))),
        }
    }
}

impl FinishedOutput {
    pub fn target(&self) -> &Path {
        let (Self::Temporary(target, _) | Self::Buffer(target, _)) = self;
        target
    }

    pub fn commit(self) -> io::Result<()> {
        match self {
            Self::Temporary(target, temporary) => match temporary.persist(&target) {
                Ok(()) => Ok(()),
                // A file that is mounted into a container cannot be replaced.
                Err(error) if target.is_file() => overwrite(&target, &fs::read(&error.path)?),
                Err(error) => Err(error.error),
            },
            Self::Buffer(target, bytes) => overwrite(&target, &bytes),
        }
    }
}

/// Returns the name of the file that identifies a board's USB drive, if `target` has the extension of a format that is
/// copied to such drives.
fn drive_marker(target: &Path) -> Option<&'static str> {
    let format = REGISTRY.by_extension(&target.extension()?.to_string_lossy())?;
    format.encoder.as_ref()?.drive_marker
}

/// Replaces the contents of an existing file. The end is written first, so that a full disk or a size limit causes an
/// error while the old contents are still intact.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let (old_size, new_size) = (file.metadata()?.len(), bytes.len() as u64);
    let (head, tail) = bytes.split_at(old_size.min(new_size.saturating_sub(1)) as usize);
    let mut write_tail = || {
        file.set_len(old_size.max(new_size))?;
        file.seek(SeekFrom::Start(head.len() as u64))?;
        file.write_all(tail)
    };
    if let Err(error) = write_tail() {
        _ = file.set_len(old_size);
        return Err(error);
    }
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(new_size)
}

/// Returns the number of the file descriptor that `path` refers to, for paths such as `-`, `/dev/stdout` and
/// `/dev/fd/3`.
fn file_descriptor(path: &Path) -> Option<String> {
    if is_stdio(path) {
        return Some("1".to_owned());
    }
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let is_descriptor = |link: &PathBuf| {
        link.parent().and_then(|folder| fs::canonicalize(folder).ok()).as_ref() == Some(&descriptors)
    };
    let link = std::iter::successors(Some(path.to_owned()), follow).take(MAX_SYMLINKS).find(is_descriptor)?;
    Some(link.file_name()?.to_str()?.to_owned())
}

/// Creates an empty temporary file in the folder of `target`, with the owner, extended attributes and permissions of
/// the `existing` file. Fails if that file has hard links.
fn create_temporary(target: &Path, existing: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    let temporary =
        tempfile::Builder::new().prefix(".hexdrop").make_in(folder, |path| File::create_new(path))?;
    if let Some(existing) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            if existing.nlink() > 1 {
                return Err(ErrorKind::TooManyLinks.into());
            }
            fchown(temporary.as_file(), Some(existing.uid()), Some(existing.gid()))?;
            // Extended attributes include access control lists. Listing them fails on a file system that does not
            // support them.
            for name in xattr::list(target).into_iter().flatten() {
                xattr::set(temporary.path(), &name, &xattr::get(target, &name)?.unwrap_or_default())?;
            }
        }
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    Ok(temporary)
}
