//! One output file: how its bytes get to their place as `cp` would put them there, but whole or not at all
//! wherever that is possible.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use hexdrop_formats::REGISTRY;
use tempfile::{NamedTempFile, TempPath};

use super::files::is_standard;
use super::signals::HeldSignals;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// An output that is being written.
pub enum Destination {
    /// A stream or a device, which is open already.
    Stream(Box<dyn Write + Send>),
    /// The file itself, on a board's drive. It is opened for the first bytes, so that a error leaves it alone.
    Direct(PathBuf, Option<File>),
    /// A temporary file beside the target.
    Temporary(PathBuf, NamedTempFile),
    /// Memory, for a target that cannot be replaced by another file, such as one with hard links.
    Buffer(PathBuf, Vec<u8>),
}

/// An output that is complete, but has not yet taken the place of its target.
pub enum Finished {
    Temporary(PathBuf, TempPath),
    Buffer(PathBuf, Vec<u8>),
}

impl Destination {
    /// Holds the signals from the moment that something must be cleaned up or completed.
    pub fn open(path: &Path, signals: &mut Option<HeldSignals>) -> io::Result<Self> {
        match descriptor(path).as_deref() {
            Some("1") => return Ok(Self::Stream(Box::new(io::stdout()))),
            Some("2") => return Ok(Self::Stream(Box::new(io::stderr()))),
            Some(_) => return Ok(Self::Stream(Box::new(File::options().append(true).open(path)?))),
            None => {}
        }
        // Opening it asks for the right to write, which a rename would not.
        let (existing, target) = match File::options().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Stream(Box::new(file))),
            Ok(file) => (Some(file.metadata()?), fs::canonicalize(path)?),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Err(_) if path.is_symlink() => return Err(io::Error::other("it is a link to nothing")),
            Err(_) => (None, std::path::absolute(path)?),
        };
        let drive_marker = drive_marker(&target);
        if drive_marker.is_some_and(|marker| target.with_file_name(marker).exists()) {
            return Ok(Self::Direct(target, None));
        }
        if signals.is_none() {
            *signals = Some(HeldSignals::new()?);
        }
        // The drive may be a board's all the same, so an existing file is not replaced by a rename.
        if drive_marker.is_some() && existing.is_some() {
            return Ok(Self::Buffer(target, Vec::new()));
        }
        match stand_in(&target, existing.as_ref()) {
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

    /// Returns what is left to commit, if anything.
    pub fn finish(mut self) -> io::Result<Option<Finished>> {
        // Even an empty output makes its file.
        self.write(&[])?;
        match self {
            Self::Stream(mut stream) => stream.flush().map(|()| None),
            Self::Direct(..) => Ok(None),
            Self::Temporary(target, file) => Ok(Some(Finished::Temporary(target, file.into_temp_path()))),
            Self::Buffer(target, bytes) => Ok(Some(Finished::Buffer(target, bytes))),
        }
    }
}

impl Finished {
    pub fn target(&self) -> &Path {
        let (Self::Temporary(target, _) | Self::Buffer(target, _)) = self;
        target
    }

    pub fn commit(self) -> io::Result<()> {
        match self {
            Self::Temporary(target, temporary) => match temporary.persist(&target) {
                Ok(()) => Ok(()),
                // A file that is mounted into a container cannot be replaced.
                Err(refused) if target.is_file() => overwrite(&target, &fs::read(&refused.path)?),
                Err(refused) => Err(refused.error),
            },
            Self::Buffer(target, bytes) => overwrite(&target, &bytes),
        }
    }
}

/// The file that marks the USB drive of a board, if `target` is named like a format that boards take.
fn drive_marker(target: &Path) -> Option<&'static str> {
    let format = REGISTRY.by_extension(&target.extension()?.to_string_lossy())?;
    format.encoder.as_ref()?.drive_marker
}

/// Replaces the contents of an existing file. The end is written first, so that a full disk or a size limit is met
/// while the old contents are still intact.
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

/// The number of the open file that `path` stands for, as `-`, `/dev/stdout` and `/dev/fd/3` do.
fn descriptor(path: &Path) -> Option<String> {
    if is_standard(path) {
        return Some("1".to_owned());
    }
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let is_descriptor = |hop: &PathBuf| {
        hop.parent().and_then(|folder| fs::canonicalize(folder).ok()).as_ref() == Some(&descriptors)
    };
    let hop = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).find(is_descriptor)?;
    Some(hop.file_name()?.to_str()?.to_owned())
}

/// An empty file beside `target` that can take the place of the `existing` one without anybody noticing.
fn stand_in(target: &Path, existing: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    let partial =
        tempfile::Builder::new().prefix(".hexdrop").make_in(folder, |path| File::create_new(path))?;
    if let Some(existing) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            if existing.nlink() > 1 {
                return Err(ErrorKind::TooManyLinks.into());
            }
            fchown(partial.as_file(), Some(existing.uid()), Some(existing.gid()))?;
            // Access control lists are among these. A file system that has none refuses to list them.
            for name in xattr::list(target).into_iter().flatten() {
                xattr::set(partial.path(), &name, &xattr::get(target, &name)?.unwrap_or_default())?;
            }
        }
        partial.as_file().set_permissions(existing.permissions())?;
    }
    Ok(partial)
}
