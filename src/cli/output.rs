//! Writes the command's output files: all of them, or none.

use std::borrow::Cow;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use hexdrop_formats::codec::Sink;

use super::destination::{Destination, Finished};
use super::failure::Failure;
use super::relay::relay;
use super::signals::HeldSignals;

pub fn extension(path: &Path) -> Cow<'_, str> {
    path.extension().unwrap_or_default().to_string_lossy()
}

pub fn print(text: &str) -> Result<(), Failure> {
    write(Path::new("-"), |sink| Ok(sink(text.as_bytes()))).map(drop)
}

/// Lets `produce` write the file at `path`.
pub fn write<T>(path: &Path, produce: impl FnOnce(Sink) -> Result<T, Failure>) -> Result<T, Failure> {
    let mut outputs = Outputs::default();
    let result = outputs.add(path, produce)?;
    outputs.commit()?;
    Ok(result)
}

/// Files that take their places together, once all are complete. If this is dropped before that, they are removed.
#[derive(Default)]
pub struct Outputs {
    finished: Vec<Finished>,
    /// The folders that were made for them, outer ones first.
    new_folders: Vec<PathBuf>,
    /// Dropped last, so that Ctrl-C takes effect after the clean-up.
    signals: Option<HeldSignals>,
}

impl Outputs {
    /// Makes the folder of `path`, if it does not exist.
    pub fn make_folder_for(&mut self, path: &Path) -> Result<(), Failure> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let missing: Vec<&Path> = path.ancestors().skip(1).take_while(is_missing).collect();
        self.new_folders.extend(missing.iter().rev().map(|folder| folder.to_path_buf()));
        missing.first().map_or(Ok(()), fs::create_dir_all).map_err(|error| failed(path, &error))
    }

    /// Lets `produce` write the file that will be at `path`.
    pub fn add<T>(
        &mut self,
        path: &Path,
        produce: impl FnOnce(Sink) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let mut destination =
            Some(Destination::open(path, &mut self.signals).map_err(|error| failed(path, &error))?);
        let write_chunk = |chunk: &[u8]| {
            if self.signals.as_ref().is_some_and(HeldSignals::any_came) {
                // Cleaning up here ends the process at once. An error would let the writer go on to its end.
                destination = None;
                *self = Self::default();
            }
            destination.as_mut().ok_or(ErrorKind::Interrupted)?.write(chunk)
        };
        let (result, status) = relay(write_chunk, produce);
        let result = result?;
        let finished = status.and_then(|()| destination.ok_or(ErrorKind::Interrupted)?.finish());
        self.finished.extend(finished.map_err(|error| failed(path, &error))?);
        Ok(result)
    }

    /// Puts the files in their places, the last one first. Ctrl-C waits until all are there.
    pub fn commit(mut self) -> Result<(), Failure> {
        if self.signals.as_ref().is_some_and(HeldSignals::any_came) {
            return Err(Failure::Trouble);
        }
        while let Some(file) = self.finished.pop() {
            let target = file.target().to_owned();
            file.commit().map_err(|error| failed(&target, &error))?;
        }
        self.new_folders.clear();
        Ok(())
    }
}

impl Drop for Outputs {
    fn drop(&mut self) {
        self.finished.clear();
        for folder in self.new_folders.iter().rev() {
            _ = fs::remove_dir(folder);
        }
    }
}

fn failed(path: &Path, error: &io::Error) -> Failure {
    let why = error.get_ref().map_or_else(|| error.kind().to_string(), ToString::to_string);
    match error.kind() {
        // Whoever read the output has seen enough.
        ErrorKind::BrokenPipe => Failure::Trouble,
        _ => Failure::trouble(format!("cannot write {}: {why}", path.display())),
    }
}
