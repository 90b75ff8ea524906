//! Writes the command's output as `cp` would, but whole or not at all wherever that can be had.

use std::borrow::Cow;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::failure::Failure;
use super::files::is_standard;
use super::relay::relay;
use super::signals::HeldSignals;
use crate::codec::Sink;
use crate::formats::TABLE;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// How the bytes get to their place.
enum Route {
    /// A stream or a device, which is open already.
    Stream(Box<dyn Write + Send>),
    /// The file itself. It is opened for the first bytes, so that a refusal leaves it alone.
    InPlace(PathBuf, Option<File>),
    /// A new file beside it, which takes its name once it is whole. That goes before the signals do.
    Replace(PathBuf, NamedTempFile, HeldSignals),
}

pub fn extension(path: &Path) -> Cow<'_, str> {
    path.extension().unwrap_or_default().to_string_lossy()
}

pub fn print(text: &str) -> Result<(), Failure> {
    write(Path::new("-"), |sink| Ok(sink(text.as_bytes()))).map(drop)
}

/// Lets `produce` write the file at `path`.
pub fn write<T>(path: &Path, produce: impl FnOnce(Sink) -> Result<T, Failure>) -> Result<T, Failure> {
    let failed = |error: io::Error| {
        let why = error.get_ref().map_or_else(|| error.kind().to_string(), ToString::to_string);
        match error.kind() {
            // Whoever read the output has seen enough.
            ErrorKind::BrokenPipe => Failure::Trouble,
            _ => Failure::trouble(format!("cannot write {}: {why}", path.display())),
        }
    };
    let mut route = Route::to(path).map_err(failed)?;
    let (result, status) = relay(|chunk| route.take(chunk), produce);
    let result = result?;
    status.and_then(|()| route.finish()).map_err(failed)?;
    Ok(result)
}

impl Route {
    fn to(path: &Path) -> io::Result<Self> {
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
        let encoder = TABLE.by_extension(&extension(path)).and_then(|format| format.encoder.as_ref());
        if encoder.is_some_and(|encoder| encoder.is_written_in_place) {
            return Ok(Self::InPlace(target, None));
        }
        let signals = HeldSignals::new()?;
        match stand_in(&target, existing.as_ref()) {
            Ok(partial) => Ok(Self::Replace(target, partial, signals)),
            Err(error) if error.kind() == ErrorKind::StorageFull => Err(error),
            Err(_) => Ok(Self::InPlace(target, None)),
        }
    }

    fn take(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stream.write_all(bytes),
            Self::InPlace(_, Some(file)) => file.write_all(bytes),
            Self::InPlace(path, unopened) => unopened.insert(File::create(path)?).write_all(bytes),
            Self::Replace(_, _, signals) if signals.any_came() => Err(ErrorKind::Interrupted.into()),
            Self::Replace(_, partial, _) => partial.write_all(bytes),
        }
    }

    fn finish(mut self) -> io::Result<()> {
        // Even an empty output makes its file.
        self.take(&[])?;
        match self {
            Self::Stream(mut stream) => stream.flush(),
            Self::InPlace(..) => Ok(()),
            Self::Replace(target, partial, _signals) => match partial.persist(&target) {
                Ok(_) => Ok(()),
                // A file that is mounted into a container cannot be replaced.
                Err(refused) => io::copy(&mut refused.file.reopen()?, &mut File::create(target)?).map(drop),
            },
        }
    }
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
